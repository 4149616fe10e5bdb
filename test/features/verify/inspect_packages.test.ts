/** Packages that have been through other hands. */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { bundle, members } from "../../support/archives.ts";
import { rocPackage } from "../../support/caches.ts";
import { scenario, walk } from "../../support/world.ts";

async function fetched(world) {
  const { url, hash } = world.server.package("Json");
  world.app({ json: url });
  await world.ok("fetch");
  const [view, home] = [world.inCache("packages", hash), world.inCache("packages/127.0.0.1", hash)];
  return { view, home, sidecar: world.write(`${view}.deps.json`, "{}") };
}

scenario("verify sees that the compiler's folder is gone, and repairs it offline", async (world) => {
  const { view } = await fetched(world);
  fs.rmSync(view, { recursive: true });
  assert.ok((await world.fails("cache verify", /damage/)).stdout.includes(`${view} is missing`));
  await world.ok("cache verify --repair --offline");
  assert.deepEqual(walk(view), ["lib/Json.roc", "main.roc"]);
});

scenario("repair deletes the compiler's record of a damaged package", async (world) => {
  const { view, sidecar } = await fetched(world);
  fs.writeFileSync(path.join(view, "main.roc"), "package [] {}");
  await world.ok("cache verify --repair");
  assert.ok(!fs.existsSync(sidecar));
});

scenario("verify sees a sidecar that is cut short", async (world) => {
  const { sidecar } = await fetched(world);
  fs.truncateSync(sidecar, 1);
  assert.match((await world.fails("cache verify", /damage/)).stdout, /deps\.json is garbled/);
});

scenario("verify sees a sidecar that outlived roc's own download, and repair deletes it", async (world) => {
  const { folder } = rocPackage(world, "roc's own");
  fs.rmSync(folder, { recursive: true });
  await world.fails("cache verify", /damage/);
  await world.ok("cache verify --repair");
  assert.deepEqual(world.contents(), []);
});

scenario("doctor sees a package that has lost a file", async (world) => {
  const { view } = await fetched(world);
  fs.rmSync(path.join(view, "lib/Json.roc"));
  assert.match((await world.run("doctor")).stdout, /found damage in .*Json/);
});

scenario("gc finds a package whose receipt is gone", async (world) => {
  const { home } = await fetched(world);
  fs.rmSync(path.join(home, ".rocup-receipt.json"));
  await world.ok("cache clean");
  assert.deepEqual(world.contents(), []);
});

scenario("gc finds what is left of roc's own download without its main.roc", async (world) => {
  const { folder } = rocPackage(world, "roc's own");
  fs.renameSync(path.join(folder, "main.roc"), path.join(folder, "Other.roc"));
  await world.ok("cache gc");
  assert.deepEqual(world.contents(), []);
});

scenario("an alpha's links and modes are repaired offline", async (world) => {
  const extras = [{ name: "link", type: "2", link: "main.roc" }, { name: "tool", body: "#!/bin/sh\n", mode: 0o755 }];
  const { url } = world.server.serve(bundle([...members({ "main.roc": "package [] {}" }), ...extras], "tar.br"));
  await world.ok(`fetch ${url}`);
  const flatten =
    "cp -RL packages copy; rm -r packages; mv copy packages; find packages -name tool -exec chmod 644 {} +";
  await world.exec(["sh", "-c", flatten], { cwd: world.cache });
  await world.fails("cache verify", /damage/);
  for (const line of ["cache verify --repair --offline", "cache verify"]) await world.ok(line);
}, { needs: ["cp", "find"] });

scenario("offline, a package that has lost its receipt and a file is not called ready", async (world) => {
  const { url, hash } = world.server.package("Json");
  await world.ok(["fetch", url]);
  const lost = (file) => file.endsWith(".rocup-receipt.json") || file === `packages/${hash}/lib/Json.roc`;
  for (const file of world.contents().filter(lost)) fs.rmSync(world.inCache(file));
  await world.fails(["fetch", "--offline", url], /offline/);
});
