/**
 * `deno task test` runs the format check, the linter and the type checker, then every test on Deno, and on Bun those
 * whose outcome can differ there. `deno task test:all` runs every test on both. So does naming paths, which are folders
 * or files under test/, for the tests that they hold. `--deno` or `--bun` runs them all on that runtime alone.
 * `deno task fuzz` and `deno task soak` run a part of the same tests for far longer, and
 * `deno task test packaging` those that build or pack the whole project again.
 *
 * `--filter TEXT` runs only the tests whose names contain the text, `--watch` repeats the run whenever a file is saved,
 * and `--update` records the transcripts' output again.
 */
import { spawn } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import readline from "node:readline";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { errorMessage } from "../src/system/base/errors.ts";
import type { Target } from "../src/system/base/target.ts";
import { TARGET } from "../test/support/server.ts";
import { walk } from "../test/support/walk.ts";
import { bundleForDeno, compileWithBun } from "./build.ts";
import { BUN, DENO, DIST, EXE, fail, ROOT, run, say } from "./tools.ts";
import { repeatOnChange } from "./watch.ts";

const TESTS = path.join(ROOT, "test");
/** Those in windows/ need Wine, which `deno task test:windows` sets up. */
const ALL = walk(TESTS).filter((file) => file.endsWith(".test.ts") && !file.startsWith("windows/"));

/**
 * Only src/system/host names a runtime, so the logic above it does the same on both, and Deno, which the release is built
 * with, tries it. Bun repeats the tests that lean on what a runtime itself does. Each pattern is a path under test/.
 */
const DIFFERS_ON_BUN = [
  // Bun takes Node's side of src/system/host, and has its own fetch, TLS, sockets and decompressors.
  "system/host",
  "net/causes",
  "net/certificates",
  "net/proxy",
  "net/responses",
  "net/resume",
  "net/signed_address",
  "net/silent_connections",
  "net/socks",
  "system/archive",
  // Which errors may be ignored rests on the codes that the runtime gives them.
  "system/base/expected_errors",
  // It has its own SQLite, which the locks also rest on, and its chmod drops the setgid bit.
  "core/cache/locks",
  "core/cache/tracker",
  "core/cache/shared_users",
  // Programs on Bun import the library. npm_package starts both runtimes itself, so once is enough for it.
  "end_to_end/library",
  // The executable installs and switches alone, becomes the compiler, and writes to terminals and closed pipes.
  "end_to_end/portable",
  "features/run/run",
  "features/run/exec",
  "core/workspace/version_variable",
  "cli/output",
  // It starts children, is interrupted by each signal, and is killed at each step of an edit.
  "core/trials/trial",
  "core/trials/timeout",
  "end_to_end/interrupts",
  // What rocup does about a full disk, a refused rename or a running program rests on the runtime's error codes.
  "end_to_end/disk",
  "core/compilers/in_use",
];

const seed = process.env.ROCUP_TEST_SEED ?? String(Date.now() % 2 ** 31);
const LONG_RUNS: Record<string, { files: RegExp; variables: Record<string, string> }> = {
  fuzz: {
    files: /\.property\.test\.ts$/,
    variables: { ROCUP_TEST_RUNS: process.env.ROCUP_TEST_RUNS ?? "50000", ROCUP_TEST_SEED: seed },
  },
  packaging: { files: /^end_to_end\/(distribution|npm_package)\./, variables: { ROCUP_TEST_PACKAGING: "1" } },
  soak: {
    files: /^end_to_end\/(crash|interrupts|stress|limits)\./,
    variables: { ROCUP_TEST_KILLS: "500", ROCUP_TEST_ROUNDS: "20", ROCUP_TEST_SEED: seed },
  },
};

/** `test/features/gc/`, `gc`, `gc/kept` and `features/gc/kept.test.ts` all name tests. The layer may be left out. */
function matching(name: string): string[] {
  const place = path.relative(TESTS, path.resolve(TESTS, name.replace(/^(\.[/\\])?test([/\\]|$)/, "")))
    .replaceAll(path.sep, "/");
  const isAtPlace = (file: string): boolean =>
    place === "" || file === place || file.startsWith(`${place}/`) || file.startsWith(`${place}.`);
  return ALL.filter((file) => isAtPlace(file) || isAtPlace(withoutLayer(file)));
}

