/**
 * `deno task test`: the format check, the linter, the type checker, and every test on both runtimes.
 * `deno task fuzz` and `deno task soak` run a part of the same tests for far longer.
 */
import { spawn } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { bundleForDeno, compileWithBun } from "./build.ts";
import { BUN, DENO, DIST, EXE, ROOT, run, say } from "./tools.ts";

const seed = process.env.ROCUP_TEST_SEED ?? String(Date.now() % 2 ** 31);
const LONG_RUNS: Record<string, { files: string[]; variables: Record<string, string> }> = {
  fuzz: {
    files: ["test/properties.test.ts"],
    variables: { ROCUP_TEST_RUNS: process.env.ROCUP_TEST_RUNS ?? "50000", ROCUP_TEST_SEED: seed },
  },
  soak: {
    files: ["test/crash.test.ts", "test/stress.test.ts", "test/limits.test.ts"],
    variables: { ROCUP_TEST_KILLS: "500", ROCUP_TEST_ROUNDS: "20", ROCUP_TEST_SEED: seed },
  },
};

const named = process.argv.slice(2);
const long = LONG_RUNS[named[0] ?? ""];
const all = fs.readdirSync(path.join(ROOT, "test"), { recursive: true, encoding: "utf8" }).filter((name) =>
  name.endsWith(".test.ts")
);
const files = (long?.files ?? (named.length > 0 ? named : all.map((name) => `test/${name}`))).map((file) =>
  `./${file}`
);
if (long) say(`To repeat this run: ROCUP_TEST_SEED=${seed}`);

if (named.length === 0) {
  run([DENO, "fmt", "--check"]);
  run([DENO, "lint"]);
  run([DENO, "check", "src/main.ts", "src/mod.ts", "test/compatibility/types.ts"]);
}

const executable = path.join(DIST, "test", `rocup${EXE}`);
compileWithBun({ output: executable });
const env = {
  ...process.env,
  ...long?.variables,
  NO_COLOR: "1",
  ROCUP_TEST_BUN_BIN: executable,
  ROCUP_TEST_DENO_BUNDLE: bundleForDeno({ output: path.join(DIST, "test", "bundle") }),
};

/** Both suites run at once, so each one's output is held back until it ends. */
function runSuite(title: string, [program = "", ...args]: string[]): Promise<{ ok: boolean; output: string }> {
  const child = spawn(program, [...args, ...files], { cwd: ROOT, env, stdio: ["ignore", "pipe", "pipe"] });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding("utf8").on("data", (text) => output += text);
  return new Promise((resolve) =>
    child.on("close", (status) => {
      say(`\n=== ${title} ===\n${output}`);
      resolve({ ok: status === 0, output });
    })
  );
}

say("Testing on Deno and on Bun; this takes a few minutes");
const results = await Promise.all([
  runSuite("Deno", [DENO, "test", "--allow-all", "--no-check", "--parallel"]),
  runSuite("Bun", [BUN, "test"]),
]);

// Deno ends with "12 passed | 0 failed | 1 ignored", and Bun with "12 pass", "1 skip" and "0 fail" on lines of their own.
const total = (words: string): number =>
  results.reduce((sum, { output }) => {
    const counts = [...output.matchAll(new RegExp(`(?:^ *|\\| )(\\d+) (?:${words})\\b`, "gm"))];
    return sum + Number(counts.at(-1)?.[1] ?? 0);
  }, 0);
say(`${total("passed|pass")} passed, ${total("failed|fail")} failed, ${total("ignored|skip")} skipped`);
process.exit(results.every(({ ok }) => ok) ? 0 : 1);
