/** A program that was written against a release keeps working: later ones may add, and never take away. */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import * as library from "../../src/mod.ts";
import { artifactFolder } from "../support/caches.ts";
import { serveDist } from "../support/dist.ts";
import { secondServer } from "../support/network.ts";
import { MID, scenario } from "../support/world.ts";
import { fixtureOf, RELEASES } from "./releases.ts";
import { tourAction, tourChecking, tourCommands, tourFlags, tourLibrary, tourProjects } from "./tours.ts";

const RECORDS = RELEASES.map((release) => ({
  release,
  ...JSON.parse(fs.readFileSync(fixtureOf(release, "interface.json"), "utf8")),
}));

/** Holds what a tour found today against that part of every record that has one. */
function assertNoneLost(part: string, today) {
  const records = RECORDS.filter((record) => part in record);
  assert.notEqual(records.length, 0, `no release has a record of ${part}`);
  const lost = records.flatMap(({ release, [part]: released }) =>
    Object.entries(released).flatMap(([subject, items]) =>
      items.filter((item) => !today[subject]?.includes(item)).map((item) => `${release} ${subject}: ${item}`)
    )
  );
  assert.deepEqual(lost, []);
}

scenario("every released command is there, with its flags", async (world) => {
  const commands = new Set(RECORDS.flatMap(({ flags }) => Object.keys(flags)));
  assertNoneLost("flags", await tourFlags(world, [...commands]));
});

scenario("every released alias still means its command", async (world) => {
  for (const [alias, command] of RECORDS.flatMap(({ aliases }) => Object.entries(aliases))) {
    assert.equal((await world.ok(`${alias} --help`)).stdout, (await world.ok(`${command} --help`)).stdout);
  }
  for (const flag of ["--version", "-V"]) assert.match((await world.ok(flag)).stdout, /^rocup \d+\.\d+\.\d+/);
});

scenario("every released JSON field is printed, with its type", async (world) => {
  assertNoneLost("json", await tourCommands(world));
});

scenario("every released JSON field of the commands for projects is printed, with its type", async (world) => {
  assertNoneLost("projectJson", await tourProjects(world));
});

scenario("every released JSON field of check, test, new and the proofs is printed, with its type", async (world) => {
  assertNoneLost("checkingJson", await tourChecking(world));
});

scenario("every released function is exported, and returns its fields", async (world) => {
  assertNoneLost("library", await tourLibrary(world, library));
});

test("the action has every released input and output", () => {
  assertNoneLost("action", tourAction());
});

scenario("every released setting is taken from its variable", async (world) => {
  for (const { key, variable, value } of RECORDS.flatMap(({ settings }) => settings)) {
    const settings = await world.json("config", { env: { [variable]: value } });
    assert.equal(String(settings.find((setting) => setting.key === key).value), value, variable);
  }
});

scenario("the released variables still move the cache, the bin folder and the settings", async (world) => {
  const elsewhere = (name) => path.join(world.base, name);
  const cacheWith = async (env) => (await world.json("cache dir", { env })).path;
  assert.equal(await cacheWith({ ROCUP_CACHE_DIR: elsewhere("own") }), elsewhere("own"));
  assert.equal(await cacheWith({ XDG_CACHE_HOME: elsewhere("xdg") }), elsewhere("xdg/roc"));
  world.publish();
  for (const variable of ["ROCUP_BIN_DIR", "XDG_BIN_HOME"]) {
    await world.ok("use nightly", { env: { [variable]: elsewhere(variable) } });
    assert.ok(fs.existsSync(elsewhere(`${variable}/roc`)), variable);
  }
  await world.ok("config set offline yes", { env: { XDG_CONFIG_HOME: elsewhere("config") } });
  assert.ok(fs.existsSync(elsewhere("config/rocup/config.toml")));
});

scenario("ROCUP_VERSION still chooses the compiler", async (world) => {
  world.publish();
  assert.equal((await world.ok("run version", { env: { ROCUP_VERSION: MID } })).stdout.trim().split(" ").at(-1), MID);
});

scenario("ROCUP_DIST_URL still says where rocup's releases are", async (world) => {
  await world.ok("self install --no-modify-path");
  const update = await world.json("self update", { rocup: [path.join(world.bin, "rocup")], env: serveDist(world) });
  assert.equal(update.to, "99.0.0");
});

for (const variable of ["GITHUB_TOKEN", "GH_TOKEN"]) {
  scenario(`${variable} still reaches the API`, async (world) => {
    world.publish();
    await world.ok("list --remote", { env: { [variable]: "made-up" } });
    assert.equal(world.server.requests[0].headers.authorization, "Bearer made-up");
  });
}

scenario("ROC_CACHE_DIR still says where the compiler's artifacts are", async (world) => {
  const ROC_CACHE_DIR = path.join(world.base, "artifacts");
  const folder = artifactFolder(world, "release-fast-90da19f0", ROC_CACHE_DIR);
  assert.deepEqual((await world.json("cache list", { env: { ROC_CACHE_DIR } })).map(({ path }) => path), [folder]);
});

for (const [variable, exemption] of [["ALL_PROXY", "NO_PROXY"], ["all_proxy", "no_proxy"]]) {
  scenario(`${variable} still names a proxy, and ${exemption} the hosts that do without it`, async (world) => {
    world.publish();
    const proxy = await secondServer(world);
    await world.ok("list --remote", { env: { [variable]: proxy.url, [exemption]: "127.0.0.1" } });
    assert.deepEqual(proxy.take(), []);
    fs.rmSync(world.cache, { recursive: true });
    await world.ok("list --remote", { env: { [variable]: proxy.url } });
    assert.ok(proxy.take()[0].startsWith(world.server.url));
  });
}
