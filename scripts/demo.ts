/** `npm run demo`: a short tour in a scratch home, against a loopback server whose compilers are stand-ins. */
import { spawn } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { NIGHTLY_TAGS } from "../test/support/server.ts";
import { World } from "../test/support/world.ts";
import { compileWithBun } from "./build.ts";
import { say } from "./tools.ts";

const world = await new World().start();

/** Shows a command and runs it on this terminal. */
async function type(line: string): Promise<void> {
  say(`\n$ ${line}`);
  const env = { ...world.env, TERM: process.env.TERM ?? "dumb", NO_COLOR: process.env.NO_COLOR ?? "" };
  const shell = spawn("sh", ["-c", line], { cwd: world.project, env, stdio: "inherit" });
  if (await new Promise((resolve) => shell.on("exit", resolve)) !== 0) throw new Error(`the tour failed at: ${line}`);
}

async function chapter(title: string, lines: string[]): Promise<void> {
  say(`\n\n# ${title}`);
  for (const line of lines) await type(line);
}

try {
  say("A tour of rocup. It is offline, its compilers are stand-ins, and it leaves nothing behind.");
  fs.mkdirSync(world.bin, { recursive: true });
  compileWithBun({ output: path.join(world.bin, "rocup") });
  for (const tag of [...NIGHTLY_TAGS, "0.1.0"]) world.server.release(tag);
  const unicode = world.server.package("Unicode");
  world.app({ json: world.server.package("Json", { unicode: unicode.url }).url, unicode: unicode.url });

  await chapter("Install and switch compilers", [
    "rocup install nightly",
    "roc version",
    "rocup use --older",
    "rocup install stable",
    "rocup list",
  ]);
  await chapter("Fetch a project's packages", ["rocup tree", "rocup fetch", "rocup tree"]);
  await chapter("Give the project a compiler of its own", [
    "rocup pin 0.1.0",
    "rocup auto on",
    "roc version",
    "rocup current",
  ]);
  await chapter("Find the nightly that broke something", [
    `rocup bisect --good 2026-08-12 --bad nightly -- sh -c 'roc version | grep -q "08-1[2-7]"'`,
  ]);
  await chapter("Keep the cache small", [
    "rocup cache list",
    "rocup cache gc --keep-nightlies 1",
    "rocup cache verify",
  ]);
  await chapter("Mirror it all for other machines", ["rocup mirror ../mirror"]);
  await chapter("Check the set-up", ["rocup doctor"]);
} finally {
  await world.stop();
}
