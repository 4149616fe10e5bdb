import assert from "node:assert/strict";
import fs from "node:fs";
import { packageRepository, snapshot } from "../../support/repositories.ts";
import { SAVED_FORMS } from "../../support/saved_forms.ts";
import { MID, NEW, scenario } from "../../support/world.ts";

function behind(world) {
  world.publish();
  const { release } = packageRepository(world, "acme/json");
  const [old, compatible, latest] = ["1.0.0", "1.1.0", "2.0.0"].map((tag) => release(tag));
  world.write(".roc-version", `${MID}\n`);
  for (const name of ["a", "b"]) world.app({ json: old, roc: MID }, `examples/${name}.roc`);
  const before = snapshot(world);
  const after = (url, roc) => before.map(([name, text]) => [name, text.replace(old, url).replace(MID, roc)]);
  return { old, compatible, latest, before, after };
}

scenario("upgrade moves pins and packages to compatible, and has fetched them", async (world) => {
  const { compatible, after } = behind(world);
  const { stdout } = await world.ok("upgrade");
  assert.deepEqual(snapshot(world), after(compatible, NEW));
  assert.match(
    stdout,
    /Upgraded acme\/json from 1\.0\.0 to 1\.1\.0[^]*Passed over acme\/json 2\.0\.0: it is not compatible, and needs --latest/,
  );
  assert.deepEqual((await world.json("cache gc --max-age 0s")).removed, []);
  await world.ok("sync --offline");
});

scenario("--latest goes past compatible", async (world) => {
  const { latest, after } = behind(world);
  await world.ok("upgrade --latest");
  assert.deepEqual(snapshot(world), after(latest, NEW));
});

scenario("a name narrows it to one package, or to the compiler", async (world) => {
  const { compatible, after } = behind(world);
  await world.ok("upgrade JSON");
  assert.deepEqual(snapshot(world), after(compatible, MID));
  assert.deepEqual((await world.json("upgrade roc")).upgraded.map(({ name, to }) => [name, to]), [["roc", NEW]]);
  await world.fails("upgrade yaml", /no package `yaml`\nhint: it has roc, acme\/json/);
});

scenario("--dry-run shows each change, and makes and downloads none", async (world) => {
  const { old, compatible, before } = behind(world);
  const { stdout } = await world.ok("upgrade --dry-run");
  assert.ok(stdout.includes(`  examples/a.roc\n  examples/b.roc\n    - ${old}\n    + ${compatible}\n`), stdout);
  assert.deepEqual([snapshot(world), world.contents()], [before, []]);
});

scenario("a package that fails its hash changes no file", async (world) => {
  const { compatible, before } = behind(world);
  world.server.files.set(new URL(compatible).pathname, Buffer.from("swapped"));
  await world.fails("upgrade", /hash does not match[^]*no file was changed/);
  assert.deepEqual(snapshot(world), before);
});

scenario("upgrade adds no pin, and leaves a channel to move by itself", async (world) => {
  world.publish();
  await world.ok(`install ${MID}`);
  world.app({});
  for (const pin of [undefined, "nightly"]) {
    if (pin) world.write(".roc-version", pin);
    const before = snapshot(world);
    assert.match((await world.ok("upgrade")).stdout, /Nothing to upgrade/);
    assert.deepEqual(snapshot(world), before);
  }
});

scenario("a comment or a string that holds the same address stays, as do encoding and line ends", async (world) => {
  const { old, compatible } = behind(world);
  const text = (url) => `# café ${old}\napp [] {\n  # json: "${old}",\n  json: "${url}",\n}\nx = { json: "${old}" }\n`;
  const files = Object.values(SAVED_FORMS).map((save, n) => [world.write(`saved/${n}.roc`, save(text(old))), save]);
  await world.ok("upgrade json");
  for (const [file, save] of files) assert.deepEqual(fs.readFileSync(file), save(text(compatible)), file);
});

scenario("of several bundles it takes the one with the same name", async (world) => {
  world.publish();
  const { release } = packageRepository(world, "acme/kit");
  world.app({ json: release("1.0.0", { names: ["json-", "csv-"] }) });
  const next = release("1.1.0", { names: ["json-", "csv-"] });
  await world.ok("upgrade kit");
  assert.ok(world.read("main.roc").includes(next));
});

scenario("where the names do not say which bundle, it leaves the package alone and says why", async (world) => {
  world.publish();
  const { release } = packageRepository(world, "acme/kit");
  world.app({ kit: release("1.0.0") });
  release("1.1.0", { names: ["", ""] });
  const before = snapshot(world);
  assert.match((await world.ok("upgrade kit")).stdout, /Left acme\/kit alone: 1\.1\.0 holds several bundles/);
  assert.deepEqual(snapshot(world), before);
});

scenario("the help of upgrade, update and self update says how the three differ", async (world) => {
  for (const name of ["upgrade", "update", "self update"]) {
    const words = (await world.ok(`help ${name}`)).stdout.replace(/\s+/g, " ");
    assert.match(words, /`rocup upgrade` moves.*`rocup update`.*`rocup self update`/);
  }
});

scenario("a pin that is ahead of the target is not moved back", async (world) => {
  for (const tag of ["0.1.0", "0.1.1", "0.1.2_RC1"]) world.server.release(tag);
  world.write(".roc-version", "0.1.0");
  world.app({ roc: "0.1.2-RC1" }, "examples/a.roc");
  await world.ok("upgrade");
  assert.deepEqual([world.read(".roc-version"), world.read("examples/a.roc").includes("RC1")], ["0.1.1", true]);
});

scenario("a bundle with no name is not guessed at, among others", async (world) => {
  world.publish();
  const { release } = packageRepository(world, "acme/kit");
  world.app({ roc: NEW, csv: release("1.0.0", { names: ["csv-"] }) });
  release("1.1.0", { names: ["", "xml-"] });
  const { upgraded, leftAlone } = await world.json("upgrade");
  assert.deepEqual([upgraded, /several bundles/.test(leftAlone[0].why)], [[], true]);
});
