/** A program that was written against rocup 0.1.0 keeps working: later releases may add, and never take away. */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import * as library from "../../src/mod.ts";
import { serveDist } from "../support/dist.ts";
import { MID, ROOT, scenario } from "../support/world.ts";
import { tourCommands, tourLibrary } from "./tours.ts";

const RELEASED = JSON.parse(fs.readFileSync(path.join(ROOT, "test/fixtures/0.1.0/interface.json"), "utf8"));

function assertNoneLost(released, today) {
  const lost = Object.entries(released).flatMap(([subject, items]) =>
    items.filter((item) => !today[subject]?.includes(item)).map((item) => `${subject}: ${item}`)
  );
  assert.deepEqual(lost, []);
}

scenario("every released command is there, with its flags", async (world) => {
  const today = {};
  for (const command of Object.keys(RELEASED.flags)) {
    const { stdout } = await world.ok(`help ${command}`);
    today[command] = stdout.match(/^ {2}-.*?(?= {2})/gm).flatMap((flags) => flags.match(/(?<= )--?[\w-]+/g));
  }
  assertNoneLost(RELEASED.flags, today);
});

scenario("every released alias still means its command", async (world) => {
  for (const [alias, command] of Object.entries(RELEASED.aliases)) {
    assert.equal((await world.ok(`${alias} --help`)).stdout, (await world.ok(`${command} --help`)).stdout);
  }
  for (const flag of ["--version", "-V"]) assert.match((await world.ok(flag)).stdout, /^rocup \d+\.\d+\.\d+/);
});

scenario("every released JSON field is printed, with its type", async (world) => {
  assertNoneLost(RELEASED.json, await tourCommands(world));
});

scenario("every released function is exported, and returns its fields", async (world) => {
  assertNoneLost(RELEASED.library, await tourLibrary(world, library));
});

scenario("every released setting is taken from its variable", async (world) => {
  for (const { key, variable, value } of RELEASED.settings) {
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
