import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { DatabaseSync } from "node:sqlite";
import { after, age, DAY, now, rocPackage } from "../../support/caches.ts";
import { collect, listed, query } from "../../support/collecting.ts";
import { ON_BUN, ON_DENO } from "../../support/executables.ts";
import { NEW, scenario, walk } from "../../support/world.ts";

async function useEverything(world) {
  world.publish();
  const json = world.server.package("Json");
  world.app({ json: json.url });
  await world.ok(`install ${NEW} 0.1.0`);
  await world.ok("fetch");
  await world.ok("cache build put main.roc main.roc");
  return json;
}

const keys = (world) => query(world, "SELECT key FROM entries ORDER BY key").map(({ key }) => key);

scenario("each command that uses an entry records it", async (world) => {
  world.publish();
  const json = world.server.package("Json");
  world.app({ json: json.url });
  await world.ok(`install ${NEW} 0.1.0`);
  const uses = [
    ["fetch", json.hash],
    ["fetch", json.hash],
    ["install 0.1.0", "0.1.0"],
    ["run +0.1.0 check", "0.1.0"],
    ["use 0.1.0", "0.1.0"],
    ["update", "0.1.0"],
    ["cache build put main.roc main.roc", "/0.1.0"],
    ["cache build get main.roc main.roc", "/0.1.0"],
  ];
  for (const [index, [line, ending]] of uses.entries()) {
    const later = after(index + 1);
    await world.ok(line, later);
    const entry = (await world.json("cache list")).find(({ name }) =>
      name === ending || (ending[0] === "/" && name.endsWith(ending))
    );
    assert.equal(Date.parse(entry.lastUsed) / 1000, Number(later.env.ROCUP_TEST_NOW), line);
  }
});

scenario("the tracker holds each entry's size on disk", async (world) => {
  await useEverything(world);
  const onDisk = (folder) => walk(folder).reduce((total, file) => total + fs.statSync(path.join(folder, file)).size, 0);
  for (const { kind, name, path: folder, bytes } of await world.json("cache list")) {
    assert.equal(bytes, onDisk(folder), name);
    assert.deepEqual(query(world, `SELECT bytes FROM entries WHERE key = '${kind}/${name}'`), [{ bytes }]);
  }
});

scenario("looking at an entry does not count as using it", async (world) => {
  const json = await useEverything(world);
  await world.ok("cache list");
  query(world, "UPDATE entries SET last_used = 0");
  age(world.cache, 50);
  const before = await listed(world);
  for (const line of ["cache verify", "tree", "cache gc --dry-run", "list", "which"]) await world.ok(line);
  assert.deepEqual(await listed(world), before);
  assert.ok(Date.parse(before[json.hash].lastUsed) / 1000 <= now() - 50 * DAY);
});

scenario("unknown entries are adopted, and vanished ones are dropped", async (world) => {
  const [a, b] = [rocPackage(world, "a"), rocPackage(world, "b")];
  await world.ok("cache list");
  assert.deepEqual(keys(world), [a, b].map(({ hash }) => `package/${hash}`).sort());
  fs.rmSync(a.folder, { recursive: true });
  // The compiler would trust the sidecar that is left.
  assert.deepEqual(await collect(world, ""), ["leftover files"]);
  assert.deepEqual(keys(world), [`package/${b.hash}`]);
});

scenario("a lost or garbled database is rebuilt", async (world) => {
  const b = rocPackage(world, "b");
  await world.ok("cache list");
  const database = world.inCache(".rocup/tracker.db");
  const spoilers = [
    () => fs.rmSync(database),
    () => fs.writeFileSync(database, "garbage".repeat(1000)),
    () => fs.truncateSync(database, 5000),
    () => fs.writeFileSync(world.inCache(".rocup/locks/cache.lock"), "garbage".repeat(1000)),
  ];
  for (const [index, spoil] of spoilers.entries()) {
    spoil();
    assert.match((await world.ok("cache gc")).stderr, [1, 2].includes(index) ? /forgotten your projects/ : /^$/);
    assert.deepEqual(keys(world), [`package/${b.hash}`]);
  }
});

scenario("a busy database blocks nothing, and loses no project", async (world) => {
  world.publish();
  const [early, late] = [world.server.package("Early"), world.server.package("Late")];
  await world.ok(`fetch ${world.app({ early: early.url })}`);
  const stale = rocPackage(world, "stale");
  const holder = new DatabaseSync(world.inCache(".rocup/tracker.db"));
  holder.exec("BEGIN EXCLUSIVE");
  for (const line of ["install nightly", `fetch ${world.app({ late: late.url }, "late.roc")}`, "run version"]) {
    await world.ok(line);
  }
  assert.deepEqual(await collect(world, "--max-age 0s"), [stale.hash]);
  holder.close();
  assert.deepEqual(await collect(world, "--max-age 0s"), []);
  assert.equal(query(world, "SELECT file FROM projects").length, 2);
});

scenario("a database from a newer rocup is used, and keeps what it has", async (world) => {
  const [a, b] = ["A", "B"].map((name) => world.server.package(name));
  await world.ok(`fetch ${world.app({ a: a.url })}`);
  query(world, "ALTER TABLE entries ADD COLUMN colour TEXT NOT NULL DEFAULT 'blue'");
  query(world, "UPDATE entries SET colour = 'red'");
  query(world, "PRAGMA user_version = 99");
  await world.ok(`fetch ${a.url} ${b.url}`);
  assert.deepEqual(query(world, "SELECT colour FROM entries ORDER BY colour"), [{ colour: "blue" }, { colour: "red" }]);
  assert.deepEqual(await collect(world, "--max-age 0s"), [b.hash]);
  assert.deepEqual(query(world, "PRAGMA user_version"), [{ user_version: 99 }]);
});

scenario("each runtime reads the database that the other wrote", async (world) => {
  for (const [index, [writer, reader]] of [[ON_DENO, ON_BUN], [ON_BUN, ON_DENO]].entries()) {
    const { url, hash } = world.server.package(`P${index}`);
    const main = world.app({ p: url }, `${index}.roc`);
    const later = after(index + 2);
    await world.ok(`fetch ${main}`, { ...later, rocup: writer });
    assert.deepEqual(walk(world.inCache(".rocup/notes")), []);
    const entry = (await listed(world, { rocup: reader }))[hash];
    assert.deepEqual([entry.keptBecause, Date.parse(entry.lastUsed) / 1000], [
      `needed by ${main}`,
      Number(later.env.ROCUP_TEST_NOW),
    ]);
  }
}, { once: true });
