/** `npm run demo`: a short tour in a scratch home, against a loopback server whose compilers are stand-ins. */
import { spawn } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { flakeLock, packageRepository } from "../test/support/repositories.ts";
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
  const json = packageRepository(world, "demo/json");
  const [url] = ["1.0.0", "1.1.0"].map((tag) => json.release(tag));
  packageRepository(world, "demo/roc-csv").release("0.3.0");
  for (const name of ["hello", "greet"]) world.app({ json: url }, `examples/${name}.roc`);
  flakeLock(world, "606470f", "2026-08-12");

  await chapter("Install and switch compilers", [
    "rocup install nightly",
    "roc version",
    "rocup use --older",
    "rocup install stable",
    "rocup list",
  ]);
  await chapter("Make a cloned project work, though it has no pin", [
    "rocup auto on",
    "rocup sync",
    "rocup pin",
    "roc version",
    "rocup tree",
  ]);
  await chapter("Move it forward, as far as a test passes", [
    "rocup outdated",
    `rocup upgrade -- sh -c 'roc version | grep "08-1[2-7]"'`,
    "rocup add demo/roc-csv examples/hello.roc",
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
