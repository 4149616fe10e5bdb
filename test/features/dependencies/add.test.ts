import assert from "node:assert/strict";
import { packageRepository, snapshot } from "../../support/repositories.ts";
import { NEW, scenario } from "../../support/world.ts";

const PLATFORM = { header: 'platform "" requires {} {} exposes [] packages {} provides {}' };

scenario("add takes the newest release, fetches it, and names it after its repository", async (world) => {
  const { release } = packageRepository(world, "acme/roc-json-kit");
  const [, url] = ["0.9.0", "0.10.0", "0.11.0-rc1"].map((tag) => release(tag));
  const file = world.app({ roc: NEW });
  assert.deepEqual(await world.json("add acme/roc-json-kit"), {
    file,
    name: "json_kit",
    url,
    platform: false,
    added: true,
    raised: [],
  });
  assert.ok(world.read(file).startsWith(`app [main!] {\n    roc: "${NEW}",\n    json_kit: "${url}",\n}`));
  assert.deepEqual((await world.json("cache gc --max-age 0s")).removed, []);
  await world.ok("fetch --offline");
});

scenario("add takes a version, an address and a name", async (world) => {
  const [json, csv] = ["acme/json", "acme/csv"].map((name) => packageRepository(world, name));
  const [first, address] = [json.release("v1.0.0"), csv.release("1.0.0"), json.release("v2.0.0")];
  world.write(".roc-version", NEW);
  world.write("lib/main.roc", "package [] {}");
  for (const line of ["add acme/json@1.0.0 --as j", `add ${address} lib/main.roc`]) await world.ok(line);
  assert.equal(world.read("lib/main.roc"), `package [] { j: "${first}", csv: "${address}" }`);
});

scenario("add takes the release for the project's generation of compiler", async (world) => {
  const { release } = packageRepository(world, "acme/cli");
  const [old, current] = [release("0.20.0", { format: "tar.br" }), release("0.21.0")];
  for (const [pin, url] of [["alpha4", old], [NEW, current]]) {
    world.app({});
    world.write(".roc-version", pin);
    assert.equal((await world.json("add acme/cli")).url, url);
  }
  await world.fails(`add ${old}`, /it is for the old compiler/);
});

scenario("a platform gets its keyword and the first place, and an app takes only one", async (world) => {
  const [url] = ["acme/cli", "acme/web"].map((name) => packageRepository(world, name).release("1.0.0", PLATFORM));
  world.write("main.roc", `app [main!] { # mine\n\t# why\n\troc: "${NEW}",\n}\n`);
  await world.ok("add acme/cli");
  assert.equal(
    world.read("main.roc"),
    `app [main!] { # mine\n\tcli: platform "${url}",\n\t# why\n\troc: "${NEW}",\n}\n`,
  );
  await world.fails("add acme/web", /has one already, as `cli`/);
});

scenario("adding what is there already says so", async (world) => {
  const { release } = packageRepository(world, "acme/json");
  const [url] = ["1.0.0", "2.0.0"].map((tag) => release(tag));
  world.app({ j: url });
  const before = snapshot(world);
  for (const source of ["acme/json", "ACME/json@1.0.0", url]) {
    assert.match((await world.ok(`add ${source}`)).stdout, /acme\/json 1\.0\.0 is already in main\.roc, as j/);
  }
  await world.fails("add acme/json@2.0.0", /already has its release 1\.0\.0[^]*rocup upgrade/);
  assert.deepEqual(snapshot(world), before);
});

scenario("add changes nothing when it would have to guess, or cannot verify", async (world) => {
  const { release } = packageRepository(world, "acme/json");
  release("1.0.0", { names: ["", ""] });
  release("0.9.0");
  world.server.files.set(new URL(release("0.8.0")).pathname, Buffer.from("swapped"));
  world.write(".roc-version", NEW);
  for (const name of ["a.roc", "b.roc"]) world.app({ taken: "x.roc" }, name);
  const before = snapshot(world);
  const refusals = {
    "acme/json": /several headers[^]*rocup add acme\/json FILE/,
    "acme/json a.roc": /1\.0\.0 holds several bundles/,
    "acme/json@0.8.0 a.roc": /hash does not match/,
    "acme/json@0.7.0 a.roc": /no release 0\.7\.0/,
    "acme/json@0.9.0 a.roc --as taken": /already has a `taken`/,
    "acme/json@0.9.0 a.roc --as roc": /cannot be a package's name/,
    "acme/absent a.roc": /no repository acme\/absent/,
  };
  for (const [words, pattern] of Object.entries(refusals)) await world.fails(`add ${words}`, pattern);
  await world.fails("add json a.roc", /neither OWNER\/REPO nor/, { status: 2 });
  assert.deepEqual(snapshot(world), before);
});

scenario("packages of one repository are told apart by their tags", async (world) => {
  const { release } = packageRepository(world, "acme/kit");
  const [csv, xml] = ["csv-v1.0.0", "xml-v2.0.0"].map((tag) => release(tag));
  world.app({ roc: NEW });
  await world.fails("add acme/kit", /several packages[^]*acme\/kit@csv-v1\.0\.0/);
  world.app({ roc: NEW, csv });
  assert.equal((await world.json("add acme/kit@xml-v2.0.0 --as xml")).url, xml);
});

scenario("the address of another version of what is there is refused", async (world) => {
  const { release } = packageRepository(world, "acme/json");
  world.app({ roc: NEW, j: release("1.0.0") });
  await world.fails(`add ${release("1.1.0")}`, /already has its release 1\.0\.0, as `j`/);
});
