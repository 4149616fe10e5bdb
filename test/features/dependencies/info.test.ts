import assert from "node:assert/strict";
import fs from "node:fs";
import { packageRepository } from "../../support/repositories.ts";
import { NEW, scenario } from "../../support/world.ts";

function publish(world) {
  const text = packageRepository(world, "acme/text").release("1.0.0");
  const { release } = packageRepository(world, "acme/roc-json");
  const alpha = release("0.9.0", { format: "tar.br", header: "package [Old] {}" });
  const first = release("1.0.0", { header: "package [Decode] {}", published_at: "2026-08-01T00:00:00Z" });
  const second = release("1.1.0", { header: `package [Decode, Json] { text: "${text}", roc: "${NEW}" }` });
  release("2.0.0-rc1");
  return { text, alpha, first, second };
}

scenario("info describes the newest release, and downloads none of its dependencies", async (world) => {
  const { text, second } = publish(world);
  const { path, docs, ...info } = await world.json("info acme/roc-json");
  assert.deepEqual(info, {
    repository: "acme/roc-json",
    repositoryUrl: `${world.server.url}/acme/roc-json`,
    version: "1.1.0",
    url: second,
    kind: "package",
    compiler: NEW,
    releases: [
      { version: "2.0.0-rc1", publishedAt: null, prerelease: true },
      { version: "1.1.0", publishedAt: null, prerelease: false },
      { version: "1.0.0", publishedAt: "2026-08-01T00:00:00Z", prerelease: false },
      { version: "0.9.0", publishedAt: null, prerelease: false },
    ],
    dependencies: [{ name: "text", url: text }],
    modules: ["Decode", "Json"],
    import: "import json.Json",
  });
  assert.ok(fs.existsSync(`${path}/main.roc`));
  assert.equal(docs, `rocup run docs ${path}/main.roc`);
  assert.deepEqual(world.server.take(/acme\/text/), []);
  assert.deepEqual((await world.json("info acme/roc-json@0.9.0")).modules, ["Old"]);
});

scenario("info describes an entry of the project, by URL or by path, under its own name", async (world) => {
  const { first } = publish(world);
  world.app({ j: first, util: "lib/main.roc", gone: "gone/main.roc" });
  world.write("lib/main.roc", "package [Util] {}");
  const described = async (name) => {
    const info = await world.json(`info ${name}`);
    return [info.version, info.import, info.releases.length];
  };
  assert.deepEqual(await described("j"), ["1.0.0", "import j.Decode", 4]);
  assert.deepEqual(await described("util"), [null, "import util.Util", 0]);
  await world.fails("info gone", /gone\/main\.roc is missing/);
});

scenario("info does not choose between entries that share a name, and its hints work", async (world) => {
  const { first, second } = publish(world);
  world.app({ json: first }, "a.roc");
  world.app({ json: second }, "b.roc");
  const { stderr } = await world.fails("info json", /2 different packages/);
  const versions = [];
  for (const [line] of stderr.matchAll(/(?<=: rocup ).*/g)) versions.push((await world.json(line)).version);
  assert.deepEqual(versions, ["1.0.0", "1.1.0"]);
});

scenario("offline, info describes a package that is in the cache, with no request", async (world) => {
  const { first } = publish(world);
  world.app({ j: first });
  await world.fails("info acme/roc-json --offline", /offline/);
  await world.ok("fetch");
  world.server.take();
  for (const name of ["j", "acme/roc-json", "acme/roc-json@1.0.0"]) {
    const { version, releases } = await world.json(`info ${name} --offline`);
    assert.deepEqual([version, releases.length], ["1.0.0", 1]);
  }
  assert.deepEqual(world.server.take(), []);
});

scenario("info settles for a prerelease when no other release is for the current compiler", async (world) => {
  const { release } = packageRepository(world, "acme/cli");
  release("0.20.0", { format: "tar.br" });
  assert.equal((await world.json("info acme/cli")).version, "0.20.0");
  release("0.21.0-rc1");
  assert.equal((await world.json("info acme/cli")).version, "0.21.0-rc1");
  await world.fails(
    "info acme/cli@0.1.0 --offline",
    /0\.1\.0 is not in the cache[^]*the cache has 0\.21\.0-rc1, 0\.20\.0/,
  );
});
