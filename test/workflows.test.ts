import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { parse } from "yaml";
import { TARGETS } from "../src/system/base/target.ts";
import { actionlint, WITH_ACTIONLINT } from "./support/actionlint.ts";
import { tar } from "./support/archives.ts";
import { ROOT, scenario } from "./support/world.ts";

const FOLDER = path.join(ROOT, ".github", "workflows");
const read = (name) => fs.readFileSync(path.join(FOLDER, name), "utf8");

scenario("the workflows are clean under actionlint", async (world) => {
  const withTypo = read("release.yml").replace("needs: test", "needs: tset");
  assert.match((await actionlint(world, { "typo.yml": withTypo })).join(), /tset/);
  const names = fs.readdirSync(FOLDER).filter((name) => name.endsWith(".yml"));
  assert.deepEqual(await actionlint(world, Object.fromEntries(names.map((name) => [name, read(name)]))), []);
}, WITH_ACTIONLINT);

scenario("the manual's workflows are clean too", async (world) => {
  for (const page of ["checking.md", "ci.md", "upgrading.md"]) {
    const [, workflow] = /```yaml\n([^]*?)```/.exec(fs.readFileSync(path.join(ROOT, "docs", page), "utf8"));
    assert.deepEqual(await actionlint(world, { [`${page}.yml`]: workflow }), []);
  }
}, WITH_ACTIONLINT);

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

scenario("an invalid signature on the Apple Silicon build stops a release", async (world) => {
  const release = parse(read("release.yml")).jobs;
  assert.equal(release.publish.needs, "test");
  assert.equal(release.test.uses, "./.github/workflows/test.yml");
  const job = parse(read("test.yml")).jobs.try;
  const step = job.steps.find(({ run }) => run?.includes("codesign"));
  assert.ok(step, "no step runs codesign");
  assert.equal(step.if, "matrix.target == 'macos_apple_silicon'");
  assert.match(job.strategy.matrix.include.find(({ target }) => target === "macos_apple_silicon").os, /^macos-/);
  for (const each of [step, job, release.test]) assert.equal(each["continue-on-error"], undefined);
  for (const each of [job, release.test, release.publish]) assert.equal(each.if, undefined);

  // codesign exists only on macOS. This stand-in accepts a file that contains the word "signed".
  const codesign = '#!/bin/sh\n[ "$1" = --verify ] || exit 2\nfor file; do :; done\ngrep -q signed "$file"\n';
  world.write(path.join(world.bin, "codesign"), codesign, 0o755);
  const ARCHIVE = job.env.ARCHIVE.replace("${{ matrix.target }}", "macos_apple_silicon");
  for (const [body, expected] of [["signed", 0], ["damaged", 1]]) {
    world.write("dist/release/rocup-macos_apple_silicon.tar.gz", gzipSync(tar([{ name: "rocup", body }])));
    const { status, all } = await world.exec(["bash", "-eo", "pipefail", "-c", step.run], { env: { ARCHIVE } });
    assert.equal(status, expected, all);
  }
}, { needs: ["bash", "tar"], once: true });
