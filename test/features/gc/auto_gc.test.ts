import assert from "node:assert/strict";
import fs from "node:fs";
import { after, age, artifactFolder, rocPackage } from "../../support/caches.ts";
import { collect, listed } from "../../support/collecting.ts";
import { NIGHTLY_TAGS } from "../../support/server.ts";
import { MID, NEW, OLD, scenario } from "../../support/world.ts";

const frequency = (value) => ({ ROCUP_CACHE_AUTO_CLEAN_FREQUENCY: value });

/** A package that has been unused for 400 days, and that rocup first sees today. */
async function meetStalePackage(world) {
  const kept = world.server.package("Kept");
  world.app({ kept: kept.url });
  const stale = rocPackage(world, "stale").folder;
  age(stale, 400);
  async function survives(options, flags = "") {
    await world.ok(`fetch${flags}`, options);
    return fs.existsSync(stale);
  }
  assert.ok(await survives(after(0)), "first seen today");
  return { kept, survives };
}

scenario("automatic gc spares what rocup has not known for as long as the limit", async (world) => {
  const { survives } = await meetStalePackage(world);
  assert.ok(await survives(after(91)), "known for under 3 months");
});

scenario("automatic gc runs at most once a day, unless it is told to run always", async (world) => {
  const { kept, survives } = await meetStalePackage(world);
  assert.ok(await survives(after(91)), "known for under 3 months");
  assert.ok(await survives(after(91.5)), "ran half a day ago");
  assert.match(
    (await world.ok("fetch", after(91.5, frequency("always")))).stderr,
    /Tidied the cache: 1 unused entry/,
  );
  assert.deepEqual(Object.keys(await listed(world)), [kept.hash]);
});

scenario("automatic gc obeys a frequency from a variable or the settings file", async (world) => {
  const { survives } = await meetStalePackage(world);
  assert.ok(await survives(after(91)), "known for under 3 months");
  assert.ok(await survives(after(95, frequency("1 week"))));
  assert.ok(await survives(after(95, frequency("never"))));
  world.write(world.settings, 'cache.auto-clean-frequency = "never"');
  assert.ok(await survives(after(95)));
});

scenario("automatic gc does not run while any setting is invalid", async (world) => {
  const { survives } = await meetStalePackage(world);
  world.publish();
  // An invalid setting stops every request, so the download that starts gc has to come from a folder.
  await world.ok(`mirror ../mirror --roc ${MID}`);
  const ROCUP_MIRROR = `${world.base}/mirror`;
  const always = frequency("always");
  const cases = [
    ['cache.auto-clean-frequency = "off"', {}],
    ["cache.auto-clean-frequency = never", {}],
    ['cache.max-dowload-age = "9 years"', always],
    ["", { ...always, ROCUP_NET_TIMEOUT: "soon" }],
  ];
  for (const [index, [text, variables]] of cases.entries()) {
    world.write(world.settings, text);
    const line = index % 2 === 0 ? `use ${MID}` : `run +${MID} version`;
    assert.match(
      (await world.ok(line, after(95, { ...variables, ROCUP_MIRROR }))).stderr,
      /automatic gc does not run until/,
    );
    assert.equal(Object.values(await listed(world)).filter(({ kind }) => kind === "package").length, 2, text);
    await world.ok(`remove ${MID}`);
  }
  assert.ok(!await survives(after(95)));
});

scenario("automatic gc stays off offline", async (world) => {
  const { survives } = await meetStalePackage(world);
  assert.ok(await survives(after(95), " --offline"));
});

scenario("automatic gc spares a kept compiler's own artifacts, and what it has just installed", async (world) => {
  world.publish();
  const artifacts = [NEW, "release-fast-db56022a", MID].map((name) => artifactFolder(world, name));
  await world.ok("install nightly");
  await world.ok("install 0.1.0", after(40, { ROCUP_CACHE_MAX_DOWNLOAD_AGE: "0s" }));
  assert.deepEqual(artifacts.map((folder) => fs.existsSync(folder)), [true, true, false]);
  assert.deepEqual(await collect(world, "", after(40)), [NEW, "release-fast-db56022a"]);
  assert.deepEqual(await world.installed(), ["db56022", "0.1.0"]);
});

scenario("automatic gc holds cache.max-size while nightlies arrive daily", async (world) => {
  const tags = NIGHTLY_TAGS.slice(-6);
  for (const tag of tags) world.server.release(tag);
  await world.ok(`install ${tags[0]}`);
  const [{ bytes }] = await world.json("cache list");
  const cap = { ROCUP_CACHE_MAX_SIZE: String(Math.round(bytes * 3.5)) };
  for (const [day, tag] of tags.entries()) await world.ok(`install ${tag}`, after(day * 1.1, cap));
  const left = (await world.json("list")).map(({ version }) => version);
  assert.deepEqual(left.sort(), [tags[0], ...tags.slice(-2)].sort());
});

scenario("automatic gc goes above cache.max-size for what was used in the last day, and says so", async (world) => {
  world.publish();
  await world.ok(`install ${NEW} ${MID}`);
  const { stderr } = await world.ok(
    "install 0.1.0",
    after(0.9, { ROCUP_CACHE_MAX_SIZE: "1B", ...frequency("always") }),
  );
  assert.match(stderr, /above cache\.max-size/);
  assert.equal((await world.installed()).length, 3);
});

scenario("a launch that downloads is followed by gc", async (world) => {
  world.publish();
  await world.ok("install 0.1.0 90da19f");
  const env = { ROCUP_TEST_NOW: String(Math.floor(Date.now() / 1000) + 400 * 86400) };
  await world.ok("run +db56022 version", { env });
  assert.deepEqual((await world.installed()).sort(), ["0.1.0", "db56022"]);
});

scenario("automatic gc follows every command that downloads, and none that fails", async (world) => {
  world.publish();
  world.write(".roc-version", MID);
  world.app({});
  await world.ok("install 0.1.0");
  const stamp = world.inCache(".rocup/last-gc.json");
  async function collectsAfter(line) {
    fs.rmSync(stamp, { force: true });
    await world.run(line);
    return fs.existsSync(stamp);
  }
  const json = world.server.package("Json").url;
  const bisect = `bisect --good ${OLD} --bad ${NEW} -- false`;
  const expected = {
    "exec -- true": true,
    "exec -- false": false,
    [`add ${json}`]: true,
    [bisect]: false,
    list: false,
  };
  for (const [line, collects] of Object.entries(expected)) assert.equal(await collectsAfter(line), collects, line);
});
