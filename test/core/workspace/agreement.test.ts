/** Commands get their files, compilers and rules from one Workspace, and so agree about a project. */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { collect } from "../../support/collecting.ts";
import { appHeader, packageHeader, platformHeader, publisher } from "../../support/graphs.ts";
import { judged, publishJudges } from "../../support/judging.ts";
import { snapshot } from "../../support/repositories.ts";
import { MID, NEW, scenario } from "../../support/world.ts";

const LATER = "nightly-2026-09-20-abcdef1";

const link = (world, name, target) => fs.symlinkSync(target, path.join(world.project, name));

function publishKit(world, pin = NEW) {
  publishJudges(world, [MID, NEW]);
  world.write(".roc-version", pin);
  const publish = publisher(world);
  return ["1.0.0", "1.1.0"].map((tag) => publish("kit", tag));
}

scenario("--prove runs the roots that reach a changed package through a symlink", async (world) => {
  const [kit] = publishKit(world);
  world.write("package/main.roc", packageHeader([kit]));
  const check = "! grep -q download/1.1 package/main.roc || exit 1";
  judged(world, "examples/a.roc", { entries: { own: "linked/main.roc" }, check });
  link(world, "examples/linked", "../package");
  const { upgraded, heldBack } = await world.json("upgrade --prove");
  assert.deepEqual([upgraded, heldBack.map(({ why }) => why)], [[], ["`roc check examples/a.roc` fails with it"]]);
});

scenario("an entry is raised in its root even if the graph reached that root through a symlink", async (world) => {
  world.write(".roc-version", LATER);
  const publish = publisher(world);
  const [old, next] = ["1.0.0", "1.1.0"].map((tag) => publish("pf", tag, platformHeader()));
  world.write("z/main.roc", packageHeader([`platform "${old}"`]));
  world.write("a.roc", appHeader(old, ["linked/main.roc"]));
  link(world, "linked", "z");
  const { raised } = await world.json(["add", publish("lib", "1.0.0", packageHeader([`platform "${next}"`])), "a.roc"]);
  assert.deepEqual(raised[0].files.map((file) => path.relative(world.project, file)), ["a.roc", "z/main.roc"]);
});

scenario("a package's own paths are followed from its real folder, however it was first reached", async (world) => {
  const [kit] = publishKit(world);
  world.write("libs/util/main.roc", packageHeader([kit]));
  const real = world.write("libs/z/main.roc", packageHeader(["../util/main.roc"]));
  world.app({ own: "linked/main.roc" }, "a.roc");
  link(world, "linked", "libs/z");
  // The compiler resolves ../util from the link's folder, so it rejects the app and accepts the package.
  const { rejections } = await world.json("sync");
  assert.deepEqual(rejections.map(({ file }) => path.basename(file)), ["a.roc"]);
  assert.equal((await world.json(["tree", real])).dependencies[0].cached, true);
});

scenario("a symlink to a root is not a second root", async (world) => {
  publishKit(world);
  const file = judged(world, "z.roc");
  link(world, "a.roc", "z.roc");
  assert.deepEqual((await world.json("check")).map((result) => result.file), [file]);
  assert.equal((await world.json("check a.roc z.roc")).length, 1);
});

scenario("the cache key covers the pin that a symlinked root gets where it really lives", async (world) => {
  publishKit(world);
  link(world, "a.roc", world.app({}, "../elsewhere/real.roc"));
  const before = (await world.json("cache key")).key;
  world.write("../elsewhere/.roc-version", MID);
  assert.notEqual((await world.json("cache key")).key, before);
});

scenario("pin --search in a folder of apps with no header leaves the main.roc above alone", async (world) => {
  publishKit(world);
  const main = judged(world, "main.roc", { entries: { roc: MID } });
  world.write("hello/hello.roc", "main! = |_| Ok({})\n");
  assert.deepEqual((await world.json("pin --search hello")).files, [path.join(world.project, "hello/.roc-version")]);
  assert.ok(world.read(main).includes(MID));
});

