/** What the tests of auto mode's script share. */
import fs from "node:fs";
import path from "node:path";
import { shellQuote } from "../../src/system/base/shell_quote.ts";
import { findTool, ROCUP, type World } from "./world.ts";

/** The shells that can be /bin/sh. ROCUP_TEST_SH names one more, such as a bash 3.2. */
export const SHELLS = ["dash", "bash", "busybox", ...process.env.ROCUP_TEST_SH ? ["ROCUP_TEST_SH"] : []];

export const needsShell = (shell: string, ...more: string[]) => ({
  needs: [shell === "ROCUP_TEST_SH" ? "sh" : shell, ...more],
});

/** The command that starts `roc` as the system would if that shell were /bin/sh. */
export function rocUnder(world: World, shell: string): string[] {
  const link = path.join(world.base, shell, "sh");
  fs.mkdirSync(path.dirname(link));
  fs.symlinkSync(findTool(shell) ?? process.env[shell], link);
  return [link, path.join(world.bin, "roc")];
}

/** Turns auto mode on. The result says how often rocup was started since it was last called. */
export async function turnAutoOn(world: World): Promise<() => number> {
  const log = world.write(path.join(world.base, "starts"), "");
  const script = `#!/bin/sh\nprintf . >>${shellQuote(log)}\nexec ${ROCUP.map(shellQuote).join(" ")} "$@"\n`;
  world.write(path.join(world.bin, "rocup"), script, 0o755);
  await world.ok("auto on");
  return () => {
    const count = world.read(log).length;
    world.write(log, "");
    return count;
  };
}
