/** All printing. Results go to stdout; progress, notes, warnings and errors to stderr. */
import type { Advice, RocupError } from "../system/base/errors.ts";
import { type Log, NO_PROGRESS } from "../system/base/log.ts";
import { withoutPasswordsOf } from "../system/base/passwords.ts";
import { processEnvironment } from "../system/host/environment.ts";
import {
  isTerminal,
  type OutputStream,
  STDERR,
  STDOUT,
  terminalWidth,
  write as writeStream,
} from "../system/host/streams.ts";
import { type Environment, variable } from "../system/host/variables.ts";
import {
  escapeWorkflowCommands,
  escapeWorkflowCommandsInJson,
  isGitHubActions,
  workflowCommandPause,
} from "./github_runner.ts";
import { createProgressLine } from "./progress.ts";
import { render, renderJson, type Span, type Style, styled, withTilde } from "./style.ts";
import { layOutTable, type OutputLine, type Room, type TableOptions, UNLIMITED } from "./table.ts";

export interface GlobalFlags {
  offline?: boolean;
  quiet?: boolean;
  verbose?: boolean;
  json?: boolean;
}

export interface OutputOptions {
  env?: Environment;
  /** The command line. An error may quote a word of it, which may be an address with a password. */
  words?: string[];
  /** Takes all that would be printed, as a pipe would. */
  write?(stream: OutputStream, contents: string | Uint8Array): void;
}

export interface Output {
  log: Log;
  /** One line of what was asked for. */
  print(...spans: Span[]): void;
  /** A line that wraps below the end of its first span, such as a tree's branch. */
  printHanging(lead: Span, ...spans: Span[]): void;
  /** One value that someone will copy, which is never shortened or broken. */
  printValue(text: string): void;
  /** What another program printed. Its lines and tabs stay as they are, and other control characters are escaped. */
  printVerbatim(text: string): void;
  /** A line for a CI runner to read, which goes to stderr when stdout is JSON. */
  printForRunner(line: string): void;
  /** Runs `work`, which lets other programs print to stderr. A CI runner obeys no commands in their output. */
  withRunnerCommandsPaused<T>(work: () => Promise<T>): Promise<T>;
  /** A line that leads up to a question. It goes to stderr with the question, even under `--quiet`. */
  printQuestion(text: string): void;
  printHelp(text: string): void;
  /** rocup's own text for another program, such as a script. */
  printBlock(text: string): void;
  printBytes(bytes: Uint8Array): void;
  table(rows: Span[][], options?: TableOptions): void;
  /** From now on, what goes to a terminal is made to fit it. Pipes keep whole values. */
  fitToTerminal(): Promise<void>;
  /** The columns that results have; Infinity for a pipe. */
  width(): number;
  /** Prints `value` under `--json`, and otherwise has `show` put it into words. */
  answer(value: unknown, show: () => void): void;
  /** Has `show` say what a command has done, unless `--quiet` or `--json` is given. */
  tell(show: () => void): void;
  /** As `answer`, for a command that acts: `--quiet` leaves the words out. */
  outcome(value: unknown, show: () => void): void;
  /** Prints each, and returns the exit status that they amount to. */
  failures(errors: RocupError[]): number;
  error(error: RocupError): void;
}

