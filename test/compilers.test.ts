import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { sha256 } from "./support/archives.ts";
import { NIGHTLY_TAGS, TARGET } from "./support/server.ts";
import { STAND_IN } from "./support/stand_in.ts";
import { MID, NEW, OLD, scenario, walk } from "./support/world.ts";

const API = /^\/repos/;

scenario("install nightly takes one API request, and lays the store out as documented", async (world) => {
  world.publish();
  const { stdout } = await world.ok("install nightly");
  assert.equal(stdout, `Installed ${NEW}\nroc is now ${NEW}, following nightly\n`);
  assert.deepEqual(world.server.take(API), ["/repos/roc-lang/nightlies/releases/latest"]);
  assert.equal(await world.rocVersion(), NEW);
  assert.equal(fs.readlinkSync(path.join(world.bin, "roc")), world.inCache("compiler/roc"));
  assert.equal(fs.readlinkSync(world.inCache("compiler/roc")), "db56022");
  assert.match(fs.readlinkSync(world.inCache("compiler/db56022")), /^\.files\/\w+\/roc$/);

  const compiler = world.inCache("compiler/db56022");
  assert.deepEqual(await world.json("list"), [{
    name: "db56022",
    version: NEW,
    kind: "nightly",
    active: true,
    path: compiler,
  }]);
  assert.deepEqual(await world.json("current"), {
    name: "db56022",
    version: NEW,
    path: compiler,
    reason: "the active compiler, following nightly",
  });
  assert.equal((await world.ok("which")).stdout, `${compiler}\n`);
  assert.equal((await world.ok("cache dir")).stdout, `${world.cache}\n`);
});

scenario("an exact tag takes one request in either spelling, and none once it is installed", async (world) => {
  world.publish();
  for (const tag of ["0.1.0_RC1", "0.0.0-alpha2-rolling"]) world.server.release(tag);
  for (
    const version of ["nightly-2026-07-31-123c5d7", "nightly-2026-August-21-90da19f", "v0.1.0", "0.1.0-rc1", "alpha2"]
  ) {
    await world.ok(`install ${version}`);
    assert.equal(world.server.take(API).length, 1, version);
  }
  for (
    const line of [
      `install ${OLD} 90da19f 0.1.0_RC1`,
      "use nightly",
      "use 2026-07-31",
      "use stable",
      "use 0.1",
      "which alpha2",
    ]
  ) {
    await world.ok(line);
  }
  assert.deepEqual(world.server.take(), []);
  assert.deepEqual((await world.json("ls")).map(({ version }) => version), [MID, OLD, "alpha2", "0.1.0-RC1", "0.1.0"]);
});

scenario("among 290 shuffled, paged nightlies: by day, by commit, listed and stepped through", async (world) => {
  for (const tag of NIGHTLY_TAGS) world.server.release(tag, { targets: [TARGET] });
  const [first, second] = NIGHTLY_TAGS.filter((tag) => tag.includes("2026-July-23"));
  world.server.releases.nightlies.find((release) => release.tag_name === first).published_at = "2026-07-23T23:59:00Z";
  assert.equal((await world.json("install 2026-07-23"))[0].version, first);
  assert.equal(world.server.take(/releases\?/).length, 3);
  assert.equal((await world.json(`install release-fast-${second.slice(-7)}a`))[0].version, second);
  assert.deepEqual(world.server.take(/releases\?/), []);
  await world.ok(`remove ${first}`);
  assert.equal((await world.json("use 2026-07-23")).version, first);
  world.server.releases.nightlies = world.server.releases.nightlies.filter(({ tag_name }) =>
    !/October-24/.test(tag_name)
  );
  assert.equal((await world.json("install nightly-2025-10-24-551e627"))[0].version, "nightly-2025-october-24-551e627");

  const latest = await world.json("list --remote");
  assert.equal(latest.length, 20);
  assert.deepEqual(latest[0], { name: "db56022", version: NEW, kind: "nightly", date: "2026-08-22", installed: false });
  const all = await world.json("list --remote --all");
  assert.equal(all.length, 288);
  assert.equal(all.find(({ version }) => version === first).installed, true);

  await world.ok(`use ${NEW}`);
  await world.fails("use --newer", /no newer nightly/);
  assert.equal((await world.json("use --older 3")).version, "nightly-2026-08-19-edec830");
  assert.equal((await world.json("use --newer")).version, "nightly-2026-08-20-9e3980a");
  await world.fails("use --older 0", /not valid for --older/, { status: 2 });
});

