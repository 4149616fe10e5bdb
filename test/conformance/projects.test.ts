/** rocup's main jobs, judged by a real compiler. */
import assert from "node:assert/strict";
import path from "node:path";
import { packageRepository } from "../support/repositories.ts";
import {
  appText,
  bundlePackage,
  bundlePlatform,
  packageText,
  roc,
  rocPasses,
  VERSION,
  withRealCompiler,
} from "./real_compiler.ts";

withRealCompiler("from an empty home, sync is enough for roc to check every root offline", async (world) => {
  const leaf = world.server.serve(await bundlePackage(world, "Leaf"), "/leaf/1.0.0");
  const json = world.server.serve(await bundlePackage(world, "Words", { needs: { leaf: leaf.url } }), "/json/1.0.0");
  const platform = world.server.serve(await bundlePlatform(world), "/cli/1.0.0");
  world.write(".roc-version", VERSION);
  const roots = [
    world.write("package/main.roc", packageText({ json: json.url })),
    world.write("examples/a.roc", appText(platform.url, { json: json.url, roc: VERSION }, "json.Words")),
    world.write(
      "examples/b/main.roc",
      appText(platform.url, { leaf: leaf.url, own: "../../package/main.roc" }, "leaf.Leaf"),
    ),
  ];
  assert.match(
    (await world.ok("sync")).stdout,
    /3 packages ready, 3 downloaded\nAuto mode is off.*\nroc here now runs/,
  );
  world.server.stop();
  for (const root of roots) {
    const { status, all } = await world.exec([path.join(world.bin, "roc"), "check", root]);
    assert.equal(status, 0, all);
  }
});

withRealCompiler("the compiler accepts what add, upgrade and pin wrote, and roc fmt keeps it", async (world) => {
  const [json, cli] = ["acme/roc-json", "acme/basic-cli"].map((name) => packageRepository(world, name));
  cli.release("1.0.0", { archive: await bundlePlatform(world) });
  json.release("1.0.0", { archive: await bundlePackage(world, "Words") });
  const body = "\n\nimport json.Words\n\nmain : U8\nmain = Words.value\n";
  const headers = ["app [main] {}", `app [main] {\n\t# why\n\troc: "${VERSION}", # so\n}`];
  const files = headers.map((header, n) => world.write(`${n}.roc`, header + body));
  for (const file of files) {
    for (const line of [`pin ${VERSION}`, "add acme/roc-json", "add acme/basic-cli"]) await world.ok(`${line} ${file}`);
  }
  const next = json.release("1.1.0", { archive: await bundlePackage(world, "Words", { value: "2" }) });
  json.release("2.0.0", { archive: await bundlePackage(world, "Renamed") });
  const { heldBack } = await world.json("upgrade --latest -- roc check 0.roc");
  assert.deepEqual(heldBack.map(({ to }) => to), ["2.0.0"]);
  world.server.stop();
  for (const file of files) {
    const written = world.read(file);
    assert.ok(written.includes(next));
    for (const command of ["check", "fmt"]) await rocPasses(world, [command, file]);
    assert.equal(world.read(file), written);
  }
});

withRealCompiler("a pin of another compiler makes check exit 2, and a trial's does not", async (world) => {
  const older = "nightly-2026-08-10-0000000";
  world.server.release(older);
  world.write("main.roc", packageText({ roc: older }));
  assert.equal((await roc(world, ["check"])).status, 2);
  const { upgraded } = await world.json("upgrade -- roc check");
  assert.deepEqual(upgraded.map(({ to }) => to), [VERSION]);
});

withRealCompiler("rocup warns of just those header pins that the compiler rejects", async (world) => {
  const rejected = [
    "nightly",
    "2026-08-05",
    "24f0b47",
    "v0.1.0",
    "0.1",
    "0.1.0_RC1",
    "nightly-2025-october-24-551e627",
  ];
  for (const pin of [...rejected, "0.1.0-RC1", "nightly-2026-August-05-24f0b47", VERSION]) {
    world.write("main.roc", packageText({ roc: pin }));
    const byRoc = (await roc(world, ["check"])).status === 1;
    const byRocup = /the compiler rejects/.test((await world.ok("pin --check")).stderr);
    assert.deepEqual([byRoc, byRocup], [rejected.includes(pin), rejected.includes(pin)], pin);
  }
});

withRealCompiler("roc fmt moves an older pin, in a folder too", async (world) => {
  world.write("lib/main.roc", packageText({ roc: "nightly-2026-08-10-0000000" }));
  await rocPasses(world, ["fmt", "lib"]);
  assert.equal(world.read("lib/main.roc"), packageText({ roc: VERSION }));
});

withRealCompiler("a module is checked against the main.roc that rocup takes its pin from", async (world) => {
  await world.ok(`install ${VERSION}`);
  world.server.release("0.1.0");
  const json = world.server.serve(await bundlePackage(world, "Words"));
  world.write("main.roc", packageText({ roc: "0.1.0" }));
  world.write("lib/main.roc", packageText({ json: json.url, roc: VERSION }));
  const module = "import json.Words\n\nUtil := [].{\n\tvalue = Words.value\n}\n";
  for (const folder of ["lib/deep", "lib/other"]) world.write(`${folder}/Util.roc`, module);
  world.write("lib/other/main.roc", packageText({ roc: "0.1.0" }));
  for (const args of [["lib/deep/Util.roc"], ["--main=lib/main.roc", "lib/other/Util.roc"]]) {
    await rocPasses(world, ["check", ...args]);
    assert.doesNotMatch((await world.ok(["run", "check", ...args])).stdout, /stand-in/);
  }
});