function withoutLayer(file: string): string {
  return file.replace(/^(features|core|system)\//, "");
}

function filesAt(name: string): string[] {
  const files = matching(name);
  const folders = new Set(ALL.map((file) => withoutLayer(file).split(/[/.]/)[0]));
  return files.length > 0 ? files : fail(`there are no tests at ${name}; try one of: ${[...folders].join(", ")}`, 2);
}

/** Of the two builds under test only Bun's is an executable, so a file with a scenario that needs one is always here. */
function filesForBun(): string[] {
  const stale = DIFFERS_ON_BUN.filter((name) => matching(name).length === 0);
  if (stale.length > 0) fail(`DIFFERS_ON_BUN in scripts/test.ts names no tests with: ${stale.join(", ")}`, 2);
  const listed = DIFFERS_ON_BUN.flatMap(matching);
  const needsExecutable = (file: string) => fs.readFileSync(path.join(TESTS, file), "utf8").includes('"executable"');
  return ALL.filter((file) => listed.includes(file) || needsExecutable(file));
}

/** These start first, so that no core is idle while one of them finishes at the end of the run. */
const SLOWEST_FOLDERS = ["action", "compatibility", "dependencies", "launcher", "net", "setup", "trials"];

/**
 * Deno loads rocup afresh for each file that it is given, which takes longer than most files' tests do. So it is given
 * one file for each folder, which imports the rest. End-to-end files are slow enough to be worth spreading over the cores.
 */
function groupForDeno(files: string[]): string[] {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "rocup-test-groups-"));
  process.on("exit", () => fs.rmSync(folder, { recursive: true, force: true }));
  const groups = Map.groupBy(
    files,
    (file) => withoutLayer(file).split(file.startsWith("end_to_end/") ? "." : /[/.]/)[0] ?? "",
  );
  const isSlow = ([name]: [string, unknown]): number => Number(SLOWEST_FOLDERS.includes(name));
  return [...groups].sort((a, b) => isSlow(b) - isSlow(a)).map(([name, members]) => {
    const entry = path.join(folder, `${name.replace("/", "-")}.test.ts`);
    const imports = members.map((file) => `import ${JSON.stringify(pathToFileURL(path.join(TESTS, file)))};\n`);
    fs.writeFileSync(entry, imports.join(""));
    return entry;
  });
}

interface Result {
  ok: boolean;
  output: string;
}

/** Prints each line as it arrives. Both suites can run at once, so then each line starts with its runtime's name. */
function runSuite(runtime: string, [program = "", ...args]: string[], env: NodeJS.ProcessEnv): Promise<Result> {
  const child = spawn(program, args, { cwd: ROOT, env, stdio: ["ignore", "pipe", "pipe"] });
  const lines: string[] = [];
  for (const input of [child.stdout, child.stderr]) {
    readline.createInterface({ input }).on("line", (text) => {
      // Deno starts each line with the path of a group's file, of which only the name says anything.
      const line = text.replace(/\S*rocup-test-groups-\w+[/\\]([\w-]+)\.test\.ts/g, "$1");
      lines.push(line);
      say(onDeno && onBun ? `${runtime.padEnd(4)} | ${line}` : line);
    });
  }
  return new Promise((resolve) => child.on("close", (code) => resolve({ ok: code === 0, output: lines.join("\n") })));
}

function parseCommandLine(): { flags: Partial<Record<string, boolean>>; filter?: string; named: string[] } {
  const flag = { type: "boolean" } as const;
  const options = { deno: flag, bun: flag, all: flag, watch: flag, update: flag, filter: { type: "string" } } as const;
  try {
    const { values: { filter, ...flags }, positionals } = parseArgs({ options, allowPositionals: true });
    return { flags, filter, named: positionals };
  } catch (error) {
    return fail(`${errorMessage(error)}\nThe options are --${Object.keys(options).join(", --")}`, 2);
  }
}

