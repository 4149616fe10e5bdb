/** A cache that only the compilers have written to. */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { createContext } from "../../../src/core/cache/context.ts";
import * as rocup from "../../../src/mod.ts";
import { age, alphaPackage, artifactFolder, DAY, now, rocPackage } from "../../support/caches.ts";
import { collect, listed } from "../../support/collecting.ts";
import { NEW, OLD, scenario } from "../../support/world.ts";

function fillCache(world) {
  const [stale, fresh, alpha] = [rocPackage(world, "stale"), rocPackage(world, "fresh"), alphaPackage(world, "alpha")];
  const artifacts = [OLD, "release-fast-afef9119", "compat-1f", "0.1.0"].map((name) => artifactFolder(world, name));
  const staging = [0, 1].map((n) =>
    world.write(world.inCache("packages", `${stale.hash}.${String(n).repeat(16)}.tmp/x`), "x")
  );
  for (const place of [stale.folder, alpha.folder, fresh.folder, ...artifacts, path.dirname(staging[0])]) {
    age(place, 100);
  }
  // roc has read this package since, and written one artifact.
  fs.utimesSync(path.join(fresh.folder, "main.roc"), now(), now() - 100 * DAY);
  age(path.join(artifacts[2], "mod/ab/cdef"), 2);
  return { stale, fresh, alpha, staging };
}

scenario("a cache made only by the compilers is listed at first sight", async (world) => {
  const { stale, alpha, staging } = fillCache(world);
  const entries = await listed(world);
  assert.deepEqual([entries[stale.hash].bytes, entries[alpha.hash].bytes, entries[OLD].bytes], [100, 200, 400]);
  assert.deepEqual(Object.keys(entries[OLD]), ["kind", "name", "path", "bytes", "lastUsed", "keptBecause"]);
  assert.equal(entries[OLD].lastUsed, fs.statSync(staging[0]).mtime.toISOString().replace(".000", ""));
  assert.match(
    (await world.ok("cache list")).stdout,
    /^2\.0 kB in .*\n\n.*0 compilers\n.*█.*3 packages\n.*█.*4 builds\n.*1 leftover\n[^]*basic-cli\/0\.20\.0/,
  );
});

scenario("a cache made only by the compilers is collected at first sight", async (world) => {
  const { stale, fresh, alpha, staging } = fillCache(world);
  assert.deepEqual(
    await collect(world, ""),
    [stale.hash, alpha.hash, OLD, "release-fast-afef9119", "0.1.0", "leftover files"].sort(),
  );
  assert.deepEqual(fs.readdirSync(world.cache).sort(), [".rocup", "compat-1f", "packages"]);
  const left = [fresh.hash, `${fresh.hash}.deps.json`, path.basename(path.dirname(staging[1]))];
  assert.deepEqual(fs.readdirSync(world.inCache("packages")).sort(), left.sort());
});

scenario("the compilers' artifacts are found under ROC_CACHE_DIR, but never outside ROCUP_CACHE_DIR", async (world) => {
  const ROC_CACHE_DIR = path.join(world.base, "artifacts");
  artifactFolder(world, "debug-no-git", ROC_CACHE_DIR);
  world.write(path.join(ROC_CACHE_DIR, "compat-shims/src/a.c"), "mine");
  rocPackage(world, "a");
  assert.deepEqual(await collect(world, "--max-age 0s", { env: { ROC_CACHE_DIR, ROCUP_CACHE_DIR: "moved" } }), []);
  assert.equal((await collect(world, "--max-age 0s", { env: { ROC_CACHE_DIR } })).length, 2);
  assert.deepEqual(fs.readdirSync(ROC_CACHE_DIR), ["compat-shims"]);
});

scenario("macOS: gc finds the compiler's artifacts in Library/Caches", async (world) => {
  const folder = artifactFolder(world, NEW, path.join(world.home, "Library/Caches/roc"));
  const { removed } = await rocup.collectGarbage(createContext({ os: "darwin", env: world.env }), { maxBuildAge: 0 });
  assert.deepEqual([removed.map((entry) => entry.path), fs.existsSync(folder)], [[folder], false]);
});

for (const folder of ["objects", "pair", "glue-plugin"]) {
  scenario(`gc finds artifacts in ${folder}/, alone or beside others`, async (world) => {
    artifactFolder(world, NEW);
    for (const name of [NEW, "compat-1f"]) world.write(world.inCache(name, folder, "ab/cdef"), "x");
    await world.ok("cache gc --max-age 0s");
    assert.deepEqual(world.contents(), []);
  });
}
