import assert from "node:assert/strict";
import { NEW, scenario } from "../support/world.ts";

scenario("list, current and which name the installed compiler", async (world) => {
  world.publish();
  await world.ok("install nightly");
  const compiler = world.inCache("compiler/db56022");
  assert.deepEqual(await world.json("list"), [{
    name: "db56022",
    version: NEW,
    kind: "nightly",
    active: true,
    path: compiler,
  }]);
  assert.deepEqual(await world.json("current"), {
    name: "db56022",
    version: NEW,
    path: compiler,
    reason: "the active compiler, following nightly",
  });
  assert.equal((await world.ok("which")).stdout, `${compiler}\n`);
});

scenario("which refuses a compiler that is not installed", async (world) => {
  world.publish();
  await world.ok("install 0.1.0");
  await world.fails("which nightly", /nightly is not installed/);
});

scenario("cache dir prints the cache root", async (world) => {
  assert.equal((await world.ok("cache dir")).stdout, `${world.cache}\n`);
});