/** Deno ends with "12 passed | 0 failed | 1 ignored", and Bun with "12 pass", "1 skip" and "0 fail" on lines of their own. */
function total(results: Result[], words: string): number {
  return results.reduce((sum, { output }) => {
    const counts = [...output.matchAll(new RegExp(`(?:^ *|\\| )(\\d+) (?:${words})\\b`, "gm"))];
    return sum + Number(counts.at(-1)?.[1] ?? 0);
  }, 0);
}

const { flags, filter, named } = parseCommandLine();
if (flags.watch) await repeatOnChange(process.argv.slice(1).filter((argument) => argument !== "--watch"));
const onDeno = flags.deno || !flags.bun;
const onBun = flags.bun || !flags.deno;
const long = LONG_RUNS[named[0] ?? ""];
const isWhole = named.length === 0;
const files = long ? ALL.filter((file) => long.files.test(file)) : isWhole ? ALL : [...new Set(named.flatMap(filesAt))];
// This is worked out for every run, so that a renamed file cannot leave the list unnoticed.
const shortList = filesForBun();
const isShortRun = isWhole && onDeno && onBun && !flags.all;
if (long) say(`To repeat this run: ROCUP_TEST_SEED=${seed}`);

if (isWhole && filter === undefined) {
  run([DENO, "fmt", "--check"]);
  run([DENO, "lint"]);
  run([DENO, "check", "src/main.ts", "src/mod.ts", "test/compatibility/types.ts"]);
}

say(`Testing on ${[onDeno && "Deno", onBun && "Bun"].filter(Boolean).join(" and on ")}`);
if (isShortRun) say(`Bun runs ${shortList.length} of the ${ALL.length} files; \`deno task test:all\` runs them all`);
const executable = path.join(DIST, "test", `rocup${EXE}`);
const env = {
  ...process.env,
  ...long?.variables,
  ...flags.update && { ROCUP_TEST_UPDATE: "1" },
  ...isShortRun && filter === undefined && { ROCUP_TEST_SHORT: "1" },
  NO_COLOR: "1",
  ROCUP_TEST_DENO_BUNDLE: bundleForDeno({ output: path.join(DIST, "test", "bundle") }),
};

// The scenarios that run once go to Bun, which starts programs sooner, but only if it is given every file.
const SECOND = { ROCUP_TEST_SECOND_RUNTIME: "1" };
const suites: Promise<Result>[] = [];
if (onDeno) {
  const command = [DENO, "test", "--allow-all", "--no-check", "--parallel", "--config=deno.json"];
  const role = onBun && !isShortRun ? SECOND : {};
  // Its tests start slower processes than Bun's, and would otherwise end last.
  const DENO_JOBS = String(os.availableParallelism() + 1);
  const byName = filter === undefined ? [] : [`--filter=${filter}`];
  suites.push(runSuite("Deno", [...command, ...byName, ...groupForDeno(files)], { ...env, ...role, DENO_JOBS }));
}
if (onBun) {
  // Naming the target leaves out the optimised build, which takes ten seconds: too long unless Bun runs every test.
  const isOptimised = (isWhole && !filter && !isShortRun) || long;
  compileWithBun({ output: executable, target: isOptimised ? undefined : TARGET as Target });
  const paths = (isShortRun ? shortList : files).map((file) => `./test/${file}`);
  // Deno's tests began before the executable was built, so they are not told of it, and start Bun on the source.
  const own = { ROCUP_TEST_BUN_BIN: executable, ...isShortRun && SECOND };
  // Bun takes a pattern, and by default fails when only Deno has a test of that name.
  const byName = filter === undefined ? [] : [`--test-name-pattern=${RegExp.escape(filter)}`, "--pass-with-no-tests"];
  suites.push(runSuite("Bun", [BUN, "test", "--parallel", "--no-isolate", ...byName, ...paths], { ...env, ...own }));
}

const results = await Promise.all(suites);
const [passed, failed, skipped] = ["passed|pass", "failed|fail", "ignored|skip"].map((each) => total(results, each));
if (filter !== undefined && passed + failed + skipped === 0) fail(`no test has \`${filter}\` in its name`, 2);
say(`${passed} passed, ${failed} failed, ${skipped} skipped`);
process.exit(results.every(({ ok }) => ok) ? 0 : 1);
