/** From the command line to an exit status. */
import { type Context, createContext } from "../core/cache/context.ts";
import { saveUsage } from "../core/cache/notes.ts";
import { restoreIfInterrupted } from "../core/edit/check_interrupted.ts";
import { explain, InterruptError, type RocupError, UsageError } from "../system/base/errors.ts";
import { ROCUP_VERSION } from "../system/host/build_info.ts";
import type { Machine } from "../system/host/host.ts";
import { deliverPendingSignals, endBySignal, setDefaultStopHandler } from "../system/host/signals.ts";
import { CHOOSE_WORD, decodeWord, launchedAsRoc, LAUNCHER_WORD } from "../system/host/this_program.ts";
import type { Call, Command, Outcome } from "./command.ts";
import { endCommand } from "./end_command.ts";
import { createOutput, type GlobalFlags, type Output, type OutputOptions } from "./output.ts";
import type { Parsed } from "./parse.ts";
import { COMMANDS, findCommand, GLOBAL_FLAGS, helpCommand } from "./registry.ts";

/** What a command is given in place of this process's own, to run it inside another program. */
export type Surroundings = Partial<Pick<Machine, "env" | "cwd">> & Pick<OutputOptions, "write">;

export async function main(words: string[], { write, ...machine }: Surroundings = {}): Promise<number> {
  const flags: GlobalFlags = {};
  const out = createOutput(flags, { env: machine.env, write, words });
  try {
    return await dispatch(words, { flags, out, machine, ownsProcess: !write }) ?? 0;
  } catch (error) {
    const problem = explain(error);
    if (!isLaunch(words)) await addOtherToolHints(problem, words);
    await out.fitToTerminal();
    out.error(problem);
    if (error instanceof InterruptError && !write) endBySignal(error.signal);
    return problem.exitStatus;
  }
}

interface Dispatch {
  flags: GlobalFlags;
  out: Output;
  machine: Partial<Machine>;
  /** False when rocup runs inside another program, whose signals are not rocup's to handle. */
  ownsProcess: boolean;
}

async function dispatch(words: string[], { flags, out, machine, ownsProcess }: Dispatch): Promise<number | void> {
  if (isLaunch(words)) return standInForRoc(words.slice(launchedAsRoc() ? 0 : 1), out);
  if (words[0] === "__complete") return (await import("./complete.ts")).complete(words.slice(1), out, machine);

  const { name, flags: leading, rest } = findCommand(words);
  if (name === "" && ["--version", "-V"].includes(rest[0] ?? "")) return out.print(`rocup ${ROCUP_VERSION}`);
  // `run` seldom prints, and is the one command whose every millisecond someone waits for.
  if (name !== "run") await out.fitToTerminal();
  const load = COMMANDS.get(name);
  if (!load) return (await import("./help.ts")).helpOrRefuse(name, rest, out);
  const { command } = await load();

  // `run` keeps its arguments from the parser.
  const passesThrough = name === "run";
  const divider = command.afterDashes && rest.includes("--") ? rest.indexOf("--") : undefined;
  const trailing = divider === undefined ? undefined : rest.slice(divider + 1);
  if (trailing?.length === 0 && command.afterDashes === "command") {
    throw new UsageError(`rocup ${name}: a command must follow \`--\``, { hints: [helpCommand(name)] });
  }
  const line = passesThrough ? leading : [...leading, ...rest.slice(0, divider)];
  const parsed = parsePlain(command, line) ?? (await import("./parse.ts")).parse(name, command, line);
  if (parsed === "help") return out.printHelp((await import("./parse.ts")).commandHelp(name, command, out.width()));
  Object.assign(flags, parsed.options);

  const context = createContext({ ...machine, log: out.log, offline: flags.offline });
  if (name !== "doctor") reportSettings(context, command, out);
  const args = passesThrough ? rest : parsed.args;
  await restoreIfInterrupted(context, args);
  const call = { context, args, command: trailing, options: parsed.options, out };
  return await (ownsProcess && command.editsProject?.(call.options) ? runEditing : runToEnd)(command, call);
}

async function runToEnd(command: Command, call: Call<unknown>): Promise<number | void> {
  const { context, options } = call;
  let outcome: Outcome = 1;
  try {
    outcome = await command.run(call);
  } finally {
    const succeeded = typeof outcome !== "number" || outcome === 0;
    await endCommand(context, { succeeded, alwaysCollects: command.alwaysCollects?.(options) });
  }
  return typeof outcome === "function" ? await outcome() : outcome;
}

/** Runs a command that edits the project, so that no signal can end it with only some of the files changed. */
async function runEditing(command: Command, call: Call<unknown>): Promise<number | void> {
  const { cancelEdit } = await import("../core/edit/interruption.ts");
  setDefaultStopHandler((signal) => {
    call.out.error(cancelEdit(call.context, signal));
    saveUsage(call.context);
    endBySignal(signal);
  });
  const status = await runToEnd(command, call);
  await deliverPendingSignals();
  return status;
}

async function standInForRoc(args: string[], out: Output): Promise<void> {
  const { actAsRoc, answerScript } = await import("../features/run/act_as_roc.ts");
  if (args[0] === CHOOSE_WORD) {
    const { context, answer } = await answerScript(createContext(), args.slice(1).map(decodeWord), out.log);
    await endCommand(context);
    return out.printBlock(answer);
  }
  const { context, handOver } = await actAsRoc(args, out.log);
  await endCommand(context);
  await handOver();
}

/** Whether rocup is standing in for `roc`, so that the words are the compiler's. */
function isLaunch([first, second]: string[]): boolean {
  return launchedAsRoc() || first === LAUNCHER_WORD || (first === "--version" && second === CHOOSE_WORD);
}

/** A line with only the global flags does not need the time that the parser takes to load. */
function parsePlain({ args: declared = [], reports }: Command, words: string[]): Parsed | undefined {
  const isGlobal = (word: string): boolean => GLOBAL_FLAGS.has(word) && (word !== "--json" || reports === true);
  const args = words.filter((word) => !isGlobal(word));
  const least = declared.filter(([name]) => name.startsWith("<")).length;
  const most = declared.some(([name]) => name.includes("...")) ? Infinity : declared.length;
  if (args.length < least || args.length > most || args.some((word) => word.startsWith("-"))) return undefined;
  return { args, options: Object.fromEntries(words.filter(isGlobal).map((flag) => [GLOBAL_FLAGS.get(flag), true])) };
}

/** They take the place of any guess by spelling. */
async function addOtherToolHints(problem: RocupError, words: string[]): Promise<void> {
  const hints = (await import("./other_tools.ts")).otherToolHints(words);
  if (!hints) return;
  const help = helpCommand(findCommand(words).name);
  problem.hints = [...new Set([...hints, ...problem.hints.includes(help) ? [help] : []])];
}

function reportSettings({ settings: { problems } }: Context, { needsSettings }: Command, out: Output): void {
  const fatal = needsSettings ? problems.at(-1) : undefined;
  for (const problem of problems) {
    if (problem === fatal) throw problem;
    if (fatal) out.error(problem);
    else out.log.warn(problem.message, problem);
  }
}