scenario("a channel is followed, and an exact version stays", async (world) => {
  world.server.release(OLD);
  await world.ok("use nightly");
  world.server.release(MID);
  await world.ok("update");
  assert.equal(await world.rocVersion(), MID);

  await world.ok(`use ${MID}`);
  world.server.release(NEW);
  assert.match((await world.ok("install nightly")).stdout, /To switch: rocup use nightly/);
  assert.equal(await world.rocVersion(), MID);

  await world.ok("default nightly");
  await world.ok(`use ${OLD}`);
  assert.match((await world.ok("use -")).stdout, /db56022, following nightly/);
  // A withdrawn nightly does not move roc backwards.
  world.server.releases.nightlies.pop();
  await world.ok("update");
  assert.equal(await world.rocVersion(), NEW);
});

scenario("stable is the highest numbered release, whatever was published last", async (world) => {
  for (const tag of ["nightly", "langsrv", "alpha4-rolling"]) world.server.release(tag);
  await world.fails("install", /no stable compiler is published[^]*rocup install nightly/);
  for (const tag of ["0.2.0", "0.3.0_RC1", "0.1.1"]) world.server.release(tag);
  await world.ok("install");
  assert.equal(await world.rocVersion(), "0.2.0");
  await world.ok("install 0.1 --use");
  assert.equal(await world.rocVersion(), "0.1.1");
});

scenario("a channel steps back from a nightly with no build here, and an exact version fails", async (world) => {
  world.server.release(OLD, { assetCommit: "ea7058b" });
  world.server.release(MID, { targets: [] });
  world.server.release(NEW, { targets: ["windows_arm64"] });
  world.server.release("nightly-2026-08-23-abcdef0-safe");
  assert.match(
    (await world.ok("install nightly")).stderr,
    new RegExp(`${NEW} has no build for ${TARGET}; stepping back to ${OLD}`),
  );
  await world.fails(`install ${NEW}`, /has no build for \w+\n {2}it has builds for windows_arm64/);
  assert.equal(await world.rocVersion(), OLD);
});

scenario("a wrong checksum shows both sums, and installs nothing", async (world) => {
  world.server.release(OLD);
  await world.ok("install nightly");
  const before = world.contents();
  const archive = world.server.release(NEW, { digest: `sha256:${"0".repeat(64)}` });
  await world.fails("install nightly", new RegExp(`expected {2}0{64}\n {2}received {2}${sha256(archive)}`));
  await world.fails("install nightly --no-verify", /checksum does not match/);
  // Bytes that are no archive at all are still reported by their sum.
  const garbage = world.server.release("0.1.0", {
    archive: Buffer.alloc(300_000, "x"),
    digest: `sha256:${"1".repeat(64)}`,
  });
  await world.fails("use 0.1.0", new RegExp(`received {2}${sha256(garbage)}`));
  assert.deepEqual(world.contents(), before);
  assert.equal(await world.rocVersion(), OLD);
});

scenario("no checksum is refused, with the flags that override it", async (world) => {
  const archive = world.server.release("0.0.0-alpha1", { digest: null });
  await world.fails("install alpha1", /no checksum[^]*--sha256[^]*--no-verify/);
  assert.deepEqual(world.server.take(/download/), []);
  await world.fails(`install alpha1 --sha256 ${"a".repeat(64)}`, /does not match/);
  await world.fails("install alpha1 --sha256 abc", /64 hex digits/, { status: 2 });
  await world.ok(`install alpha1 --sha256 ${sha256(archive).toUpperCase()}`);
  await world.fails(`install alpha1 --sha256 ${"a".repeat(64)}`, /installed copy has another/);
  assert.match((await world.ok("install alpha1 --force --no-verify")).stderr, /warning: .* not being verified/);
  // The published sum of an old upload is used where GitHub has none.
  world.server.release("alpha4-rolling", { digest: null });
  await world.fails("install alpha4", /expected {2}(96e8be05|95558e2b|416fbd98|e8378bde)/);
});

scenario("an unknown version suggests real ones, and does not stop the others", async (world) => {
  world.publish();
  await world.fails("install 0.1.1", /cannot install 0\.1\.1[^]*nearest are 0\.1\.0/);
  await world.fails("install 2026-08-01", new RegExp(`nearest are ${OLD}`));
  await world.fails("install db56023", new RegExp(`nearest are ${NEW}`));
  await world.fails("use nightyl", /did you mean `nightly`/);
  await world.fails("install latest", /ambiguous[^]*`stable`.*`nightly`/);
  await world.fails("install ../../evil", /is not a version/);
  await world.fails("install 0.9.0 0.1.0", /0\.9\.0/);
  assert.deepEqual(await world.installed(), ["0.1.0"]);
  await world.fails("which nightly", /nightly is not installed/);
});

