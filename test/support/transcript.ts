/**
 * Reads, runs and writes transcripts: text files of commands with all that they print.
 *
 *     === A title            starts a flow, which gets its own home folder and server
 *     # A comment
 *     + main.roc             writes a file, from the `| ` lines below it
 *     % rocup install 0.1    runs a command that must succeed, without recording its output
 *     $ rocup sync           runs a command, and records its output in the lines below it:
 *       a line of stdout
 *     ! a line of stderr
 *     [exit 1]               the exit status, unless it is 0
 *
 * A command can start with variables. `cd FOLDER` changes the folder, `publish TAG [DAY]` releases a compiler, and
 * `wait N day` moves rocup's clock. Anything else but `rocup` is run by `sh`.
 */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { shellQuote } from "../../src/system/base/shell_quote.ts";
import { DAY } from "./caches.ts";
import { ROCUP } from "./executables.ts";
import { publishJudge } from "./judging.ts";

export interface Flow {
  title: string;
  /** The lines below the title. */
  lines: string[];
}

/** Text that differs between runs, such as a path or a port, by the name that stands for it in a transcript. */
export type Placeholders = Record<string, string>;

const isRecordedOutput = (line: string) => /^( {2}|!( |$)|\[exit |\[no newline)/.test(line) || line === "";

export function parseTranscript(text: string): Flow[] {
  return text.split(/^=== /m).slice(1).map((section) => {
    const [title, ...lines] = section.trimEnd().split("\n");
    return { title, lines };
  });
}

export function formatTranscript(flows: Flow[]): string {
  return flows.map(({ title, lines }) => [`=== ${title}`, ...lines, ""].join("\n")).join("\n");
}

/** Runs a flow's commands, and returns its lines with the output of this run in place of the recorded output. */
export async function runFlow(world, flow: Flow, placeholders: Placeholders): Promise<string[]> {
  const expand = (text: string) => text.replace(/\[[^[\]]+\]/g, (name) => placeholders[name] ?? name);
  const steps = flow.lines.filter((line) => !isRecordedOutput(line));
  const result: string[] = [];
  let cwd = world.project;
  let file = "";
  for (const line of steps) {
    const [mark, rest] = [line[0], expand(line.slice(2))];
    const followsCommand = /^[$ ![]/.test(result.at(-1) ?? "#");
    result.push(...followsCommand ? [""] : [], line);
    if (mark === "+") file = world.write(path.resolve(cwd, rest), "");
    else if (mark === "|") fs.appendFileSync(file, `${rest}\n`);
    else if (mark === "#") continue;
    else if (mark !== "$" && mark !== "%") assert.fail(`a transcript line cannot start like this: ${line}`);
    else if (rest.startsWith("cd ")) cwd = path.resolve(cwd, rest.slice("cd ".length));
    else if (rest.startsWith("publish ")) publishJudge(world, ...rest.split(" ").slice(1));
    else if (rest.startsWith("wait ")) {
      world.env.ROCUP_TEST_NOW = String(+world.env.ROCUP_TEST_NOW + parseInt(rest.slice(5)) * DAY);
    } else {
      const outcome = await runCommand(world, rest, cwd);
      if (mark === "%") assert.equal(outcome.status, 0, `${line}\n${outcome.all}`);
      else result.push(...describeOutcome(outcome).map((text) => normalise(text, placeholders)));
    }
  }
  return result;
}

function runCommand(world, command: string, cwd: string) {
  const [, variables, args] = /^((?:\w+=\S* )*)rocup( [^'"|&;<>$]*)?$/.exec(command) ?? [];
  if (variables !== undefined) {
    const env = Object.fromEntries(variables.split(" ").filter(Boolean).map((each) => each.split(/=(.*)/, 2)));
    return world.run((args ?? "").split(" ").filter(Boolean), { env, cwd });
  }
  const rocup = world.write(
    path.join(world.base, "tools/rocup"),
    `#!/bin/sh\nexec ${ROCUP.map(shellQuote).join(" ")} "$@"\n`,
    0o755,
  );
  return world.exec(["sh", "-c", command], { cwd, env: { PATH: `${world.env.PATH}:${path.dirname(rocup)}` } });
}

function describeOutcome({ stdout, stderr, status, signal }): string[] {
  const linesOf = (text: string, mark: string) => [
    ...text === "" ? [] : text.replace(/\n$/, "").split("\n").map((line) => `${mark} ${line}`.trimEnd()),
    .../[^\n]$/.test(text) ? ["[no newline at the end]"] : [],
  ];
  return [...linesOf(stdout, " "), ...linesOf(stderr, "!"), ...status === 0 ? [] : [`[exit ${status ?? signal}]`]];
}

/** Sizes vary with the runtime's compressor and the length of the port, and a column of sizes is padded to fit. */
function normalise(line: string, placeholders: Placeholders): string {
  const longestFirst = Object.entries(placeholders).sort(([, a], [, b]) => b.length - a.length);
  return longestFirst.reduce((text, [name, value]) => text.replaceAll(value, name), line)
    .replace(/( {2,})?\b\d+(\.\d)? [kM]?B\b/g, (_, padding) => `${padding ? "  " : ""}[SIZE]`)
    .replace(/(\[TARGET\]-)[0-9a-f]{32}\b/, "$1[KEY]");
}
