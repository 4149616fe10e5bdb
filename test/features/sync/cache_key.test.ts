import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { TARGET } from "../../support/server.ts";
import { MID, NEW, scenario } from "../../support/world.ts";

const keyOf = async (world, words = "", options?) => (await world.ok(`cache key ${words}`.trim(), options)).stdout;
const at = (time: string) => ({ env: { ROCUP_TEST_NOW: String(Date.parse(time) / 1000) } });

/** Whether the key stays the same through a day, and whether it does overnight. */
async function lasts(world, words = "") {
  const times = ["2026-09-01T01:00Z", "2026-09-01T23:00Z", "2026-09-02T01:00Z"];
  const [morning, evening, tomorrow] = await Promise.all(times.map((time) => keyOf(world, words, at(time))));
  return { day: morning === evening, night: evening === tomorrow };
}

scenario("the key is the target and a hash, and needs no request and no cache", async (world) => {
  world.app({ roc: NEW, pf: world.server.package("A").url });
  assert.match(await keyOf(world), new RegExp(`^${TARGET}-[0-9a-f]{32}\\n$`));
  assert.deepEqual([world.server.take(), fs.existsSync(world.cache)], [[], false]);
});

scenario("editing code, adding a root with the same needs and moving the checkout keep the key", async (world) => {
  const { url } = world.server.package("A");
  world.app({ roc: NEW, pf: url });
  const before = await keyOf(world);
  world.write("main.roc", `# A comment\n${world.read("main.roc")}\nanswer = 42\n`);
  world.write("Util.roc", "module []\n");
  world.app({ other: url }, "examples/hello.roc");
  const moved = path.join(world.base, "elsewhere");
  fs.cpSync(world.project, moved, { recursive: true });
  assert.equal(await keyOf(world, moved), before);
});

scenario("syncing keeps the key, with a pin or without", async (world) => {
  world.publish();
  for (const pin of [{}, { roc: NEW }]) {
    world.app({ ...pin, pf: world.server.package("A").url });
    const before = await keyOf(world, "", at("2026-09-01"));
    await world.ok("sync");
    assert.equal(await keyOf(world, "", at("2026-09-01")), before);
  }
});

scenario("every pin and package changes the key", async (world) => {
  const keys = [];
  const edits = [
    () => world.write(".roc-version", NEW),
    () => world.write(".roc-version", `${NEW}-safe`),
    () => world.write(".roc-version", MID),
    () => world.app({ roc: "0.1.0" }, "examples/hello.roc"),
    () => world.app({ pf: world.server.package("A").url }, "tests/all.roc"),
    () => world.app({ pf: world.server.package("B").url }, "tests/all.roc"),
  ];
  for (const edit of edits) {
    edit();
    keys.push(await keyOf(world));
  }
  assert.equal(new Set(keys).size, edits.length);
});

scenario("a package that is reached by a path out of the folder changes the key", async (world) => {
  world.app({ roc: NEW, lib: "../lib/main.roc" }, "app/main.roc");
  world.write("lib/main.roc", `package [] { a: "${world.server.package("A").url}" }`);
  const before = await keyOf(world, "app");
  world.write("lib/main.roc", `package [] { a: "${world.server.package("B").url}" }`);
  assert.notEqual(await keyOf(world, "app"), before);
});

scenario("a pin that can move gives a new key each day, and an exact one never does", async (world) => {
  const pins = { nightly: false, stable: false, "0.1": false, "2026-09-01": false, "2026-08-01": true, [NEW]: true };
  for (const [pin, night] of Object.entries(pins)) {
    world.write(".roc-version", pin);
    assert.deepEqual(await lasts(world), { day: true, night }, pin);
  }
});

scenario("a project with no pin gets a new key each day", async (world) => {
  world.app({});
  assert.deepEqual(await lasts(world), { day: true, night: false });
});

scenario("with no pin, the day of the last commit is in the key", async (world) => {
  world.app({});
  const git = (line, date = "") =>
    execFileSync("git", ["-c", "user.name=a", "-c", "user.email=a@example.com", ...line.split(" ")], {
      cwd: world.project,
      env: { ...world.env, GIT_COMMITTER_DATE: date },
      stdio: "pipe",
    });
  git("init");
  const keys = [];
  for (const date of ["2026-08-20T10:00:00Z", "2026-08-20T11:00:00Z", "2026-08-22T10:00:00Z"]) {
    git("commit --allow-empty -m work", date);
    keys.push(await keyOf(world, "", at("2026-09-01")));
  }
  assert.deepEqual([keys[0] === keys[1], keys[1] === keys[2]], [true, false]);
}, { needs: ["git"] });

scenario("--roc takes the place of the project's pins", async (world) => {
  world.write(".roc-version", MID);
  const named = await keyOf(world, `--roc ${NEW}`);
  assert.deepEqual(await lasts(world, "--roc nightly"), { day: true, night: false });
  world.write(".roc-version", NEW);
  assert.equal(await keyOf(world), named);
});

scenario("the JSON names the pins that can move", async (world) => {
  world.write(".roc-version", "nightly");
  world.app({ roc: NEW }, "examples/hello.roc");
  const { key: _, ...rest } = await world.json("cache key");
  assert.deepEqual(rest, { target: TARGET, project: world.project, pinned: true, channels: ["nightly"] });
});

scenario("a pin that cannot be read gives no key", async (world) => {
  world.write(".roc-version", "latest");
  assert.equal((await world.fails("cache key", /\.roc-version:1/)).stdout, "");
});

scenario("a folder with no project is said to have none", async (world) => {
  assert.match((await world.ok("cache key")).stderr, /there is no Roc project in this folder/);
});
