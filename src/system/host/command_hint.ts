/**
 * Builds the commands that messages suggest. People paste these into a shell, and the arguments can come from a cloned
 * project or a server: file names, release tags, package names. So every argument is quoted here, and a lint rule
 * refuses a command that is put together in any other way.
 */
import { withoutPassword } from "../base/passwords.ts";
import { shortPath } from "./paths.ts";
import { thisProcess } from "./runtime/runtime.ts";

/** One argument, or a list of any number of them. */
type Arguments = string | string[];

/**
 * A template tag for text that contains a command. Each interpolated value becomes a quoted argument.
 *
 * @example commandHint`to add it: rocup add ${"o/a@1;date"}` // to add it: rocup add 'o/a@1;date'
 */
export function commandHint([start = "", ...rest]: TemplateStringsArray, ...values: Arguments[]): string {
  return values.reduce((text: string, value, index) => {
    const quoted = [value].flat().map((argument) => quoteArgument(withoutPassword(argument), thisProcess.os));
    return (quoted.length === 0 ? text.replace(/ $/, "") : text + quoted.join(" ")) + rest[index];
  }, start);
}

/** A file's path relative to the current folder, written so that it does not look like an option, `+VERSION` or a URL. */
export function pathArgument(host: { cwd: string }, file: string): string {
  const short = shortPath(host, file);
  return /^[-+]/.test(short) || withoutPassword(short) !== short ? `./${short}` : short;
}

/** A first character of `@` is special in PowerShell, and one of `=` in zsh. */
const NEEDS_NO_QUOTES = /^(?![@=])[\w+:./@%=-]+$/;
/** Characters that cmd.exe, PowerShell or Git Bash expands between double quotes, or that would end the quotes. */
const SPECIAL_IN_DOUBLE_QUOTES = /[$`"%!\u201c-\u201e]|\\$/;
/**
 * Text that is not safe between single quotes: a single quote, which for PowerShell includes the typographic ones; a
 * backslash that fish would read as an escape; and `!`, which tcsh expands even there.
 */
const SPECIAL_IN_SINGLE_QUOTES = /(['\u2018-\u201b]|\\(?=[\\!'\u2018-\u201b]|$)|!)/;

/**
 * rocup cannot know which shell the text is pasted into, so the result must run nothing in any of them. It has the
 * right value in sh, bash, zsh, fish and tcsh, and in PowerShell and cmd.exe unless the argument is very unusual.
 */
export function quoteArgument(argument: string, os: string): string {
  if (os !== "win32") return NEEDS_NO_QUOTES.test(argument) ? argument : inSingleQuotes(argument);
  if (NEEDS_NO_QUOTES.test(argument) && !argument.includes("%")) return argument;
  if (!SPECIAL_IN_DOUBLE_QUOTES.test(argument)) return `"${argument}"`;
  // cmd.exe does not know single quotes, so its operators are replaced. A wrong argument is better than a second command.
  return inSingleQuotes(argument.replace(/[&|<>]/g, "?"));
}

function inSingleQuotes(argument: string): string {
  // Splitting leaves the special characters at the odd indexes.
  const pieces = argument.split(SPECIAL_IN_SINGLE_QUOTES).map((piece, index) => {
    if (index % 2 === 0) return piece && `'${piece}'`;
    return piece === "\\" || piece === "!" ? `\\${piece}` : `"${piece}"`;
  });
  return pieces.join("") || "''";
}
