/** The benchmark's server, run by Bun in a process of its own so that serving costs the contestants as little as can be. */
import fs from "node:fs";
import path from "node:path";

// Only what this file uses of Bun's API; it is never type-checked against the real one.
declare const Bun: {
  file(path: string): Blob;
  serve(options: { hostname: string; port: number; fetch(request: Request): Promise<Response> }): { port: number };
};

const [folder = ""] = process.argv.slice(2);
const THROTTLED_BYTES_PER_SECOND = 12e6;
const LATENCY_MILLISECONDS = 50;
const sleep = (milliseconds: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** Like a real link, it does not make up for time in which the receiver was not reading. */
async function* throttled(file: string): AsyncGenerator<Uint8Array> {
  let due = performance.now();
  for await (const chunk of fs.createReadStream(file, { highWaterMark: 128 * 1024 })) {
    due = Math.max(due, performance.now() - 20) + chunk.length / THROTTLED_BYTES_PER_SECOND * 1000;
    await sleep(Math.max(due - performance.now(), 0));
    yield chunk;
  }
}

const { port } = Bun.serve({
  hostname: "127.0.0.1",
  port: 0,
  async fetch(request) {
    const { pathname, search } = new URL(request.url);
    const [, mode, ...rest] = pathname.split("/");
    const file = path.join(folder, ...rest) + (search && "?");
    if (!fs.existsSync(file)) return new Response("", { status: 404 });
    if (mode === "distant") await sleep(LATENCY_MILLISECONDS);
    return new Response(mode === "throttled" ? throttled(file) as unknown as BodyInit : Bun.file(file));
  },
});
process.stdout.write(`http://127.0.0.1:${port}\n`);
