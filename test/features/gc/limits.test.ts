import assert from "node:assert/strict";
import { after, age, artifactFolder, now, rocPackage } from "../../support/caches.ts";
import { collect } from "../../support/collecting.ts";
import { MID, NEW, OLD, scenario } from "../../support/world.ts";

/** A package and a folder of artifacts, and a way to ask what gc would take of them. */
function fillCache(world) {
  const { hash } = rocPackage(world, "a");
  artifactFolder(world, NEW);
  const dry = (options) => collect(world, "--dry-run", options);
  return { hash, dry };
}

scenario("downloads last 3 months, and artifacts 1", async (world) => {
  const { hash, dry } = fillCache(world);
  assert.deepEqual(await dry(after(30)), []);
  assert.deepEqual(await dry(after(31)), [NEW]);
  assert.deepEqual(await dry(after(91)), [NEW]);
  assert.deepEqual(await dry(after(92)), [hash, NEW]);
});

scenario("the settings file changes the ages, and a variable beats it", async (world) => {
  const { hash, dry } = fillCache(world);
  world.write(world.settings, '[cache]\nmax-download-age = "2 days"\nmax-build-age = "1 year"\n');
  assert.deepEqual(await dry(after(3)), [hash]);
  assert.deepEqual(await dry(after(3, { ROCUP_CACHE_MAX_DOWNLOAD_AGE: "4 days" })), []);
});

scenario("with any limit given, the configured ones do not apply", async (world) => {
  fillCache(world);
  world.write(world.settings, '[cache]\nmax-download-age = "2 days"\nmax-build-age = "1 year"\n');
  assert.deepEqual(await collect(world, "--max-size 1GB", after(3)), []);
});

scenario("a limit that does not parse gets examples", async (world) => {
  await world.fails("cache gc --max-age 3m", /`30 days`, `2weeks`/, { status: 2 });
  await world.fails("cache gc --max-size big", /`500MB`, `1\.25 GiB`/, { status: 2 });
});

scenario("a size cap takes the least recently used first, ties by name, at every boundary", async (world) => {
  const start = now();
  const days = { a: 5, b: 6, c: 3, d: 2, e: 2, f: 9, g: 1 };
  for (const [letter, old] of Object.entries(days)) {
    age(rocPackage(world, letter, { hash: letter.repeat(44) }).folder, old, start);
  }
  const order = async (flags) => (await world.json(`cache gc ${flags}`)).removed.map(({ name }) => name[0]).join("");
  for (let gone = 0; gone < 7; gone++) {
    assert.equal(await order(`--dry-run --max-size ${700 - gone * 100}`), "fbacdeg".slice(0, gone));
    assert.equal(await order(`--dry-run --max-size ${699 - gone * 100}`), "fbacdeg".slice(0, gone + 1));
  }
  assert.equal(await order("--max-size 0"), "fbacdeg");
});

scenario("--keep-nightlies spares the newest by date, besides kept ones", async (world) => {
  world.publish();
  world.app({ json: world.server.package("Json").url, roc: "0.1.0" });
  for (const line of [`install ${OLD} ${NEW} ${MID} 0.1.0`, "fetch"]) await world.ok(line);
  assert.deepEqual(await collect(world, "--keep-nightlies 2 --max-age 0s"), []);
  assert.deepEqual(await collect(world, "--keep-nightlies 1"), ["90da19f"]);
});

scenario("a clock that jumps back deletes nothing early", async (world) => {
  const { url } = world.server.package("A");
  await world.ok(`fetch ${url}`, after(50));
  await world.ok(`fetch ${url}`, after(-400));
  assert.deepEqual(await collect(world, "--max-age 0s", after(-400)), []);
  assert.deepEqual(await collect(world, "", after(100)), []);
  assert.equal((await collect(world, "", after(150))).length, 1);
});