scenario("a compiler that does not run here is not installed, and not switched to", async (world) => {
  world.server.release(OLD);
  await world.ok("install nightly");
  const before = world.contents();
  world.server.release(NEW, {
    members: [{ name: "top/roc", body: "#!/bin/sh\necho 'GLIBC_9 not found' >&2; exit 1" }],
  });
  world.server.release(MID, { members: [{ name: "top/roc", body: "\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x02\0" }] });
  world.server.release("0.1.0", { members: [{ name: "top/README" }] });
  await world.fails("update", /does not run on this machine[^]*GLIBC_9/);
  await world.fails(`use ${MID}`, /does not run on this machine/);
  await world.fails("use 0.1.0", /holds no `roc`/);
  assert.deepEqual(world.contents(), before);
  assert.equal(await world.rocVersion(), OLD);
});

scenario("--force replaces the tree with one link swap", async (world) => {
  world.publish();
  await world.ok(`install ${NEW} 0.1.0`);
  const before = ["db56022", "0.1.0"].map((name) => fs.realpathSync(world.inCache("compiler", name)));
  await world.ok(`install --force ${NEW} 0.1.0`);
  assert.notEqual(fs.realpathSync(world.inCache("compiler/roc")), before[0]);
  // A running roc, or a verify, may still be reading an old tree, so those wait for gc.
  assert.deepEqual(before.map((file) => fs.existsSync(file)), [true, true]);
  await world.ok("cache gc");
  assert.equal(fs.readdirSync(world.inCache("compiler/.files")).length, 2);
});

scenario("removing the active compiler hands over to the newest one left", async (world) => {
  world.publish();
  await world.ok(`install 0.1.0 ${OLD} ${MID}`);
  await world.fails("remove 0.1.0 0.2.0", /0\.2\.0 is not installed/);
  assert.equal((await world.ok("rm 0.1.0")).stdout, `Removed 0.1.0\nroc is now ${MID}\n`);
  assert.equal(await world.rocVersion(), MID);
  assert.match((await world.ok(`uninstall ${OLD} ${MID} 90da19f`)).stdout, /No compiler is left/);
  assert.deepEqual([...world.contents(), ...walk(world.bin)], []);
  await world.fails("current", /no compiler is active/);
});

scenario("the language server is in the bin folder while the active compiler ships one", async (world) => {
  for (const tag of ["alpha4-rolling", NEW]) world.server.release(tag);
  await world.ok("use alpha4");
  assert.match((await world.exec([path.join(world.bin, "roc_language_server"), "version"])).stdout, /alpha4/);
  await world.ok("use nightly");
  assert.deepEqual(walk(world.bin), ["roc"]);
});

