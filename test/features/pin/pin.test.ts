import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { SAVED_FORMS } from "../../support/saved_forms.ts";
import { NEW, OLD, scenario } from "../../support/world.ts";

scenario("pin adds the entry to each form of header", async (world) => {
  world.publish();
  await world.ok("install 0.1.0");
  const cases = [
    ['app [main!] { pf: platform "P"@ }\n', ', roc: "0.1.0"'],
    ["package [] {@}", ' roc: "0.1.0" '],
    ['app [] {\n\tpf: platform "P", # why@\n}\n', '\n\troc: "0.1.0",'],
    ['platform "p" requires {} { a : B } exposes [] packages { a: "A",@ } provides {}', ' roc: "0.1.0",'],
  ];
  for (const [template, added] of cases) {
    world.write("main.roc", template.replace("@", ""));
    await world.ok("pin 0.1.0");
    assert.equal(world.read("main.roc"), template.replace("@", added));
  }
});

scenario(
  "pin replaces the entry, spelled as upstream does, and keeps a .roc-version beside it in step",
  async (world) => {
    world.write("main.roc", 'package [] { a: "A", roc: "0.1.0", }');
    world.server.release("nightly-2026-August-05-24f0b47");
    world.write(".roc-version", "# ours\r\n0.1.0\r\n");
    await world.ok("pin nightly-2026-08-05-24f0b47");
    assert.match(world.read("main.roc"), /"A", roc: "nightly-2026-August-05-24f0b47", }/);
    assert.equal(world.read(".roc-version"), "# ours\r\nnightly-2026-August-05-24f0b47\r\n");
  },
);

scenario("pin keeps a file's encoding, line ends, mode and symlink", async (world) => {
  world.publish();
  const header = (pin) => `# café\napp [main!] {\n    pf: platform "P",\n${pin}}\n# naïve\n`;
  fs.symlinkSync("real.roc", path.join(world.project, "main.roc"));
  for (const [name, save] of Object.entries(SAVED_FORMS)) {
    const real = world.write("real.roc", save(header("")), 0o750);
    await world.ok("pin stable");
    assert.deepEqual(fs.readFileSync(real), save(header('    roc: "0.1.0",\n')), name);
    assert.equal(fs.statSync(real).mode & 0o777, 0o750);
  }
});

scenario("a compiler too old for the entry gets .roc-version", async (world) => {
  world.publish();
  world.write("main.roc", 'app [] { pf: platform "P", roc: "0.1.0" }');
  assert.match((await world.ok("pin 2026-07-31")).stderr, /too old to read a pin/);
  assert.deepEqual([world.read("main.roc"), world.read(".roc-version")], ['app [] { pf: platform "P" }', `${OLD}\n`]);
});

scenario("a header too old for the entry gets .roc-version", async (world) => {
  world.publish();
  const oldForm = 'app "x" packages { pf: "P" } provides [main] to pf';
  world.write("old/app.roc", oldForm);
  await world.ok("pin nightly old/app.roc");
  assert.deepEqual([world.read("old/app.roc"), world.read("old/.roc-version")], [oldForm, `${NEW}\n`]);
});

scenario(
  "pin refuses a malformed header, a missing file and an unknown compiler, and changes nothing",
  async (world) => {
    world.publish();
    const oldForm = 'app "x" packages { pf: "P" } provides [main] to pf';
    world.write("old/app.roc", oldForm);
    await world.ok("pin nightly old/app.roc");
    world.write("main.roc", "app [] {\n oops }");
    await world.fails("pin 0.1.0", /main\.roc:2: the header is malformed/);
    await world.fails("pin 0.1.0 absent.roc", /does not exist/);
    await world.fails("pin 0.9.0 old", /no such compiler/);
    assert.equal(world.read("old/.roc-version"), `${NEW}\n`);
  },
);

scenario("pin updates the .roc-version that governs a folder", async (world) => {
  world.publish();
  world.write(".roc-version", "0.1.0\n");
  await world.ok("pin nightly", { cwd: path.dirname(world.write("src/Module.roc", "module []")) });
  assert.equal(world.read(".roc-version"), `${NEW}\n`);
});

scenario("pin warns of headers that overrule .roc-version", async (world) => {
  world.publish();
  world.write(".roc-version", "0.1.0\n");
  for (const name of ["a.roc", "b.roc"]) world.app({ roc: "0.1.0" }, name);
  assert.match((await world.ok("pin nightly")).stderr, /a\.roc:2 pins 0\.1\.0[^]*b\.roc:2 pins/);
});
