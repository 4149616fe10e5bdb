/** `deno task test:windows`: runs the Windows builds of both runtimes under Wine, driven by test/windows/. */
import { spawnSync } from "node:child_process";
import path from "node:path";
import { parseArgs } from "node:util";
import { DENO, fail, ROOT, say } from "./tools.ts";
import { preparePowerShell } from "./wine/powershell.ts";
import { buildPrograms, PROGRAMS } from "./wine/programs.ts";
import { inWineRoot, prepareWineRoot } from "./wine/root.ts";

const RUNTIMES = ["deno", "bun"];
const { values, positionals } = parseArgs({
  options: {
    runtime: { type: "string", multiple: true, default: process.env.ROCUP_TEST_BIN ? ["deno"] : RUNTIMES },
    filter: { type: "string" },
  },
  allowPositionals: true,
});
if (!values.runtime.every((name) => RUNTIMES.includes(name))) fail("--runtime is deno or bun", 2);
if (process.env.ROCUP_TEST_BIN && !values.runtime.includes("deno")) fail("ROCUP_TEST_BIN is a build for Deno", 2);
const files = positionals.length > 0 ? positionals : ["test/windows"];
const filter = values.filter === undefined ? [] : ["--filter", values.filter];

const powershell = path.join(PROGRAMS, "powershell");
prepareWineRoot();
buildPrograms(values.runtime);
preparePowerShell(powershell);

const failed = values.runtime.filter((runtime) => {
  say(`\n=== ${runtime} for Windows, under Wine ===`);
  const session = ["sh", path.join(ROOT, "scripts", "wine", "session.sh"), powershell];
  const tests = [DENO, "test", "--allow-all", "--no-check", ...filter, ...files];
  const variables = [
    `ROCUP_TEST_WINE=${runtime}`,
    `ROCUP_TEST_STAND_IN=${path.join(PROGRAMS, "roc.exe")}`,
    "NO_COLOR=1",
    "DENO_NO_UPDATE_CHECK=1",
  ];
  const [program = "", ...args] = inWineRoot([...variables, ...session, ...tests]);
  return spawnSync(program, args, { stdio: "inherit" }).status !== 0;
});
if (failed.length > 0) fail(`the tests failed on ${failed.join(" and ")}`);
