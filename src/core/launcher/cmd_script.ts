/**
 * The text of a `.cmd` file. cmd.exe reads one in the console's code page, so a path that is not ASCII is spelled with
 * a variable where it can be, and is otherwise read while the console is switched to UTF-8.
 */
import type { Environment } from "../../system/host/variables.ts";

/** Nearly every such path is in the profile, and owes its letters to the user's name. */
const PROFILE_VARIABLES = ["LOCALAPPDATA", "APPDATA", "USERPROFILE"];

/** `comment` may end in JSON, which reads the same with the escapes that it is given here. */
export function cmdScript(env: Environment, comment: string, command: string[]): string {
  const escape = (letter: string): string => `\\u${letter.charCodeAt(0).toString(16).padStart(4, "0")}`;
  const line = command.map((word) => `"${spell(env, word)}"`).join(" ");
  const lines = [`rem ${comment.replace(/[^ -~]|%/g, escape)}`, ...isAscii(line) ? [`${line} %*`] : inUtf8(line)];
  return lines.map((each) => `@${each}\r\n`).join("");
}

function spell(env: Environment, word: string): string {
  const literal = (text: string): string => text.replaceAll("%", "%%");
  if (isAscii(word)) return literal(word);
  for (const name of PROFILE_VARIABLES) {
    const folder = env[name];
    if (!folder || !word.toLowerCase().startsWith(`${folder.toLowerCase()}\\`)) continue;
    return `%${name}%${literal(word.slice(folder.length))}`;
  }
  return literal(word);
}

function inUtf8(line: string): string[] {
  // chcp would swallow the input that is meant for the command.
  const chcp = "%SystemRoot%\\System32\\chcp.com <NUL";
  return [
    "setlocal DisableDelayedExpansion",
    `for /f "tokens=2 delims=:." %%p in ('${chcp.replace("<", "^<")}') do @set ROCUP_CODE_PAGE=%%p`,
    `${chcp} >NUL 65001`,
    // cmd.exe reads a whole line before it runs any of it, so the command starts with the code page put back.
    `${chcp} >NUL %ROCUP_CODE_PAGE% & endlocal & ${line} %*`,
  ];
}

function isAscii(text: string): boolean {
  return /^[ -~]*$/.test(text);
}
