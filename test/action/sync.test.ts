import assert from "node:assert/strict";
import { MID, NEW, OLD, walk } from "../support/world.ts";
import { onRunner, onRunnerInFullRun, WORKFLOW_TOKEN } from "./runner.ts";

const on = (day: string) => ({ env: { ROCUP_TEST_NOW: String(Date.parse(day) / 1000) } });

/** The files of the compilers and packages that were saved last. */
function lastSaved(runner, world): string[] {
  return walk([...runner.saved.values()].findLast((copies) => copies.has(world.cache)).get(world.cache));
}

onRunner("a cold job gets all that the project needs, and a warm one makes no request", async (runner, world) => {
  world.publish();
  const platform = world.server.package("Platform", { json: world.server.package("Json").url });
  world.write(".roc-version", MID);
  world.app({ pf: platform.url }, "examples/hello.roc");

  const cold = await runner.ok();
  assert.deepEqual([cold.outputs.version, cold.outputs["cache-hit"], cold.commands], [MID, "false", []]);
  assert.equal(await cold.step(`roc version; '${cold.outputs.path}' version`), `${MID}\n${MID}`);
  const tokens = world.server.requests.flatMap(({ path, headers }) => headers.authorization ? [path] : []);
  assert.deepEqual(tokens, [`/repos/roc-lang/nightlies/releases/tags/${MID}`]);
  assert.ok(!JSON.stringify([cold.env, cold.log]).includes(WORKFLOW_TOKEN));
  assert.ok(world.server.take().some((path) => path.startsWith("/dist/")));

  world.write("examples/hello.roc", `${world.read("examples/hello.roc")}\nanswer = 42\n`);
  const warm = await runner.ok();
  assert.deepEqual(warm.outputs, { ...cold.outputs, "cache-hit": "true" });
  assert.equal(await warm.step("rocup sync --offline --quiet; roc version"), MID);
  assert.deepEqual(world.server.take(), []);
});

onRunnerInFullRun("a moved pin reuses the packages, and the old compiler is not saved again", async (runner, world) => {
  world.publish();
  const { url, hash } = world.server.package("Platform");
  world.app({ pf: url, roc: MID });
  await runner.ok();
  world.server.take();
  world.app({ pf: url, roc: NEW });
  assert.equal(await (await runner.ok()).step("roc version"), NEW);
  assert.deepEqual(world.server.take(/Platform/), []);
  const saved = lastSaved(runner, world);
  assert.equal(saved.filter((file) => file.endsWith("lib/version")).length, 1);
  assert.ok(saved.includes(`packages/${hash}/main.roc`));
});

onRunnerInFullRun("a channel in .roc-version moves on, within the day and after it", async (runner, world) => {
  world.write(".roc-version", "nightly");
  for (const [tag, day] of [[OLD, "2026-09-01"], [MID, "2026-09-01"], [NEW, "2026-09-02"]]) {
    world.server.release(tag);
    assert.equal(await (await runner.ok(on(day))).step("roc version"), tag);
  }
  assert.ok(lastSaved(runner, world).includes("compiler/db56022"));
});

onRunnerInFullRun(
  "a channel that cannot be looked up falls back on the cache, with a warning",
  async (runner, world) => {
    world.publish();
    world.write(".roc-version", "nightly");
    await runner.ok();
    world.server.intercept = (_, response) => response.writeHead(503).end();
    const job = await runner.ok();
    assert.equal(job.outputs.version, NEW);
    assert.match(job.commands.join("\n"), /^::warning::cannot install nightly: .*503/);
  },
);

onRunnerInFullRun("with no pin, roc is what sync chose, and is not held to an older cache", async (runner, world) => {
  world.publish();
  world.app({});
  assert.equal(await (await runner.ok(on("2026-09-01"))).step("roc version"), "0.1.0");
  world.server.release("0.2.0");
  assert.equal(await (await runner.ok(on("2026-09-02"))).step("roc version"), "0.2.0");
});

onRunnerInFullRun("roots that pin different compilers each get their own", async (runner, world) => {
  world.publish();
  world.app({ roc: NEW }, "examples/a.roc");
  world.app({ roc: NEW }, "examples/b.roc");
  world.app({ roc: MID }, "legacy/main.roc");
  const job = await runner.ok();
  assert.equal(job.outputs.version, NEW);
  assert.equal(
    await job.step("roc version; roc check legacy/main.roc; cd legacy; roc version"),
    `${NEW}\nstand-in ${MID}: [check] [legacy/main.roc]\n${MID}`,
  );
});

onRunnerInFullRun(
  "the compiler's artifacts are saved when the job ends, and restored for the next",
  async (runner, world) => {
    world.publish();
    world.write(".roc-version", NEW);
    const first = await runner.ok();
    await first.step('mkdir -p "$ROC_CACHE_DIR"; echo built >"$ROC_CACHE_DIR/module"');
    first.end();
    assert.equal(await (await runner.ok()).step('cat "$ROC_CACHE_DIR/module"'), "built");
  },
);

onRunner("each failure is annotated with its file and line, and nothing is saved", async (runner, world) => {
  world.publish();
  const { url } = world.server.package("Gone");
  world.write(".roc-version", "# The compiler\n9.9.9\n");
  world.app({ gone: url.replace("/Gone/", "/Moved/") }, "my examples, 100%/a.roc");
  const { failed, commands } = await runner.job();
  assert.ok(failed);
  assert.equal(commands.length, 2);
  assert.match(commands[0], /^::error file=\.roc-version,line=2::cannot install 9\.9\.9: .*%0Ahint: /);
  assert.match(commands[1], /^::error file=my examples%2C 100%25\/a\.roc,line=2::cannot fetch .*404/);
  assert.deepEqual([...runner.saved.keys()].filter((key) => !key.startsWith("rocup-program")), []);
});

onRunner("a project's text reaches neither the shell nor the runner as a command", async (runner, world) => {
  const folder = "$(touch ran)\n::add-mask::roc";
  world.write(`${folder}/.roc-version`, "`touch ran`;##[add-mask]roc");
  const { failed, commands } = await runner.job();
  assert.ok(failed);
  assert.equal(commands.length, 1);
  assert.match(commands[0], /^::error file=\$\(touch ran\).*line=1::/);
  assert.deepEqual(walk(world.base).filter((file) => /(^|\/)ran$/.test(file)), []);
});
