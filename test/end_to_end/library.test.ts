import assert from "node:assert/strict";
import * as rocup from "../../src/mod.ts";
import { endToEnd, NEW, scenario } from "../support/world.ts";

async function installAndFetch(world) {
  world.publish();
  const json = world.server.package("Json");
  world.app({ json: json.url });
  const context = rocup.createContext({ env: world.env, cwd: world.project });
  const { compiler } = await rocup.installCompiler(context, rocup.parseVersion("nightly"));
  const { packages } = await rocup.fetchPackages(context, ["."]);
  return { context, compiler, packages, json };
}

const target = { main: "main.roc", source: "main.roc" };

scenario("the library installs and fetches", async (world) => {
  const { compiler, packages, json } = await installAndFetch(world);
  assert.equal(compiler.version, NEW);
  assert.equal(packages[0].hash, json.hash);
});

endToEnd("the library and the executable share their artifacts", async (world) => {
  const { context } = await installAndFetch(world);
  assert.equal(await rocup.getArtifact(context, target), undefined);
  await rocup.putArtifact(context, target, Buffer.from("checked"));
  assert.equal((await world.ok("cache build get main.roc main.roc")).stdout, "checked");
  assert.equal(`${await rocup.getArtifact(context, target)}`, "checked");
});

scenario("the library's gc keeps what the project needs", async (world) => {
  const { context } = await installAndFetch(world);
  await rocup.putArtifact(context, target, Buffer.from("checked"));
  const { removed } = await rocup.collectGarbage(context, { maxDownloadAge: 0, maxBuildAge: 0 });
  assert.deepEqual(removed.map(({ kind }) => kind), ["build"]);
});

scenario("the library throws RocupError", async (world) => {
  world.publish();
  const context = rocup.createContext({ env: world.env, cwd: world.project });
  await assert.rejects(rocup.useCompiler(context, rocup.parseVersion("9.9.9")), rocup.RocupError);
});
