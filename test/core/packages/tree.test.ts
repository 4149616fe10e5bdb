import assert from "node:assert/strict";
import { scenario } from "../../support/world.ts";

/** A project with a cached, a missing, a lost, an invalid and a circular dependency. */
async function writeProject(world) {
  const leaf = world.server.package("Leaf");
  const [parent, absent] = [world.server.package("Parent", { leaf: leaf.url }), world.server.package("Absent")];
  await world.ok(`fetch ${parent.url}`);
  world.server.take();
  const file = world.write(
    "main.roc",
    `app [main!] {
    a: "${parent.url}", a: "${absent.url}", gone: "x/main.roc", bad: "http://example.com/\x1b[2J", self: "main.roc", roc: "0.1.0" }`,
  );
  return { leaf, parent, absent, file };
}

scenario("tree --json says what is cached, and never downloads", async (world) => {
  const { leaf, parent, absent, file } = await writeProject(world);
  const tree = await world.json("tree");
  const shape = ({ name, source, cached, dependencies }) => [name, source, cached, dependencies.map(shape)];
  assert.deepEqual([tree.file, tree.roc], [file, "0.1.0"]);
  assert.deepEqual(tree.dependencies.map(shape), [
    ["a", parent.url, true, [["leaf", leaf.url, true, []]]],
    ["a", absent.url, false, []],
    ["gone", "x/main.roc", false, []],
    ["bad", "http://example.com/\x1b[2J", false, []],
    ["self", "main.roc", true, []],
  ]);
  assert.deepEqual(world.server.take(), []);
});

scenario("tree shows what is missing or unusable in place, with control characters escaped", async (world) => {
  await writeProject(world);
  const { stdout } = await world.ok("tree");
  assert.match(
    stdout,
    /│ {2}└─ leaf .* \d+ B\n├─ a .* missing\n├─ gone .* there is no file.*\n├─ bad .*\\u001b\[2J.* not a package URL/,
  );
  assert.doesNotMatch(stdout, /\x1b/);
  assert.deepEqual(world.server.take(), []);
});

scenario("tree stays small when sharing would make it exponential", async (world) => {
  for (let level = 0; level < 40; level++) {
    world.write(`${level}.roc`, `package [] { a: "${level + 1}.roc", b: "${level + 1}.roc" }`);
  }
  world.write("40.roc", "package [] {}");
  assert.equal((await world.ok("tree 0.roc")).stdout.trim().split("\n").length, 81);
});

scenario("tree says when the project has more roots, and --recursive shows them", async (world) => {
  const files = ["examples/a.roc", "main.roc"].map((name) => world.app({}, name));
  assert.match((await world.ok("tree")).stderr, /has 1 other root.*rocup tree --recursive/);
  assert.deepEqual((await world.json("tree --recursive")).map(({ file }) => file), files);
  for (const line of ["tree main.roc", "tree examples", "tree -r"]) {
    assert.equal((await world.ok(line)).stderr, "", line);
  }
});
