/** A compiler's tree that has been through other hands. */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { createContext, installCompiler, parseVersion, useCompiler } from "../../../src/mod.ts";
import { TARGET } from "../../support/server.ts";
import { STAND_IN, standInMembers } from "../../support/stand_in.ts";
import { treeOf } from "../../support/trees.ts";
import { NEW, scenario } from "../../support/world.ts";

const UNIX = { needs: ["sh"] };
const FOREIGN = TARGET === "linux_arm64" ? "linux_x86_64" : "linux_arm64";

async function install(world) {
  const link = { name: "top/lib/current", type: "2", link: "version" };
  world.server.release("0.1.0", { members: [...standInMembers("0.1.0", TARGET), link] });
  world.server.release(NEW);
  await world.ok("install 0.1.0");
  world.server.take();
  return treeOf(world, "0.1.0");
}

function replace(file, contents) {
  fs.rmSync(file);
  fs.writeFileSync(file, contents);
}

const NEEDS_DOWNLOAD = {
  "a lost file": (tree) => fs.rmSync(path.join(tree, "lib/version")),
  "a lost roc": (tree) => fs.rmSync(path.join(tree, "roc")),
  "a truncated roc": (tree) => fs.truncateSync(path.join(tree, "roc"), 12),
  "a lost receipt": (tree) => fs.rmSync(path.join(tree, ".rocup-receipt.json")),
  "a truncated receipt": (tree) => fs.truncateSync(path.join(tree, ".rocup-receipt.json"), 30),
  "a lost .files": (tree) => fs.rmSync(path.dirname(tree), { recursive: true }),
};

const NEEDS_NONE = {
  "a lost mode": (tree) => fs.chmodSync(path.join(tree, "roc"), 0o644),
  "a lost link": (tree) => fs.rmSync(path.join(tree, "lib/current")),
  "a link turned into text": (tree) => replace(path.join(tree, "lib/current"), "version"),
};

const REPAIRS = ["install 0.1.0", "install stable", "use 0.1.0", "cache verify --repair", "run version"];

for (const [fault, cause] of Object.entries({ ...NEEDS_DOWNLOAD, ...NEEDS_NONE })) {
  scenario(`verify and doctor see ${fault}`, async (world) => {
    cause(await install(world));
    await world.fails("cache verify", /damage in 1 of 1/);
    const findings = JSON.parse((await world.run("doctor --json")).stdout);
    assert.equal(findings.find(({ check }) => check === "compiler").ok, false);
  }, UNIX);

  scenario(`install, use, verify and run each repair ${fault}`, async (world) => {
    await install(world);
    for (const line of REPAIRS) {
      cause(treeOf(world, "0.1.0"));
      await world.ok(line);
      assert.equal(await world.rocVersion(), "0.1.0", line);
      await world.ok("cache verify");
    }
  }, UNIX);
}

for (const [fault, cause] of Object.entries(NEEDS_DOWNLOAD)) {
  scenario(`offline, use names ${fault}`, async (world) => {
    cause(await install(world));
    await world.fails("use 0.1.0 --offline", /is missing|has changed/);
  }, UNIX);

  scenario(`gc deletes a compiler with ${fault}`, async (world) => {
    const tree = await install(world);
    await world.ok("use nightly");
    cause(tree);
    await world.ok("cache gc --max-age 0s");
    assert.ok(!fs.existsSync(tree) && !fs.readdirSync(world.inCache("compiler")).includes("0.1.0"));
  }, UNIX);
}

for (const [fault, cause] of Object.entries(NEEDS_NONE)) {
  scenario(`${fault} is repaired offline`, async (world) => {
    cause(await install(world));
    for (const line of ["use 0.1.0 --offline", "cache verify"]) await world.ok(line);
  }, UNIX);
}

