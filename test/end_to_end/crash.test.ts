/** Kills each command at every step that changes the disk, and at random moments. */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { collectGarbage, createContext, verifyCache } from "../../src/mod.ts";
import { rocPackage } from "../support/caches.ts";
import { serveDist } from "../support/dist.ts";
import { SEED, seeded } from "../support/random.ts";
import { MID, NEW, scenario, walk } from "../support/world.ts";

/** Prepares a home, and returns each command's line and what has to hold once it has finished. */
async function prepare(world) {
  world.publish();
  const packages = [world.server.package("Old", {}, "tar.br"), world.server.package("Json")];
  const unused = world.server.package("Unused");
  world.app({ old: packages[0].url, json: packages[1].url });
  for (const line of [`install ${MID} 0.1.0`, "use nightly", `fetch ${unused.url}`]) await world.ok(line);
  rocPackage(world, "roc's own");
  Object.assign(world.env, serveDist(world));
  const rocIs = (version) => async () => assert.equal(await world.rocVersion(), version);
  const packageFiles = () => walk(world.inCache("packages"));
  return {
    "install": { line: "install nightly", check: rocIs(NEW) },
    "install --force": { line: `install ${MID} --force`, check: rocIs(MID) },
    "use": { line: "use 0.1.0", check: rocIs("0.1.0") },
    "remove": { line: `remove ${MID}`, check: rocIs("0.1.0") },
    "fetch": {
      line: "fetch",
      check: () => assert.equal(packageFiles().filter((file) => /^[^.].*(Old|Json)\.roc$/.test(file)).length, 4),
    },
    "gc": { line: "cache gc --max-age 0s", check: () => assert.deepEqual(packageFiles(), []) },
    "self update": {
      line: "self update",
      check: async () =>
        assert.equal((await world.exec([path.join(world.bin, "rocup"), "--version"])).stdout, "rocup 99.0.0\n"),
    },
  };
}

/** Saves the home folder, and returns a function that puts it back. rocup's executable is linked, not copied. */
async function checkpoint(world, name: string) {
  if (name === "self update") await world.ok("self install --no-modify-path");
  const saved = path.join(world.base, "saved");
  const copy = `mkdir "$1" && cp -a "$0/.cache" "$1" && cp -al "$0/.local" "$1"`;
  await world.exec(["sh", "-c", copy, world.home, saved]);
  return () => world.exec(["sh", "-c", `rm -rf "$1" && ${copy}`, saved, world.home]);
}

/** What must hold after a kill at any moment. */
async function checkRecovery(world, { line, check }, options) {
  await world.rocVersion();
  const context = createContext({ env: world.env });
  assert.deepEqual((await verifyCache(context)).damaged, []);
  // The compiler trusts a sidecar without looking at the folder.
  for (const file of walk(world.inCache("packages")).filter((name) => name.endsWith(".deps.json"))) {
    assert.ok(fs.existsSync(world.inCache("packages", file.replace(".deps.json", "/main.roc"))));
  }
  const again = await world.run(line, options);
  assert.ok(again.status === 0 || /cannot remove: .* is not installed/.test(again.stderr), again.all);
  assert.doesNotMatch(again.stderr, /Waiting/);
  await check();

  await collectGarbage(context, {});
  const litter = (await world.exec(["find", world.home, "-name", "*.tmp", "-o", "-name", "*.part"])).stdout;
  const compilers = fs.readdirSync(world.inCache("compiler")).length - [".files", "roc"].length;
  assert.deepEqual([litter, fs.readdirSync(world.inCache("compiler/.files")).length], ["", compilers]);
}

const NAMES = ["install", "install --force", "use", "remove", "fetch", "gc", "self update"];
const optionsFor = (world, name) => name === "self update" ? { rocup: [path.join(world.bin, "rocup")] } : {};

for (const name of NAMES) {
  scenario(`${name}, killed at each step, leaves roc running and the cache sound`, async (world) => {
    const command = (await prepare(world))[name];
    const restore = await checkpoint(world, name);
    const options = optionsFor(world, name);
    for (let step = 1;; step++) {
      const { signal, status, all } = await world.run(command.line, {
        ...options,
        env: { ROCUP_TEST_CRASH_AT: String(step) },
      });
      if (signal !== "SIGKILL") return assert.ok(status === 0 && step > 4, `step ${step}: ${all}`);
      await checkRecovery(world, command, options).catch((error) =>
        assert.fail(`after step ${step}: ${error.message}`)
      );
      await restore();
    }
  });

  scenario(`${name}, killed at random moments, does the same`, async (world) => {
    const command = (await prepare(world))[name];
    const restore = await checkpoint(world, name);
    const options = optionsFor(world, name);
    const random = seeded(SEED + NAMES.indexOf(name));
    const started = performance.now();
    assert.equal((await world.begin(command.line, options).done).status, 0);
    let span = performance.now() - started;

    // Only a kill that lands counts. The later half of a run is where the disk is written.
    for (let left = Math.ceil(Number(process.env.ROCUP_TEST_KILLS ?? 500) / NAMES.length); left > 0;) {
      await restore();
      const { child, done } = world.begin(command.line, options);
      const timer = setTimeout(() => child.kill("SIGKILL"), span * (0.5 + random(500) / 1000));
      const { signal } = await done;
      clearTimeout(timer);
      span *= signal === "SIGKILL" ? 1.02 : 0.9;
      if (signal !== "SIGKILL") continue;
      await checkRecovery(world, command, options);
      left--;
    }
  }, { needs: ["long run"] });
}
