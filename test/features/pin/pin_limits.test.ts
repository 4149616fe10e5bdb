/** What `pin`, `unpin` and `upgrade` must not reach. */
import assert from "node:assert/strict";
import fs from "node:fs";
import { snapshot } from "../../support/repositories.ts";
import { ALICE, AS_ROOT, user } from "../../support/users.ts";
import { MID, NEW, scenario } from "../../support/world.ts";

const LINKS = { needs: ["sh"] };

function pinnedAtTheTop(world) {
  world.publish();
  world.write(".git/HEAD", "");
  world.write(".roc-version", `${MID}\n`);
  world.app({ roc: MID }, "examples/a.roc");
  world.app({}, "examples/b.roc");
  return snapshot(world);
}

for (const text of ["one\ntwo\n", "secret\n", ""]) {
  scenario(`pin does not write through a link to a file that holds ${JSON.stringify(text)}`, async (world) => {
    world.publish();
    fs.symlinkSync(world.write("../notes.txt", text), `${world.project}/.roc-version`);
    await world.fails("pin 0.1.0", /is a link to .*notes\.txt/);
    assert.equal(world.read("../notes.txt"), text);
  }, LINKS);
}

scenario("pin writes through a link to a shared pin", async (world) => {
  world.publish();
  fs.symlinkSync(world.write("../roc.txt", `${MID}\n`), `${world.project}/.roc-version`);
  await world.ok("pin 0.1.0");
  assert.equal(world.read("../roc.txt"), "0.1.0\n");
}, LINKS);

scenario("upgrade in a subfolder does not split the repository's pins, and says where to run it", async (world) => {
  const before = pinnedAtTheTop(world);
  const { stdout } = await world.ok("upgrade", { cwd: `${world.project}/examples` });
  assert.match(stdout, /Left roc alone: other folders use .*\.roc-version too; run `rocup upgrade` in /);
  assert.deepEqual(snapshot(world), before);
});

for (const command of [`pin ${NEW}`, "unpin"]) {
  scenario(`${command} --recursive leaves an inherited pin, and names it`, async (world) => {
    pinnedAtTheTop(world);
    const { stderr } = await world.ok(`${command} --recursive examples`);
    assert.match(stderr, /\.roc-version:1 pins[^]*--recursive\n/);
    assert.deepEqual([world.read(".roc-version"), world.read("examples/a.roc").includes(MID)], [`${MID}\n`, false]);
  });
}

scenario("outside a repository, upgrade and unpin leave the pin above the project", async (world) => {
  world.publish();
  world.write("../.roc-version", MID);
  world.app({}, "examples/a.roc");
  for (const line of ["upgrade", "unpin", "unpin --recursive"]) await world.ok(line);
  assert.equal(world.read("../.roc-version"), MID);
});

scenario("unpin of a module leaves the folder's pin", async (world) => {
  world.write("Util.roc", "module []\n");
  const before = pinnedAtTheTop(world);
  await world.ok("unpin Util.roc");
  assert.deepEqual(snapshot(world), before);
});

scenario("unpin gives back the empty braces that pin found", async (world) => {
  world.publish();
  world.write("main.roc", "package [] {}\n");
  for (const line of ["pin 0.1.0", "unpin"]) await world.ok(line);
  assert.equal(world.read("main.roc"), "package [] {}\n");
});

scenario("a hint keeps to the folder that was named", async (world) => {
  world.publish();
  for (const [name, roc] of [["a", MID], ["b", NEW]]) world.app({ roc }, `examples/${name}.roc`);
  await world.fails("pin --check examples", /--recursive examples\n/);
  assert.match((await world.ok(`pin ${NEW} examples`)).stderr, /--recursive examples\n/);
});

scenario("a safe build agrees with its plain twin in a header", async (world) => {
  world.write(".roc-version", `${MID}-safe`);
  world.app({ roc: MID });
  assert.deepEqual((await world.json("pin --check")).map(({ agrees }) => agrees), [true, true]);
});

scenario("a folder that cannot be read is named", async (world) => {
  world.app({ roc: MID });
  fs.mkdirSync(`${world.project}/closed`, 0o700);
  assert.match((await world.ok("pin --check", user(world, ALICE))).stderr, /skipped 1 folder.*\n.*closed\n/);
}, AS_ROOT);
