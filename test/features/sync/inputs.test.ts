/** `fetch`, `tree` and `mirror` fall back on the project where they are given no root. */
import assert from "node:assert/strict";
import { MID, scenario } from "../../support/world.ts";

function examples(world) {
  const leaf = world.server.package("Leaf");
  const [shared, own] = [world.server.package("Shared", { leaf: leaf.url }), world.server.package("Own")];
  world.app({ pf: shared.url }, "examples/a.roc");
  world.app({ pf: shared.url, own: own.url, roc: MID }, "examples/b.roc");
  return { leaf, shared, own };
}

scenario("fetch at the top of a repository gets all its roots' packages", async (world) => {
  examples(world);
  world.write("Module.roc", "module []");
  assert.equal((await world.json("fetch")).length, 3);
});

scenario("fetch stays with the roots of a folder that has some", async (world) => {
  examples(world);
  world.app({}, "build.roc");
  assert.deepEqual(await world.json("fetch"), []);
});

scenario("a module stands for its nearest main.roc", async (world) => {
  const main = world.app({ json: world.server.package("Json").url });
  world.write("lib/Util.roc", "module []");
  assert.equal((await world.json("fetch lib/Util.roc")).length, 1);
  for (const place of ["lib/Util.roc", "lib"]) assert.equal((await world.json(["tree", place])).file, main);
});

scenario("the tree of several roots is, in JSON, a list of each one's", async (world) => {
  examples(world);
  const each = [await world.json("tree examples/a.roc"), await world.json("tree examples/b.roc")];
  assert.deepEqual([await world.json("tree"), await world.json("tree examples")], [each, each]);
});

scenario("the tree of several roots shows what they share once", async (world) => {
  const { leaf, shared, own } = examples(world);
  await world.ok("fetch");
  const { stdout } = await world.ok("tree");
  assert.equal(
    stdout.replace(/ +\d+ B$/gm, ""),
    `Shared\n└─ pf  ${shared.url}\n   └─ leaf  ${leaf.url}\nexamples/a.roc  shared: pf\n` +
      `examples/b.roc  roc ${MID}  shared: pf\n└─ own  ${own.url}\n`,
  );
});

scenario("a broken root does not hide the others' trees", async (world) => {
  examples(world);
  world.write("examples/c.roc", "app [] { oops }");
  assert.equal(JSON.parse((await world.fails("tree --json", /c\.roc:1/)).stdout).length, 2);
});

scenario("mirror at the top of a repository takes all its packages and pins", async (world) => {
  world.publish();
  examples(world);
  const kinds = (await world.json("mirror ../mirror")).map(({ kind }) => kind);
  assert.deepEqual(kinds, ["compiler", "package", "package", "package"]);
});