scenario("a roc that rocup did not make, or that serves another cache, is left alone", async (world) => {
  world.publish();
  const roc = world.write(path.join(world.bin, "roc"), "mine");
  assert.match((await world.ok("install nightly")).stderr, /warning: .*roc was left alone[^]*hint: move it away/);
  assert.match((await world.ok("use nightly")).stdout, /^The active compiler is now/);
  assert.match((await world.ok("current")).stderr, /does not run this cache's compilers/);
  await world.fails("auto on", /left alone/);
  assert.equal(world.read(roc), "mine");

  fs.rmSync(roc);
  await world.ok("use nightly");
  const elsewhere = { env: { ROCUP_CACHE_DIR: path.join(world.base, "other") } };
  assert.match((await world.ok("use 0.1.0", elsewhere)).stderr, /another cache root/);
  assert.equal(await world.rocVersion(), NEW);
  await world.ok("auto on");
  await world.fails("auto off", /another cache root/, elsewhere);
  // Once that link leads nowhere it is fair game.
  fs.rmSync(world.cache, { recursive: true });
  await world.ok("use 0.1.0", elsewhere);
  assert.equal(await world.rocVersion(), "0.1.0");
});

scenario("a local build can be linked or copied, and is never touched", async (world) => {
  const build = world.write("roc/zig-out/bin/roc", STAND_IN, 0o755);
  world.write("roc/zig-out/bin/lib/version", "debug-1\n");
  await world.ok("link Dev roc");
  await world.ok(`link frozen ${build} --copy`);
  world.write("roc/zig-out/bin/lib/version", "debug-2\n");
  assert.equal(await world.rocVersion(), "debug-2");
  await world.ok("use FROZEN");
  assert.equal(await world.rocVersion(), "debug-1");
  assert.deepEqual((await world.json("list")).map(({ name, kind }) => [name, kind]), [["Dev", "linked"], [
    "frozen",
    "linked",
  ]]);
  await world.fails("update", /linked build/);

  for (const name of ["roc", "nightly", "0.1.0", "abcdef0", "../x"]) await world.fails(`link ${name} roc`, /the name/);
  await world.fails("link other nowhere", /does not exist/);
  await world.fails(`link loop ${world.bin}/roc`, /leads back to rocup/);
  fs.renameSync(build, `${build}.away`);
  assert.match((await world.ok("remove frozen")).stdout, /No compiler is left/);
  assert.match((await world.ok("list")).stdout, /\(gone\)/);
  fs.renameSync(`${build}.away`, build);
  await world.ok("remove dev");
  assert.deepEqual(walk(path.join(world.project, "roc")), ["zig-out/bin/lib/version", "zig-out/bin/roc"]);
});

scenario("what the user deletes by hand is believed, and dangling links are mended", async (world) => {
  world.publish();
  await world.ok(`install ${NEW} ${OLD}`);
  fs.rmSync(path.dirname(fs.realpathSync(world.inCache("compiler/roc"))), { recursive: true });
  assert.deepEqual(await world.installed(), ["123c5d7"]);
  assert.equal(await world.rocVersion(), OLD);
  await world.ok("cache gc");
  assert.deepEqual(fs.readdirSync(world.inCache("compiler")).sort(), [".files", "123c5d7", "roc"]);

  fs.rmSync(world.inCache(".rocup"), { recursive: true });
  await world.ok("use nightly");
  fs.rmSync(world.cache, { recursive: true });
  assert.deepEqual(await world.installed(), []);
  await world.ok("install 0.1.0");
  assert.equal(await world.rocVersion(), "0.1.0");
});

scenario("the folders follow the variables, and an empty one counts as unset", async (world) => {
  const root = async (env) => (await world.ok("cache dir", { env })).stdout.trim();
  assert.equal(await root({ ROCUP_CACHE_DIR: "", XDG_CACHE_HOME: "", ROC_CACHE_DIR: "/a" }), world.cache);
  assert.equal(await root({ XDG_CACHE_HOME: "/b" }), "/b/roc");
  assert.equal(await root({ XDG_CACHE_HOME: "/b", ROCUP_CACHE_DIR: "here" }), path.join(world.project, "here"));
  assert.deepEqual(walk(world.home), []);
});

scenario("wrong usage exits 2 with a hint, and only --verbose shows a stack", async (world) => {
  const usage = { status: 2 };
  await world.fails("instal", /did you mean `rocup install`/, usage);
  await world.fails("gc", /did you mean `rocup cache gc`/, usage);
  await world.fails("cache", /a command must follow: dir, list/, usage);
  await world.fails("list --remot", /unknown option[^]*did you mean --remote/, usage);
  await world.fails("remove", /missing required argument/, usage);
  await world.fails("which a b", /too many arguments/, usage);
  assert.match((await world.run("--verbose which 0.1.0")).stderr, /^\s+at /m);
  assert.match((await world.ok("--version")).stdout, /^rocup \d+\.\d+\.\d+\n$/);
});

scenario("pipes get no escape codes, --quiet prints nothing, and a closed stdout is no error", async (world) => {
  world.publish();
  assert.equal((await world.ok("install nightly --quiet")).all, "");
  assert.doesNotMatch((await world.ok("install 0.1.0")).all, /[\x1b\r]/);
  const closed = world.begin("list");
  closed.child.stdout.destroy();
  const { status, stderr } = await closed.done;
  assert.deepEqual([status, stderr], [0, ""]);
});

scenario("the current folder's .env, bunfig.toml, deno.json and package.json are ignored", async (world) => {
  world.write(".env", "ROCUP_CACHE_DIR=/hijacked\n");
  world.write("bunfig.toml", 'preload = ["./hijack.js"]\n');
  world.write("hijack.js", 'console.log("hijacked");\n');
  world.write("deno.json", "{ not json");
  world.write("package.json", "{ not json");
  assert.equal((await world.ok("cache dir")).all, `${world.cache}\n`);
});