/** `flags` is read at each use, since the output exists before the command line has been parsed. */
export function createOutput(flags: GlobalFlags, options: OutputOptions = {}): Output {
  const { env = processEnvironment(), write = writeStream, words = [] } = options;
  const terminals = new Map<OutputStream, boolean>();
  function isOnTerminal(stream: OutputStream): boolean {
    if (!terminals.has(stream)) terminals.set(stream, !options.write && isTerminal(stream));
    return terminals.get(stream) === true;
  }
  const isSmart = (stream: OutputStream): boolean => variable(env, "TERM") !== "dumb" && isOnTerminal(stream);
  const progressLine = createProgressLine();
  const isReadByRunner = isGitHubActions(env);
  const writeText = (stream: OutputStream, text: string): void =>
    write(stream, isReadByRunner ? escapeWorkflowCommands(text) : text);

  let wrapping: typeof import("./wrap.ts") | undefined;
  const roomOn = (stream: OutputStream): Room =>
    wrapping && isOnTerminal(stream) ? { width: terminalWidth(stream), measure: wrapping.measure } : UNLIMITED;
  const home = variable(env, "HOME");
  const shorten = (stream: OutputStream, spans: Span[]): Span[] =>
    home?.startsWith("/") && roomOn(stream) !== UNLIMITED ? withTilde(spans, home) : spans;

  function writeLines(stream: OutputStream, lines: OutputLine[]): void {
    const colour = lines.some(({ spans }) => spans.some((span) => typeof span !== "string")) &&
      !variable(env, "NO_COLOR") && isSmart(stream);
    const { width } = roomOn(stream);
    const rows = lines.flatMap(({ spans, lead }) =>
      wrapping && width < Infinity
        ? wrapping.wrapLine({ spans: shorten(stream, spans), lead }, { width, colour })
        : [render(spans, colour)]
    );
    progressLine.clear();
    writeText(stream, rows.map((row) => `${row}\n`).join(""));
  }

  function printProblem([label, style]: [string, Style], message: string, { details = [], hints = [] }: Advice): void {
    writeLines(STDERR, [
      { spans: [styled(style, `${label}: `), message], lead: 1 },
      ...details.map((detail) => ({ spans: ["  ", detail], lead: 1 })),
      ...hints.map((hint) => ({ spans: [styled("cyan", "hint: "), hint], lead: 1 })),
    ]);
  }

  function error(problem: RocupError): void {
    const hide = (text: string): string => withoutPasswordsOf(words, text);
    const advice = { details: problem.details.map(hide), hints: problem.hints.map(hide) };
    printProblem(["error", "red"], hide(problem.message), advice);
    for (let cause: unknown = problem; flags.verbose && cause instanceof Error; cause = cause.cause) {
      writeLines(
        STDERR,
        hide(cause.stack ?? cause.message).split("\n").map((line) => ({ spans: [styled("dim", line)] })),
      );
    }
  }

  const printBlock = (text: string): void => write(STDOUT, `${text}\n`);
  function answer(value: unknown, show: () => void): void {
    if (!flags.json) return show();
    const json = renderJson(value);
    printBlock(isReadByRunner ? escapeWorkflowCommandsInJson(json) : json);
  }
  function tell(show: () => void): void {
    if (!flags.quiet && !flags.json) show();
  }
  return {
    log: {
      note(message) {
        if (!flags.quiet) writeLines(STDERR, [{ spans: [message] }]);
      },
      detail(message) {
        if (flags.verbose) writeLines(STDERR, [{ spans: [styled("dim", message)] }]);
      },
      warn: (message, advice = {}) => printProblem(["warning", "yellow"], message, advice),
      // The progress line shows file names without escaping them for a runner, whose log cannot redraw a line anyway.
      progress: (label, unit) =>
        !flags.quiet && !isReadByRunner && isSmart(STDERR) ? progressLine.start(label, unit) : NO_PROGRESS,
    },
    print: (...spans) => writeLines(STDOUT, [{ spans }]),
    printHanging: (...spans) => writeLines(STDOUT, [{ spans, lead: 1 }]),
    printValue: (text) => printBlock(render([text], false)),
    printVerbatim: (text) =>
      writeText(STDOUT, `${text.replaceAll("\r\n", "\n").replace(/[^\n\t]+/g, (run) => render([run], false))}\n`),
    printForRunner: (line) => write(flags.json ? STDERR : STDOUT, `${render([line], false)}\n`),
    async withRunnerCommandsPaused(work) {
      if (!isReadByRunner) return await work();
      const { pause, resume } = workflowCommandPause();
      write(STDERR, pause);
      return await work().finally(() => write(STDERR, resume));
    },
    printQuestion: (text) => writeLines(STDERR, [{ spans: [text] }]),
    printHelp: (text) => writeLines(STDOUT, text.split("\n").map(helpLine)),
    printBlock,
    printBytes: (bytes) => write(STDOUT, bytes),
    table: (rows, layout = {}) =>
      writeLines(STDOUT, layOutTable(rows.map((row) => shorten(STDOUT, row)), layout, roomOn(STDOUT))),
    async fitToTerminal() {
      if (isOnTerminal(STDOUT) || isOnTerminal(STDERR)) wrapping = await import("./wrap.ts");
    },
    width: () => roomOn(STDOUT).width,
    answer,
    tell,
    outcome: (value, show) => answer(value, () => tell(show)),
    failures(errors) {
      errors.forEach(error);
      return errors.length > 0 ? 1 : 0;
    },
    error,
  };
}

/** A term and its meaning, or an indented line, wraps below where its text starts. */
function helpLine(line: string): OutputLine {
  const lead = /^ +\S+(?: \S+)* {2,}|^ +/.exec(line)?.[0] ?? "";
  return { spans: [lead, line.slice(lead.length)], lead: 1 };
}
