/** From the command line to an exit status. */
import { explain, InterruptError, UsageError } from "../base/errors.ts";
import { type Context, createContext } from "../cache/context.ts";
import { ROCUP_VERSION } from "../host/build_info.ts";
import type { Machine } from "../host/host.ts";
import { endBySignal } from "../host/signals.ts";
import { CHOOSE_WORD, launchedAsRoc, LAUNCHER_WORD } from "../host/this_program.ts";
import { restoreIfInterrupted } from "../projects/edits/check_interrupted.ts";
import type { Command } from "./command.ts";
import { createOutput, type GlobalFlags, type Output, type OutputOptions } from "./output.ts";
import { COMMANDS, findCommand } from "./registry.ts";

/** What a command is given in place of this process's own, to run it inside another program. */
export type Surroundings = Partial<Pick<Machine, "env" | "cwd">> & Pick<OutputOptions, "write">;

export async function main(words: string[], { write, ...machine }: Surroundings = {}): Promise<number> {
  const flags: GlobalFlags = {};
  const out = createOutput(flags, { env: machine.env, write });
  try {
    return await dispatch(words, { flags, out, machine }) ?? 0;
  } catch (error) {
    out.error(explain(error));
    if (error instanceof InterruptError && !write) endBySignal(error.signal);
    return error instanceof UsageError ? 2 : 1;
  }
}

async function dispatch(
  words: string[],
  { flags, out, machine }: { flags: GlobalFlags; out: Output; machine: Partial<Machine> },
): Promise<number | void> {
  if (launchedAsRoc()) return (await import("./launcher.ts")).actAsRoc(words, out);
  const isFromLauncher = words[0] === LAUNCHER_WORD || (words[0] === "--version" && words[1] === CHOOSE_WORD);
  if (isFromLauncher) return (await import("./launcher.ts")).actAsRoc(words.slice(1), out);
  if (words[0] === "__complete") return (await import("./complete.ts")).complete(words.slice(1), out, machine);

  const { name, flags: leading, rest } = findCommand(words);
  if (name === "" && ["--version", "-V"].includes(rest[0] ?? "")) return out.print(`rocup ${ROCUP_VERSION}`);
  const load = COMMANDS.get(name);
  if (!load) return (await import("./help.ts")).helpOrRefuse(name, rest, out);
  const { command } = await load();

  // `run` keeps its arguments from the parser, and a line without flags does not need the time that it takes to load.
  const passesThrough = name === "run";
  const divider = command.takesCommand && rest.includes("--") ? rest.indexOf("--") : undefined;
  const trailing = divider === undefined ? undefined : rest.slice(divider + 1);
  if (trailing?.length === 0) {
    throw new UsageError(`rocup ${name}: a command must follow \`--\``, { hints: [`rocup help ${name}`] });
  }
  const line = passesThrough ? leading : [...leading, ...rest.slice(0, divider)];
  const parsed = isPlain(command, line)
    ? { args: line, options: {} }
    : (await import("./parse.ts")).parse(name, command, line);
  if ("help" in parsed) return out.printBlock(parsed.help);
  Object.assign(flags, parsed.options);

  const context = createContext({ ...machine, log: out.log, offline: flags.offline });
  if (name !== "doctor") reportSettings(context, command, out);
  await restoreIfInterrupted(context);
  const args = passesThrough ? rest : parsed.args;
  return await command.run({ context, args, command: trailing, options: parsed.options, out });
}

function isPlain({ args = [] }: Command, words: string[]): boolean {
  const least = args.filter(([name]) => name.startsWith("<")).length;
  const most = args.some(([name]) => name.includes("...")) ? Infinity : args.length;
  return words.length >= least && words.length <= most && !words.some((word) => word.startsWith("-"));
}

function reportSettings({ settings: { problems } }: Context, { needsSettings }: Command, out: Output): void {
  const fatal = needsSettings ? problems.at(-1) : undefined;
  for (const problem of problems) {
    if (problem === fatal) throw problem;
    if (fatal) out.error(problem);
    else out.log.warn(problem.message, problem);
  }
}