/** Installs as another machine would. */
async function installElsewhere(world, machine, target) {
  world.server.release("0.1.0", { targets: [TARGET, target] });
  const env = { ...world.env, USERPROFILE: world.home, ROCUP_CACHE_DIR: world.cache, ROCUP_BIN_DIR: world.project };
  await installCompiler(createContext({ ...machine, env }), parseVersion("0.1.0"));
}

const builtFor = (world) => world.read(path.join(treeOf(world, "roc"), "LICENSE")).trim().replace("built for ", "");

const ELSEWHERE = [
  [{ os: "linux", arch: FOREIGN === "linux_arm64" ? "arm64" : "x64" }, FOREIGN],
  [{ os: "win32", arch: "x64" }, "windows_x86_64"],
];

for (const [machine, target] of ELSEWHERE) {
  scenario(`verify sees a cache that was saved on ${target}`, async (world) => {
    await installElsewhere(world, machine, target);
    assert.match((await world.fails("cache verify", /damage/)).stdout, new RegExp(`built for ${target}`));
  }, UNIX);

  for (const line of REPAIRS) {
    scenario(`${line} gets this machine's build into a cache that was saved on ${target}`, async (world) => {
      await installElsewhere(world, machine, target);
      await world.ok(line);
      assert.equal(builtFor(world), TARGET);
    }, UNIX);
  }
}

scenario("an Intel Mac replaces a build for Apple silicon, and Rosetta does not", async (world) => {
  world.server.release("0.1.0", { targets: ["macos_x86_64", "macos_apple_silicon"] });
  async function useOnMac(translated) {
    const capture = () => Promise.resolve({ stdout: translated, stderr: "" });
    const context = createContext({ os: "darwin", arch: "x64", env: world.env, capture });
    const { compiler, downloaded } = await useCompiler(context, parseVersion("0.1.0"));
    return [compiler.build.target, downloaded];
  }
  await useOnMac("1");
  assert.deepEqual(await useOnMac("1"), ["macos_apple_silicon", false]);
  assert.deepEqual(await useOnMac("0"), ["macos_x86_64", true]);
}, UNIX);

scenario("installing another compiler repairs the active one too", async (world) => {
  NEEDS_DOWNLOAD["a lost file"](await install(world));
  await world.ok("install nightly");
  assert.equal(await world.rocVersion(), "0.1.0");
}, UNIX);

scenario("switching back repairs the compiler before", async (world) => {
  const tree = await install(world);
  await world.ok("use nightly");
  NEEDS_DOWNLOAD["a lost file"](tree);
  await world.ok("use -");
  assert.equal(await world.rocVersion(), "0.1.0");
}, UNIX);

scenario("a damaged copy of a local build is not switched to, and gc keeps it", async (world) => {
  await install(world);
  world.write("build/lib/version", "mine\n");
  await world.ok(`link mine ${path.dirname(world.write("build/roc", STAND_IN, 0o755))} --copy`);
  const tree = treeOf(world, "mine");
  fs.rmSync(path.join(tree, "lib/version"));
  await world.fails("use mine", /version is missing[^]*rocup link mine PATH --copy/);
  fs.rmSync(path.join(tree, ".rocup-receipt.json"));
  await world.ok("cache clean");
  assert.ok(fs.existsSync(path.join(tree, "roc")));
}, UNIX);

scenario("a compiler that takes over from a removed one gets its mode back", async (world) => {
  const tree = await install(world);
  await world.ok("use nightly");
  NEEDS_NONE["a lost mode"](tree);
  await world.ok("remove nightly");
  assert.equal(await world.rocVersion(), "0.1.0");
}, UNIX);

scenario("remove warns when the only compiler left does not run", async (world) => {
  const tree = await install(world);
  await world.ok("use nightly");
  NEEDS_DOWNLOAD["a lost file"](tree);
  assert.match((await world.ok("remove nightly")).stderr, /0\.1\.0 does not run[^]*rocup use 0\.1\.0/);
}, UNIX);
