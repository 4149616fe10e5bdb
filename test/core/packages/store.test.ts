import assert from "node:assert/strict";
import fs from "node:fs";
import { scenario } from "../../support/world.ts";

async function fetched(world, { copied = false } = {}) {
  const { url, hash } = world.server.package("Json");
  world.app({ json: url });
  await world.ok("fetch");
  const file = world.inCache("packages", hash, "lib/Json.roc");
  const original = world.read(file);
  // As an archiver that knows no hard links leaves it.
  if (copied) fs.renameSync(world.write("copy", original), file);
  return { file, original, sidecar: world.write(world.inCache("packages", `${hash}.deps.json`), "{}") };
}

scenario("fetch downloads a truncated package again, and drops the compiler's record of it", async (world) => {
  const { file, original, sidecar } = await fetched(world);
  fs.truncateSync(file, 3);
  await world.fails("fetch --offline", /offline/);
  await world.ok("fetch");
  assert.deepEqual([world.read(file), fs.existsSync(sidecar)], [original, false]);
});

scenario("fetch repairs a truncated copy in the compiler's place offline", async (world) => {
  const { file, original } = await fetched(world, { copied: true });
  fs.truncateSync(file, 0);
  await world.ok("fetch --offline");
  assert.equal(world.read(file), original);
});

scenario("fetch leaves a line that someone has added to a package", async (world) => {
  const { file, original } = await fetched(world);
  fs.appendFileSync(file, "dbg x\n");
  await world.ok("fetch");
  assert.equal(world.read(file), `${original}dbg x\n`);
});
