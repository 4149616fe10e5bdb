/** Which of the compiler's arguments name its project, for the current compiler and the alphas alike. */
import { isFile, isFolder } from "../../system/host/files/read.ts";
import { path } from "../../system/host/paths.ts";

/** Their first operand is an app, and all that follows is the app's own. So it is with no command at all. */
export const APP_COMMANDS = ["run", "dev"];
/** Their operands are files and folders of the project. */
export const FILE_COMMANDS = ["build", "bump", "bundle", "check", "deps", "docs", "fmt", "format", "test"];
/** They rewrite the pins of all the files that they are given. */
export const FORMAT_COMMANDS = ["fmt", "format"];
/** They work on no project, so only a `.roc` ending makes an operand count. */
export const OTHER_COMMANDS = ["experimental-lsp", "help", "install", "licenses", "repl", "unbundle", "version"];

/** Options whose value can be the next argument. */
export const OPTIONS_WITH_VALUE = [
  "--bundle",
  "--compression",
  "--expect",
  "--linker",
  "--max-threads",
  "--old",
  "--old-version",
  "--output",
  "--output-dir",
  "--root-dir",
  "--target",
  "--wasm-stack-size-kb",
];

/** Options that take the next two arguments. Like `--no-color`, they may stand anywhere, even before the command. */
export const OPTIONS_WITH_TWO_VALUES = ["--replace-dep"];

/** Absolute paths. */
export interface NamedPaths {
  /** The file or folder to work on. */
  subject?: string;
  /** The value of `--main`. */
  main?: string;
}

export function namedPaths(cwd: string, args: string[]): NamedPaths {
  const [first = "", ...rest] = withoutGlobalOptions(args);
  const isCommand = [...APP_COMMANDS, ...FILE_COMMANDS, ...OTHER_COMMANDS, "glue"].includes(first);
  const { operands, main } = splitOptions(isCommand ? rest : [first, ...rest]);
  const locate = (word: string | undefined): string | undefined => localPath(cwd, word);
  const firstOf = (words: string[]): NamedPaths => ({ subject: words.map(locate).find(Boolean), main: locate(main) });

  // `glue SPEC OUTPUT [PLATFORM]`
  if (first === "glue") return { subject: locate(operands[2]) };
  if (FILE_COMMANDS.includes(first)) return firstOf(operands);
  if (OTHER_COMMANDS.includes(first)) return firstOf(operands.filter((word) => word.endsWith(".roc")));
  const [app = "", ...others] = operands;
  const isNewCommand = !isCommand && /^[a-z][a-z-]*$/.test(app) && !isFile(path.resolve(cwd, app));
  return isNewCommand && (others.length > 0 || !locate(app)) ? firstOf(others) : { subject: locate(app) };
}

/** What a formatting command is given, unless that is just one file. Nothing for any other command. */
export function placesToFormat(cwd: string, args: string[]): string[] {
  const [first = "", ...rest] = withoutGlobalOptions(args);
  if (!FORMAT_COMMANDS.includes(first)) return [];
  const places = splitOptions(rest).operands.flatMap((word) => localPath(cwd, word) ?? []);
  return places.length > 1 || places.some(isFolder) ? places : [];
}

function withoutGlobalOptions(args: string[]): string[] {
  const kept = [];
  for (let at = 0; at < args.length; at++) {
    const word = args[at] ?? "";
    if (OPTIONS_WITH_TWO_VALUES.includes(word)) at += 2;
    else if (word !== "--no-color") kept.push(word);
  }
  return kept;
}

function splitOptions(args: string[]): { operands: string[]; main?: string } {
  const operands = [];
  let main;
  const words = args.values();
  for (const word of words) {
    if (word === "--") break;
    if (word === "--main") main = words.next().value;
    else if (word.startsWith("--main=")) main = word.slice("--main=".length);
    else if (OPTIONS_WITH_VALUE.includes(word)) words.next();
    else if (!word.startsWith("-")) operands.push(word);
  }
  return { operands, main };
}

/** A `.roc` file counts even when it is missing, so that its project's compiler is the one to say so. */
function localPath(cwd: string, word: string | undefined): string | undefined {
  // Reading a header from an open stream would take it from the compiler.
  if (!word || word.includes("://") || /^\/dev\/(stdin$|fd\/)/.test(word)) return undefined;
  const place = path.resolve(cwd, word);
  return word.endsWith(".roc") || isFile(place) || isFolder(place) ? place : undefined;
}