scenario("an upgrade that reached no compiler is not reported as proved", async (world) => {
  const [kit] = publishKit(world, MID);
  judged(world, "pinned.roc", { entries: { roc: NEW } });
  const unused = await world.json("upgrade --prove");
  assert.deepEqual([unused.proved, unused.unproved], [false, [path.join(world.project, ".roc-version")]]);
  const broken = judged(world, "broken.roc", { entries: { kit }, check: "exit 1" });
  const { stdout, stderr } = await world.ok("upgrade --prove --json");
  assert.deepEqual([JSON.parse(stdout).proved, JSON.parse(stdout).unproved], [false, [broken]]);
  assert.match(stderr, /Trying acme\/kit 1.1.0\n {2}nothing was run/);
});

scenario("upgrade --prove loads the project once", async (world) => {
  const [kit] = publishKit(world, MID);
  world.write("package/main.roc", packageHeader([kit]));
  judged(world, "examples/a.roc", { entries: { own: "../package/main.roc", kit } });
  world.write(".git/HEAD", "");
  await world.ok("auto on");
  const { stdout, stderr } = await world.ok("upgrade --prove --verbose");
  assert.match(stdout, /Upgraded roc[^]*Upgraded acme\/kit/);
  assert.equal(stderr.match(/loading the project/g)?.length, 1);
});

for (const [name, text] of [["hello.roc", "main! = |_| Ok({})\n"], ["Module.roc", "Module := []\n"]]) {
  scenario(`gc keeps the compiler that upgrade pinned for ${name}, which has no header`, async (world) => {
    publishKit(world, MID);
    await world.ok(`install ${MID}`);
    world.write(name, text);
    await world.ok("upgrade");
    assert.deepEqual([world.read(".roc-version").trim(), await collect(world, "--max-age 0s")], [NEW, []]);
  });
}

scenario("the rules are those of the compiler in ROCUP_VERSION, and not of the pin", async (world) => {
  for (const tag of [NEW, LATER]) world.server.release(tag);
  const publish = publisher(world);
  const platform = publish("pf", "1.0.0", platformHeader());
  world.write("main.roc", appHeader(platform, [publish("lib", "1.0.0", packageHeader([`platform "${platform}"`]))]));
  for (const [pin, ROCUP_VERSION, isRejected] of [[NEW, LATER, false], [LATER, NEW, true]]) {
    world.write(".roc-version", pin);
    for (const line of ["sync", "fetch", "tree"]) {
      const { stderr } = await world.ok(line, { env: { ROCUP_VERSION } });
      assert.equal(/will reject/.test(stderr), isRejected, `${line} with ${ROCUP_VERSION}`);
    }
  }
  await world.ok("tree", { env: { ROCUP_VERSION: "not/valid" } });
});

scenario("a mirror of a project holds all that sync needs, whatever is at its top", async (world) => {
  const [old, next] = publishKit(world);
  world.app({ kit: old });
  world.app({ kit: next, roc: MID }, "examples/a.roc");
  world.write(".gitignore", "vendor\n");
  world.app({ roc: "9.9.9" }, "vendor/a.roc");
  for (const line of ["mirror ../mirror", "mirror ../all --recursive"]) await world.ok(line);
  const { compilers, packages } = await world.json("sync --offline", { env: { ROCUP_MIRROR: `${world.base}/mirror` } });
  assert.deepEqual([compilers.length, packages.length], [2, 2]);
});

scenario("a graph that is too deep to validate is refused, and the error names the limit", async (world) => {
  publishKit(world);
  // The packages are put where roc itself would download them, which is far quicker than fetching hundreds.
  const urlAt = (level) =>
    `${world.server.url}/p${level}/1.0.0/${String(level).replaceAll("0", "z").padStart(44, "A")}.tar.zst`;
  for (let level = 1; level <= 201; level++) {
    const folder = world.inCache("packages", path.basename(urlAt(level), ".tar.zst"));
    world.write(path.join(folder, "main.roc"), packageHeader(level < 201 ? [urlAt(level + 1)] : []));
  }
  world.app({ deep: urlAt(2) });
  await world.ok("tree");
  world.app({ deep: urlAt(1) });
  const before = snapshot(world);
  for (const line of ["tree", "fetch --offline", `add ${world.server.package("Json").url}`]) {
    await world.fails(line, /main\.roc is past the limit of 200 levels of nested packages/);
  }
  assert.deepEqual(snapshot(world), before);
});
