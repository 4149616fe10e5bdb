import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { TARGETS } from "../src/base/target.ts";
import { actionlint } from "./support/actionlint.ts";
import { ROOT, scenario } from "./support/world.ts";

const FOLDER = path.join(ROOT, ".github", "workflows");
const read = (name) => fs.readFileSync(path.join(FOLDER, name), "utf8");

scenario("the workflows are clean under actionlint", async () => {
  assert.match(
    (await actionlint("typo.yml", read("release.yml").replace("needs: test", "needs: tset"))).join(),
    /tset/,
  );
  for (const name of fs.readdirSync(FOLDER).filter((each) => each.endsWith(".yml"))) {
    assert.deepEqual(await actionlint(name, read(name)), []);
  }
}, { once: true });

scenario("the manual's workflows are clean too", async () => {
  for (const page of ["checking.md", "ci.md", "upgrading.md"]) {
    const [, workflow] = /```yaml\n([^]*?)```/.exec(fs.readFileSync(path.join(ROOT, "docs", page), "utf8"));
    assert.deepEqual(await actionlint(page, workflow), []);
  }
}, { once: true });

test("the workflow runs every test on both runtimes", () => {
  const tasks = (file, key) => JSON.parse(fs.readFileSync(path.join(ROOT, file), "utf8"))[key];
  assert.match(read("test.yml"), /^ +- run: npm run test:all$/m);
  assert.equal(tasks("package.json", "scripts")["test:all"], "deno task test:all");
  assert.match(tasks("deno.json", "tasks")["test:all"], /scripts\/test\.ts --all$/);
});

test("every target's release file is tried on a runner", () => {
  const tried = [...read("test.yml").matchAll(/\{ target: (\w+), os:/g)].map(([, target]) => target);
  assert.deepEqual(tried.sort(), [...TARGETS].sort());
});

// The workflows use curl only on loopback, so they need no proxy settings. curl accepts -q only as its first argument.
test("curl in the workflows ignores the runner's .curlrc", () => {
  const calls = fs.readdirSync(FOLDER).flatMap((name) => read(name).match(/\b(curl|wget)\b.*/g) ?? []);
  assert.ok(calls.length > 0);
  for (const call of calls) assert.match(call, /^curl(\.exe)? -q /);
});
