import assert from "node:assert/strict";
import path from "node:path";
import { SAVED_FORMS } from "../../support/saved_forms.ts";
import { STAND_IN } from "../../support/stand_in.ts";
import { MID, NEW, OLD, scenario } from "../../support/world.ts";

const chosen = async (world, args, options?) =>
  /stand-in (\S+):/.exec((await world.ok(["run", ...args], options)).stdout)[1];

scenario(
  "the project's compiler is the first of +VERSION, the variable, the file, the folders above, the active",
  async (world) => {
    world.publish();
    for (const tag of ["0.2.0", "0.3.0"]) world.server.release(tag);
    await world.ok("install 0.1.0");
    const deep = { cwd: path.dirname(world.write("a/b/Module.roc", "module []")) };
    assert.equal(await chosen(world, ["check"], deep), "0.1.0");
    world.write(".roc-version", OLD);
    assert.equal(await chosen(world, ["check"], deep), OLD);
    world.app({ roc: MID });
    assert.equal(await chosen(world, ["check"], deep), MID);
    world.write("a/.roc-version", NEW);
    world.app({}, "a/main.roc");
    assert.equal(await chosen(world, ["check"], deep), NEW);
    assert.equal(await chosen(world, ["check", "a/b/Module.roc", "main.roc"]), NEW);
    world.app({ roc: "0.2.0" }, "a/b/app.roc");
    assert.equal(await chosen(world, ["app.roc"], deep), "0.2.0");
    const env = { ROCUP_VERSION: "0.3.0" };
    assert.equal(await chosen(world, ["app.roc"], { ...deep, env }), "0.3.0");
    assert.equal(await chosen(world, ["+nightly", "app.roc"], { ...deep, env }), NEW);
  },
);

scenario("running an installed pin makes no request, and leaves the active compiler", async (world) => {
  world.publish();
  await world.ok("install 0.1.0");
  world.app({ roc: MID });
  await world.ok("run check");
  world.server.take();
  assert.equal((await world.ok("run check")).stderr, "");
  assert.deepEqual(world.server.take(), []);
  assert.equal(await world.rocVersion(), "0.1.0");
});

scenario("gc keeps the pins of what has been run, and not a compiler that only a variable chose", async (world) => {
  world.publish();
  for (const tag of ["0.2.0", "0.3.0"]) world.server.release(tag);
  await world.ok("install 0.1.0");
  const deep = { cwd: path.dirname(world.write("a/b/Module.roc", "module []")) };
  world.write(".roc-version", OLD);
  await world.ok("run check");
  world.app({ roc: MID });
  await world.ok("run check");
  world.write("a/.roc-version", NEW);
  world.app({ roc: "0.2.0" }, "a/b/app.roc");
  await world.ok("run check", deep);
  await world.ok("run app.roc", deep);
  await world.ok("run check", { env: { ROCUP_VERSION: "0.3.0" } });
  assert.deepEqual((await world.json("cache gc --max-age 0s")).removed.map(({ name }) => name), ["0.3.0"]);
});

async function installWithBuild(world) {
  world.publish();
  await world.ok("install nightly");
  world.write("build/lib/version", "dev\n");
  const build = world.write("build/roc", STAND_IN, 0o755);
  await world.ok(`link dev ${build}`);
  return build;
}

scenario("a bad pin in a header names its file and line, and never falls back", async (world) => {
  const build = await installWithBuild(world);
  for (const pin of ["dev", build, "../build/roc", "latest", "0.9.0", ""]) {
    world.app({ roc: pin });
    assert.equal((await world.fails("run version", /main\.roc:2/)).stdout, "");
  }
  world.write("main.roc", "app [] {\n\n roc: 1 }");
  await world.fails("run version", /main\.roc:3: `roc:` needs a version in quotes/);
});

scenario("+VERSION overrules a bad pin, and may name a linked build", async (world) => {
  await installWithBuild(world);
  world.write("main.roc", "app [] {\n\n roc: 1 }");
  assert.equal(await chosen(world, ["+dev"]), "dev");
});

scenario("a mistake elsewhere in the header is the compiler's to report", async (world) => {
  world.publish();
  await world.ok("install nightly");
  world.write("main.roc", 'app [main! { pf platform "x", roc: "0.1.0" }');
  assert.equal(await chosen(world, ["check"]), "0.1.0");
});

scenario("a bad .roc-version names its line", async (world) => {
  await installWithBuild(world);
  for (const [text, line] of [["# none\n", 1], ["0.1.0\n0.2.0\n", 2], ["\ndev\n", 2]]) {
    world.write(".roc-version", text);
    await world.fails("run version", new RegExp(`\\.roc-version:${line}`));
  }
});

scenario("a missing pin is not installed offline, or with auto-install off", async (world) => {
  world.publish();
  await world.ok("install nightly");
  world.write(".roc-version", MID);
  await world.fails("--offline run version", new RegExp(`offline\nhint: rocup install ${MID}`));
  await world.fails("run version", /auto-install is off/, { env: { ROCUP_AUTO_INSTALL: "false" } });
});

scenario("a bad ROCUP_VERSION is named", async (world) => {
  world.publish();
  await world.ok("install nightly");
  await world.fails("run version", /ROCUP_VERSION: `a\/b` is not a version/, { env: { ROCUP_VERSION: "a/b" } });
});

scenario(".roc-version reads the same however it was saved", async (world) => {
  world.publish();
  await world.ok(`install 0.1.0 ${OLD}`);
  const spellings = [
    OLD.toUpperCase(),
    `Roc compiler version ${OLD}`,
    "Roc compiler version release-fast-123c5d7a",
    `"${OLD}" `,
  ];
  for (const [index, [name, save]] of Object.entries(SAVED_FORMS).entries()) {
    world.write(".roc-version", save(`# café\n\n  ${spellings[index % spellings.length]} # why\n\n`));
    assert.equal(await chosen(world, []), OLD, name);
  }
});
