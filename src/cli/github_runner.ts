/**
 * GitHub's Actions runner reads everything that a step prints, on stdout and stderr, and obeys the workflow commands in
 * it. A command is a line that starts with `::` after any white space, or has `##[` anywhere. File names, headers and
 * the source lines that the compiler quotes can all contain such text.
 */
import { type Environment, variable } from "../system/host/variables.ts";

export function isGitHubActions(env: Environment): boolean {
  return variable(env, "GITHUB_ACTIONS") === "true";
}

/**
 * Puts a backslash into anything that the runner would take for a command. `::stop-commands::` would keep the text
 * unchanged, but it would add lines to output that scripts read, and the runner may reorder stdout and stderr around
 * it.
 */
export function escapeWorkflowCommands(text: string): string {
  return text.replace(/((?:^|\n)[^\S\n]*)::/g, "$1\\::").replaceAll("##[", "##\\[");
}

/** Escapes runner commands in JSON without changing its value. A line of JSON never starts with `::`. */
export function escapeWorkflowCommandsInJson(json: string): string {
  return json.replaceAll("##[", "##\\u005b");
}

/**
 * The two lines between which the runner obeys no command. The program that prints between them cannot guess the
 * second.
 */
export function workflowCommandPause(): { pause: string; resume: string } {
  const token = crypto.randomUUID();
  // The program's last line may be unfinished, and a command must start a line.
  return { pause: `::stop-commands::${token}\n`, resume: `\n::${token}::\n` };
}
