import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { setTimeout } from "node:timers/promises";
import { DENO, ROOT, say } from "./tools.ts";

/** An editor or a formatter saves several files in a burst, which should start one run. */
const SETTLE_MILLISECONDS = 200;

/**
 * Runs a script, and runs it again after each change under src/ or test/, until Ctrl-C. The runtimes' own watch modes
 * would not do, because they do not rebuild the executable that the end-to-end tests start.
 */
export async function repeatOnChange(scriptAndArguments: string[]): Promise<never> {
  let change = Promise.withResolvers<void>();
  for (const folder of ["src", "test"]) fs.watch(path.join(ROOT, folder), { recursive: true }, () => change.resolve());
  while (true) {
    change = Promise.withResolvers();
    await once(spawn(DENO, ["run", "--allow-all", ...scriptAndArguments], { cwd: ROOT, stdio: "inherit" }), "close");
    say("Watching src/ and test/ for changes. Press Ctrl-C to stop.");
    await change.promise;
    await setTimeout(SETTLE_MILLISECONDS);
  }
}
