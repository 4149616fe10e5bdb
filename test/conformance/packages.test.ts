/** The facts about packages and caches that rocup is built on, held against a real compiler. */
import assert from "node:assert/strict";
import fs from "node:fs";
import { bundlePackage, packageText, roc, rocPasses, VERSION, withRealCompiler } from "./real_compiler.ts";

const requested = (world) => world.server.take(/\.tar\.zst$/).sort();

withRealCompiler("sync requests just the versions that the compiler does", async (world) => {
  const serve = async (name, version, options) =>
    world.server.serve(await bundlePackage(world, name, options), `/${name}/${version}`).url;
  const json = {};
  for (const [n, version] of ["1.0.0", "1.1.0", "1.2.0", "2.0.0"].entries()) {
    json[version] = await serve("Words", version, { value: n });
  }
  const [older, newer] = [
    await serve("Older", "1.0.0", { needs: { json: json["1.0.0"] } }),
    await serve("Newer", "1.0.0", { needs: { json: json["1.2.0"] } }),
  ];
  world.write(".roc-version", VERSION);
  world.write("main.roc", packageText({ json: json["1.1.0"], two: json["2.0.0"], older, newer }));
  world.server.take();
  await rocPasses(world, ["check"], { env: { XDG_CACHE_HOME: `${world.base}/own` } });
  const byRoc = requested(world);
  await world.ok("sync");
  assert.deepEqual([requested(world), byRoc.length], [byRoc, 5]);
  world.server.stop();
  await rocPasses(world, ["check"]);
});

withRealCompiler("an address with a query is fetched to where the compiler looks", async (world) => {
  const { name, bytes } = await bundlePackage(world, "Words");
  world.server.intercept = (_, response) => response.end(bytes);
  world.write("main.roc", packageText({ json: `${world.server.url}/dl?f=${name}` }));
  await world.ok("fetch");
  world.server.stop();
  await rocPasses(world, ["check"]);
});

withRealCompiler("the compiler refuses the addresses that rocup warns of", async (world) => {
  const archive = await bundlePackage(world, "Words");
  for (const folder of ["/json/0.0.0", "/json/1.0.0/2.0.0"]) {
    world.write("main.roc", packageText({ json: world.server.serve(archive, folder).url }));
    assert.match((await world.ok("fetch")).stderr, /the compiler will refuse/);
    assert.equal((await roc(world, ["check"])).status, 1);
  }
});

withRealCompiler(
  "verify sees that the compiler's folder is gone, and repair deletes the file that it trusts",
  async (world) => {
    const { url, hash } = world.server.serve(await bundlePackage(world, "Words"));
    world.write("main.roc", packageText({ json: url }));
    await world.ok("fetch");
    await rocPasses(world, ["check"]);
    const sidecar = world.inCache("packages", `${hash}.deps.json`);
    assert.ok(fs.existsSync(sidecar));
    fs.rmSync(world.inCache("packages", hash), { recursive: true });
    await world.fails("cache verify", /found damage/);
    await world.ok("cache verify --repair");
    assert.ok(!fs.existsSync(sidecar));
    world.server.stop();
    await rocPasses(world, ["check"]);
  },
);

withRealCompiler("gc recognises all that the compiler leaves in the cache", async (world) => {
  const { url } = world.server.serve(await bundlePackage(world, "Words"));
  world.write("main.roc", packageText({ json: url }));
  for (const command of ["check", "test"]) await rocPasses(world, [command]);
  const { removed } = await world.json("cache clean");
  assert.deepEqual([...new Set(removed.map(({ kind }) => kind))].sort(), ["build", "package"]);
  assert.deepEqual(world.contents(), []);
});
