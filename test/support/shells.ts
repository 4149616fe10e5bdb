/** Starting real shells, as a terminal or a login would. */
import assert from "node:assert/strict";
import { findTool, type World } from "./world.ts";

export const SYSTEM_PATH = "/usr/bin:/bin";

/** For each shell, the flags that make it read its profiles and run one command. */
export const SHELL_FLAGS = { dash: "-lc", bash: "-ic", zsh: "-lc", fish: "-c", tcsh: "-c", csh: "-c", nu: "-l -c" };

/** The variables of a user of this shell who has not got rocup on PATH yet. */
export const userOf = (shell: string, env = {}) => ({
  PATH: SYSTEM_PATH,
  LANG: "C.UTF-8",
  SHELL: findTool(shell),
  ...env,
});

/** The value of a variable in a program that a new shell starts. */
export async function seenBy(
  world: World,
  shell: string,
  { name = "PATH", flags = SHELL_FLAGS[shell], env = {} } = {},
) {
  const command = [findTool(shell), ...flags.split(" "), `${findTool("printenv")} ${name}`];
  const { status, stdout, all } = await world.exec(command, { env: userOf(shell, env) });
  assert.equal(status, 0, all);
  return stdout.trimEnd().split("\n").at(-1);
}
