import assert from "node:assert/strict";
import { MID, NEW, walk } from "../support/world.ts";
import { onRunner, onRunnerInFullRun } from "./runner.ts";

const SETUP_ROC = [
  [{ version: "nightly-new-compiler" }, NEW],
  [{ version: "nightly", "nightly-tag": MID }, MID],
  [{ version: "0.1.0_RC1" }, "0.1.0_RC1"],
];

onRunnerInFullRun("setup-roc's inputs choose the compiler, with nothing checked out", async (runner, world) => {
  world.publish();
  world.server.release("0.1.0_RC1");
  for (const [inputs, tag] of SETUP_ROC) {
    const job = await runner.ok({ with: inputs });
    assert.deepEqual([await job.step("roc version"), job.commands], [tag, []]);
  }
});

onRunnerInFullRun("version overrules the pin, and a dead package is then only a warning", async (runner, world) => {
  world.publish();
  const { url, hash } = world.server.package("Platform");
  world.app({ roc: MID, pf: url, gone: world.server.package("Gone").url.replace("/Gone/", "/Moved/") });
  const job = await runner.ok({ with: { "nightly-tag": NEW } });
  assert.equal(await job.step("roc check main.roc"), `stand-in ${NEW}: [check] [main.roc]`);
  assert.deepEqual(world.server.take(/90da19f/), []);
  assert.ok(world.contents().includes(`packages/${hash}/main.roc`));
  assert.match(job.commands.join("\n"), /^::warning file=main\.roc,line=4::cannot fetch/);
});

onRunnerInFullRun("working-directory, token and cache: false are obeyed", async (runner, world) => {
  world.publish();
  world.write(".roc-version", NEW);
  world.write("my app/.roc-version", MID);
  const job = await runner.ok({ with: { "working-directory": "my app", token: "mine", cache: "false" } });
  job.end();
  assert.deepEqual([await job.step("roc version"), job.outputs["cache-hit"], runner.saved.size], [MID, "false", 0]);
  assert.deepEqual(world.server.requests.flatMap(({ headers }) => headers.authorization ?? []), ["Bearer mine"]);
});

onRunnerInFullRun("with no project and no input, stable is installed with a warning", async (runner, world) => {
  world.publish();
  const job = await runner.ok({ github: { server_url: "https://git.example.com" } });
  assert.equal(await job.step("roc version"), "0.1.0");
  assert.match(job.commands.join("\n"), /^::warning::there is no Roc project.*actions\/checkout/);
  // Another GitHub's token stays at home.
  assert.deepEqual(world.server.requests.filter(({ headers }) => headers.authorization), []);
});

onRunner("an input is only ever data", async (runner, world) => {
  const text = '"; touch ran; $(touch ran)\n::add-mask::roc';
  for (const name of ["version", "nightly-tag", "working-directory"]) {
    const { failed, commands } = await runner.job({ with: { [name]: text } });
    assert.deepEqual([failed, commands.length], [true, 1]);
    assert.match(commands[0], /^::error::.*(is not a version|there is no folder)/);
  }
  assert.deepEqual(walk(world.base).filter((file) => /(^|\/)ran$/.test(file)), []);
});
