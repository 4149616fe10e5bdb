/** All printing. Results go to stdout; progress, notes, warnings and errors to stderr. */
import type { Advice, RocupError } from "../base/errors.ts";
import { type Log, NO_PROGRESS } from "../base/log.ts";
import { processEnvironment } from "../host/environment.ts";
import { isTerminal, type OutputStream, STDERR, STDOUT, write as writeStream } from "../host/streams.ts";
import { type Environment, variable } from "../host/variables.ts";
import { createProgressLine } from "./progress.ts";
import { alignRows, render, renderJson, type Span, type Style, styled } from "./style.ts";

export interface GlobalFlags {
  offline?: boolean;
  quiet?: boolean;
  verbose?: boolean;
  json?: boolean;
}

export interface OutputOptions {
  env?: Environment;
  /** Takes all that would be printed, as a pipe would. */
  write?(stream: OutputStream, contents: string | Uint8Array): void;
}

export interface Output {
  log: Log;
  /** One line of what was asked for. */
  print(...spans: Span[]): void;
  /** rocup's own text, such as help. */
  printBlock(text: string): void;
  printBytes(bytes: Uint8Array): void;
  table(rows: Span[][], right?: number[]): void;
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
  const { env = processEnvironment(), write = writeStream } = options;
  const known = new Map<OutputStream, boolean>();
  function isSmart(stream: OutputStream): boolean {
    if (!known.has(stream)) known.set(stream, variable(env, "TERM") !== "dumb" && !options.write && isTerminal(stream));
    return known.get(stream) === true;
  }
  const progressLine = createProgressLine();

  function writeLines(stream: OutputStream, lines: Span[][]): void {
    const colour = lines.some((spans) => spans.some((span) => typeof span !== "string")) &&
      !variable(env, "NO_COLOR") && isSmart(stream);
    progressLine.clear();
    write(stream, lines.map((spans) => `${render(spans, colour)}\n`).join(""));
  }

  function printProblem([label, style]: [string, Style], message: string, { details = [], hints = [] }: Advice): void {
    writeLines(STDERR, [
      [styled(style, `${label}: `), message],
      ...details.map((detail) => [`  ${detail}`]),
      ...hints.map((hint) => [styled("cyan", "hint: "), hint]),
    ]);
  }

  function error(problem: RocupError): void {
    printProblem(["error", "red"], problem.message, problem);
    for (let cause: unknown = problem; flags.verbose && cause instanceof Error; cause = cause.cause) {
      writeLines(STDERR, (cause.stack ?? cause.message).split("\n").map((line) => [styled("dim", line)]));
    }
  }

  const printBlock = (text: string): void => write(STDOUT, `${text}\n`);
  const answer = (value: unknown, show: () => void): void => flags.json ? printBlock(renderJson(value)) : show();
  function tell(show: () => void): void {
    if (!flags.quiet && !flags.json) show();
  }
  return {
    log: {
      note(message) {
        if (!flags.quiet) writeLines(STDERR, [[message]]);
      },
      detail(message) {
        if (flags.verbose) writeLines(STDERR, [[styled("dim", message)]]);
      },
      warn: (message, advice = {}) => printProblem(["warning", "yellow"], message, advice),
      progress: (label) => !flags.quiet && isSmart(STDERR) ? progressLine.start(label) : NO_PROGRESS,
    },
    print: (...spans) => writeLines(STDOUT, [spans]),
    printBlock,
    printBytes: (bytes) => write(STDOUT, bytes),
    table: (rows, right) => writeLines(STDOUT, alignRows(rows, right)),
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
