import type { Context } from "../core/cache/context.ts";
import type { HandOver } from "../system/host/launch.ts";
import type { Output } from "./output.ts";

/** What a command file exports. Parsing, `--help`, the reference and completions all come from this. */
export interface Command<Options = unknown> {
  summary: string;
  about?: string;
  /** Such as `<name>`, `[file]` or `[version...]`. */
  args?: Argument[];
  /** What follows `--`: a command for it to run, or arguments for the compiler. */
  afterDashes?: "command" | "args";
  options?: Option[];
  examples: [line: string, meaning: string][];
  /** It takes `--json`. */
  reports?: boolean;
  /** A bad setting stops it, because going on with the default could download or delete the wrong thing. */
  needsSettings?: boolean;
  /** Whether the command may change the project's files. If so, a stop signal changes either all of them or none. */
  editsProject?(options: Partial<Options>): boolean;
  /** Whether automatic gc may run after the command even if the command downloaded nothing. */
  alwaysCollects?(options: Partial<Options>): boolean;
  run(call: Call<Options>): Outcome | Promise<Outcome>;
}

/** The exit status if that is not 0, or the step that replaces rocup with another program. */
export type Outcome = number | void | HandOver;

/** What the shell should offer: a list of words, or words that have to be looked up. */
export type Completion = readonly string[] | "versions" | "installed";

export type Argument = [name: string, completion?: Completion];

export interface Option {
  flags: string;
  help: string;
  completion?: Completion;
  /** Its values are gathered into a list. */
  repeats?: boolean;
}

/** What it takes to show a result. */
export interface Display {
  context: Context;
  out: Output;
}

export interface Call<Options> extends Display {
  args: string[];
  /** What followed `--`, for a command that takes one. */
  command?: string[];
  options: Partial<Options>;
}

export const GLOBAL_OPTIONS: Option[] = [
  { flags: "--offline", help: "make no network request" },
  { flags: "-q, --quiet", help: "print only results and errors" },
  { flags: "-v, --verbose", help: "also print requests, and the stack of an error" },
];

export function optionsOf(command: Command): Option[] {
  const json = command.reports ? [{ flags: "--json", help: "print the result as JSON" }] : [];
  return [...command.options ?? [], ...json, ...GLOBAL_OPTIONS];
}
