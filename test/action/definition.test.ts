import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { stringify } from "yaml";
import { actionlint, WITH_ACTIONLINT } from "../support/actionlint.ts";
import { findTool, ROOT, scenario } from "../support/world.ts";
import { ACTION } from "./runner.ts";

const FOLDER = path.join(ROOT, "action");

/** actionlint reads only workflows, so the action is put to it as one that can be called. */
function lint(world, { inputs, outputs, runs: { steps } }): Promise<string[]> {
  const each = (entries, change) => Object.fromEntries(Object.entries(entries).map(([name, it]) => [name, change(it)]));
  const workflow = {
    on: { workflow_call: { inputs: each(inputs, (input) => ({ ...input, type: "string" })) } },
    jobs: { action: { "runs-on": "ubuntu-latest", outputs: each(outputs, ({ value }) => value), steps } },
  };
  return actionlint(world, { "action.yml": stringify(workflow) });
}

scenario("action.yml is clean under actionlint", async (world) => {
  const withTypo = JSON.parse(JSON.stringify(ACTION).replace("inputs.cache", "inputs.cash"));
  assert.match((await lint(world, withTypo)).join(), /cash/);
  assert.deepEqual(await lint(world, ACTION), []);
}, WITH_ACTIONLINT);

test("no input is required, and no expression is pasted into a command line", () => {
  assert.deepEqual(Object.values(ACTION.inputs).filter(({ required }) => required), []);
  assert.deepEqual(ACTION.runs.steps.filter(({ run }) => run?.includes("${{")), []);
});

scenario("the action's scripts are clean under shellcheck", async (world) => {
  const scripts = fs.readdirSync(FOLDER).filter((name) => name.endsWith(".sh")).map((name) => `action/${name}`);
  const { status, all } = await world.exec([findTool("shellcheck"), "--external-sources", ...scripts], { cwd: ROOT });
  assert.equal(status, 0, all);
}, { needs: ["shellcheck"], once: true });

scenario("an annotation names a file on Windows with forward slashes", async (world) => {
  const { stdout } = await world.exec(["awk", "-f", path.join(FOLDER, "annotate.awk")], {
    env: { GITHUB_WORKSPACE: "D:\\a\\app" },
    stdin: "Downloading\nerror: D:\\a\\app\\examples\\hello.roc:3: a mistake\r\n",
  });
  assert.match(stdout, /^::error file=examples\/hello\.roc,line=3::.*a mistake%0D\n$/);
}, { needs: ["awk"], once: true });
