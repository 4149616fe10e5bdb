/**
 * `deno task test` runs the format check, the linter and the type checker, then every test on Deno, and on Bun those
 * whose outcome can differ there. `deno task test:all` runs every test on both. So does naming paths, which are folders
 * or files under test/, for the tests that they hold. `--deno` or `--bun` runs them all on that runtime alone.
 * `deno task fuzz` and `deno task soak` run a part of the same tests for far longer, and
 * `deno task test packaging` those that build or pack the whole project again.
 */
import { spawn } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import type { Target } from "../src/base/target.ts";
import { TARGET } from "../test/support/server.ts";
import { walk } from "../test/support/walk.ts";
import { bundleForDeno, compileWithBun } from "./build.ts";
import { BUN, DENO, DIST, EXE, fail, ROOT, run, say } from "./tools.ts";

const TESTS = path.join(ROOT, "test");
/** Those in windows/ need Wine, which `deno task test:windows` sets up. */
const ALL = walk(TESTS).filter((file) => file.endsWith(".test.ts") && !file.startsWith("windows/"));

/**
 * Only src/host names a runtime, so the logic above it does the same on both, and Deno, which the release is built
 * with, tries it. Bun repeats the tests that lean on what a runtime itself does. Each pattern is a path under test/.
 */
const DIFFERS_ON_BUN = [
  // Bun takes Node's side of src/host, and has its own fetch, TLS, sockets and decompressors.
  "host",
  "net",
  "archive",
  // Which errors may be ignored rests on the codes that the runtime gives them.
  "base/expected_errors",
  // It has its own SQLite, which the locks also rest on, and its chmod drops the setgid bit.
  "cache/locks",
  "cache/tracker",
  "cache/shared_users",
  // Programs on Bun import the library. npm_package starts both runtimes itself, so once is enough for it.
  "end_to_end/library",
  // The executable installs and switches alone, becomes the compiler, and writes to terminals and closed pipes.
  "end_to_end/portable",
  "projects/run",
  "projects/exec",
  "projects/version_variable",
  "cli/output",
  // It starts children, is interrupted by each signal, and is killed at each step of an edit.
  "trials/trial",
  "trials/timeout",
  "end_to_end/interrupts",
  // What rocup does about a full disk, a refused rename or a running program rests on the runtime's error codes.
  "end_to_end/disk",
  "compilers/in_use",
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

/** `gc`, `test/gc/`, `gc/kept` and `test/gc/kept.test.ts` all name tests. */
function matching(name: string): string[] {
  const place = path.relative(TESTS, path.resolve(TESTS, name.replace(/^(\.[/\\])?test([/\\]|$)/, "")))
    .replaceAll(path.sep, "/");
  return ALL.filter((file) =>
    place === "" || file === place || file.startsWith(`${place}/`) || file.startsWith(`${place}.`)
  );
}

function filesAt(name: string): string[] {
  const files = matching(name);
  const folders = new Set(ALL.map((file) => file.split(/[/.]/)[0]));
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

/**
 * Deno loads rocup afresh for each file that it is given, which takes longer than most files' tests do. So it is given
 * one file for each folder, which imports the rest. End-to-end files are slow enough to be worth spreading over the cores.
 */
function groupForDeno(files: string[]): string[] {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "rocup-test-groups-"));
  process.on("exit", () => fs.rmSync(folder, { recursive: true, force: true }));
  const groups = Map.groupBy(files, (file) => file.split(file.startsWith("end_to_end/") ? "." : /[/.]/)[0] ?? "");
  return [...groups].map(([name, members]) => {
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

/** Both suites run at once, so each one's output is held back until it ends. */
function runSuite(title: string, [program = "", ...args]: string[], env: NodeJS.ProcessEnv): Promise<Result> {
  const child = spawn(program, args, { cwd: ROOT, env, stdio: ["ignore", "pipe", "pipe"] });
  const chunks: string[] = [];
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding("utf8").on("data", (text) => chunks.push(text));
  return new Promise((resolve) =>
    child.on("close", (status) => {
      // Deno starts each line with the path of a group's file, of which only the name says anything.
      const output = chunks.join("").replace(/\S*rocup-test-groups-\w+[/\\]([\w-]+)\.test\.ts/g, "$1");
      say(`\n=== ${title} ===\n${output}`);
      resolve({ ok: status === 0, output });
    })
  );
}

/** Deno ends with "12 passed | 0 failed | 1 ignored", and Bun with "12 pass", "1 skip" and "0 fail" on lines of their own. */
function total(results: Result[], words: string): number {
  return results.reduce((sum, { output }) => {
    const counts = [...output.matchAll(new RegExp(`(?:^ *|\\| )(\\d+) (?:${words})\\b`, "gm"))];
    return sum + Number(counts.at(-1)?.[1] ?? 0);
  }, 0);
}

const words = process.argv.slice(2);
const named = words.filter((word) => !["--deno", "--bun", "--all"].includes(word));
const onDeno = words.includes("--deno") || !words.includes("--bun");
const onBun = words.includes("--bun") || !words.includes("--deno");
const long = LONG_RUNS[named[0] ?? ""];
const isWhole = named.length === 0;
const files = long ? ALL.filter((file) => long.files.test(file)) : isWhole ? ALL : [...new Set(named.flatMap(filesAt))];
// This is worked out for every run, so that a renamed file cannot leave the list unnoticed.
const shortList = filesForBun();
const isShortOnBun = isWhole && onDeno && onBun && !words.includes("--all");
if (long) say(`To repeat this run: ROCUP_TEST_SEED=${seed}`);

if (isWhole) {
  run([DENO, "fmt", "--check"]);
  run([DENO, "lint"]);
  run([DENO, "check", "src/main.ts", "src/mod.ts", "test/compatibility/types.ts"]);
}

say(`Testing on ${[onDeno && "Deno", onBun && "Bun"].filter(Boolean).join(" and on ")}`);
if (isShortOnBun) say(`Bun runs ${shortList.length} of the ${ALL.length} files; \`deno task test:all\` runs them all`);
const executable = path.join(DIST, "test", `rocup${EXE}`);
const env = {
  ...process.env,
  ...long?.variables,
  NO_COLOR: "1",
  ROCUP_TEST_DENO_BUNDLE: bundleForDeno({ output: path.join(DIST, "test", "bundle") }),
};

// The scenarios that run once go to Bun, which starts programs sooner, but only if it is given every file.
const SECOND = { ROCUP_TEST_SECOND_RUNTIME: "1" };
const suites: Promise<Result>[] = [];
if (onDeno) {
  const command = [DENO, "test", "--allow-all", "--no-check", "--parallel", "--config=deno.json"];
  const role = onBun && !isShortOnBun ? SECOND : {};
  // Its tests start slower processes than Bun's, and would otherwise end last.
  const DENO_JOBS = String(os.availableParallelism() + 1);
  suites.push(runSuite("Deno", [...command, ...groupForDeno(files)], { ...env, ...role, DENO_JOBS }));
}
if (onBun) {
  // Naming the target leaves out the optimised build, which takes ten seconds: too long for a few tests.
  compileWithBun({ output: executable, target: isWhole || long ? undefined : TARGET as Target });
  const paths = (isShortOnBun ? shortList : files).map((file) => `./test/${file}`);
  // Deno's tests began before the executable was built, so they are not told of it, and start Bun on the source.
  const own = { ROCUP_TEST_BUN_BIN: executable, ...isShortOnBun && SECOND };
  suites.push(runSuite("Bun", [BUN, "test", "--parallel", "--no-isolate", ...paths], { ...env, ...own }));
}

const results = await Promise.all(suites);
const [passed, failed, skipped] = ["passed|pass", "failed|fail", "ignored|skip"].map((each) => total(results, each));
say(`${passed} passed, ${failed} failed, ${skipped} skipped`);
process.exit(results.every(({ ok }) => ok) ? 0 : 1);
