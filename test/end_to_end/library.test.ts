import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import zlib from "node:zlib";
import * as rocup from "../../src/mod.ts";
import { tar } from "../support/archives.ts";
import { TARGET } from "../support/server.ts";
import { standInMembers } from "../support/stand_in.ts";
import { DENO, endToEnd, NEW, ROOT, scenario } from "../support/world.ts";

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

scenario("a program on Deno ends by itself after a large archive is refused halfway", async (world) => {
  const members = [{ name: "../outside", body: "x" }, { name: "top/big", body: Buffer.alloc(16 * 2 ** 20) }];
  world.server.release(NEW, { archive: zlib.gzipSync(tar(members), { level: 0 }) });
  const script = world.write(
    "install.mjs",
    `import * as rocup from "${pathToFileURL(`${ROOT}/src/mod.ts`)}";
    await rocup.installCompiler(rocup.createContext(), rocup.parseVersion("nightly")).catch((e) => console.log(e.message));`,
  );
  const { status, all } = await world.exec(["timeout", "60", DENO, "run", "-A", `--config=${ROOT}/deno.json`, script]);
  assert.match(all, /the archive is unsafe/);
  assert.equal(status, 0);
}, { needs: ["timeout"], once: true });

scenario("a large compiler is installed although the worker thread fails", async (world) => {
  const members = [...standInMembers(NEW, TARGET), { name: "big", body: Buffer.alloc(16 * 2 ** 20) }];
  world.server.release(NEW, { archive: zlib.gzipSync(tar(members), { level: 0 }) });
  const context = rocup.createContext({ env: world.env, cwd: world.project });
  const { Worker } = globalThis;
  world.defer(() => globalThis.Worker = Worker);
  const failures = [
    () => assert.fail("no threads"),
    () => new Worker("data:text/javascript,throw 1", { type: "module" }),
  ];
  for (const fail of failures) {
    let started = 0;
    globalThis.Worker = function () {
      started++;
      return fail();
    };
    const { downloaded } = await rocup.installCompiler(context, rocup.parseVersion("nightly"), { force: true });
    assert.deepEqual([downloaded, started], [true, "Deno" in globalThis && navigator.hardwareConcurrency > 1 ? 1 : 0]);
  }
});
