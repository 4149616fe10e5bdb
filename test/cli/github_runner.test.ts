/** Under GitHub Actions, the runner obeys rocup's own annotations and none of a project's text. */
import assert from "node:assert/strict";
import { annotation } from "../../src/cli/show/annotation.ts";
import { commandsIn } from "../action/runner.ts";
import { judged, publishJudges } from "../support/judging.ts";
import { notQuadratic } from "../support/properties.ts";
import { MID, NEW, scenario } from "../support/world.ts";

const ON_RUNNER = { env: { GITHUB_ACTIONS: "true" } };
const SOURCE = "::warning::one\n \t\u00a0::add-mask::two\nx = 1 ##[error]three\nlast\r::notice::four\n";

/** The runner reads the two streams separately. */
const obeyed = ({ stdout, stderr }) => [...commandsIn(stdout), ...commandsIn(stderr)];

function failingProject(world) {
  publishJudges(world, [MID, NEW]);
  world.write("source", SOURCE);
  judged(world, "main.roc", { entries: { roc: MID }, check: `cat ${world.project}/source; exit 1` });
}

scenario("source lines that the compiler quotes are shown, and only the annotation is obeyed", async (world) => {
  failingProject(world);
  for (const line of ["check", "test", "check --json"]) {
    const result = await world.run(line, ON_RUNNER);
    assert.deepEqual(obeyed(result).map((command) => command.split(",")[0]), ["::error file=main.roc"], line);
  }
  assert.match(
    (await world.run("check", ON_RUNNER)).stdout,
    /^\\::warning::one\n.*\\::add-mask::two\n.*##\\\[error\]/m,
  );
});

scenario("JSON keeps its exact value on a runner", async (world) => {
  failingProject(world);
  assert.equal(JSON.parse((await world.run("check --json", ON_RUNNER)).stdout)[0].output, SOURCE);
});

scenario("output is not escaped when there is no runner", async (world) => {
  failingProject(world);
  assert.match((await world.run("check")).stdout, /^::warning::one\n.*\nx = 1 ##\[error\]three$/m);
});

scenario("no command lets the runner obey a file's name or a header's text", async (world) => {
  publishJudges(world, [MID, NEW]);
  judged(world, "::warning::a.roc", { entries: { roc: MID } });
  judged(world, "##[error]b.roc", { entries: { roc: NEW } });
  for (const line of ["tree", "tree --json", "check", "pin --check", "upgrade --dry-run", "cache list"]) {
    const result = await world.run(line, ON_RUNNER);
    assert.deepEqual(obeyed(result), [], line);
    assert.match(result.all, /a\.roc|b\.roc/, line);
  }
  world.app({ dep: "##[error]missing.roc" }, "c.roc");
  const synced = await world.run("sync", ON_RUNNER);
  assert.deepEqual([obeyed(synced), synced.stderr.includes("missing.roc")], [[], true]);
});

scenario("the output that a failed proof quotes is not obeyed", async (world) => {
  failingProject(world);
  assert.deepEqual(obeyed(await world.fails("upgrade --prove", /warning::one/, ON_RUNNER)), []);
});

scenario("what bisect's command prints is not obeyed, and commands are obeyed again afterwards", async (world) => {
  failingProject(world);
  const command = ["sh", "-c", `cat source >&2; printf unfinished >&2; roc version | grep -q ${MID}`];
  const { stdout, stderr } = await world.ok(["bisect", "--good", MID, "--bad", NEW, "--", ...command], ON_RUNNER);
  assert.ok(stderr.includes(SOURCE));
  assert.deepEqual(obeyed({ stdout, stderr: `${stderr}::notice::next\n` }), ["::notice::next"]);
});

notQuadratic(import.meta, "the annotation of a failure", (text) => {
  const output = `── ✗ ${"─ ".repeat(text.length / 2)}\n── ✗ ${text}\n`;
  const line = annotation({ cwd: "/app", env: {} }, "check", { file: "/app/main.roc", status: "failed", output });
  assert.ok(line.startsWith("::error file=main.roc,title="));
});
