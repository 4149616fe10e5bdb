import assert from "node:assert/strict";
import fs from "node:fs";
import { collect, listed, query } from "../../support/collecting.ts";
import { STAND_IN } from "../../support/stand_in.ts";
import { MID, NEW, OLD, scenario } from "../../support/world.ts";

async function fetchProject(world) {
  world.publish();
  const leaf = world.server.package("Leaf");
  const [parent, other] = [world.server.package("Parent", { leaf: leaf.url }), world.server.package("Other")];
  const main = world.app({ parent: parent.url, other: other.url, roc: MID });
  world.write("build/lib/version", "dev\n");
  await world.ok(`install ${NEW} ${MID} ${OLD}`);
  await world.ok(`link dev ${world.write("build/roc", STAND_IN, 0o755)} --copy`);
  await world.ok("fetch");
  return { leaf, parent, other, main };
}

scenario(
  "the active compiler, local builds and what a project needs are listed as kept, with the reason",
  async (world) => {
    const { leaf, parent, other, main } = await fetchProject(world);
    const reasons = Object.values(await listed(world)).map(({ name, keptBecause }) => [name, keptBecause]);
    assert.deepEqual(Object.fromEntries(reasons), {
      "db56022": "active compiler",
      "90da19f": `pinned by ${main}`,
      "123c5d7": null,
      "dev": "copied build",
      ...Object.fromEntries([leaf, parent, other].map(({ hash }) => [hash, `needed by ${main}`])),
    });
  },
);

scenario("a size cap that only kept entries exceed is reported", async (world) => {
  await fetchProject(world);
  assert.match((await world.ok("cache gc --max-size 1")).all, /123c5d7[^]*only kept entries are left/);
});

scenario("a project that cannot be read just now keeps what it last needed", async (world) => {
  await fetchProject(world);
  await world.ok(`remove ${OLD}`);
  world.write("main.roc", "app [main!] {\n<<<<<<< HEAD\n");
  assert.deepEqual(await collect(world, "--max-age 0s"), []);
});

scenario("gc keeps what a project needs as it reads now, and nothing once its file is gone", async (world) => {
  const { leaf, parent, other, main } = await fetchProject(world);
  await world.ok(`remove ${OLD}`);
  world.app({ parent: parent.url });
  assert.deepEqual(await collect(world, "--max-age 0s"), ["90da19f", other.hash].sort());
  fs.rmSync(main);
  assert.deepEqual(await collect(world, "--max-age 0s"), [leaf.hash, parent.hash].sort());
});

scenario("a project counts again when its file is back", async (world) => {
  const { parent, main } = await fetchProject(world);
  fs.rmSync(main);
  await world.ok("cache gc --max-age 0s");
  world.app({ parent: parent.url });
  await world.ok(`fetch ${parent.url}`);
  assert.deepEqual(await collect(world, "--max-age 0s"), []);
});

scenario("a project is forgotten with its folder", async (world) => {
  await fetchProject(world);
  fs.rmSync(world.project, { recursive: true });
  await world.ok("cache gc", { cwd: world.home });
  assert.deepEqual(query(world, "SELECT * FROM projects"), []);
});
