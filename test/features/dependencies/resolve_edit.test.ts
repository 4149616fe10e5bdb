/** `upgrade` and `add` write only what the compiler's rules allow. */
import assert from "node:assert/strict";
import fs from "node:fs";
import { appHeader, packageHeader, platformHeader, publisher, releasesIn } from "../../support/graphs.ts";
import { flakeLock, snapshot } from "../../support/repositories.ts";
import { NEW, scenario } from "../../support/world.ts";

/** A compiler that lets a package name a platform. */
const LATER = "nightly-2026-09-20-abcdef1";

/** `lib` 1.1.0 needs `base` 1.1.0, and `base` has gone on to 1.2.0. */
function start(world, compiler = LATER) {
  world.server.release(compiler);
  world.write(".roc-version", compiler);
  const publish = publisher(world);
  const base = ["1.0.0", "1.1.0", "1.2.0"].map((tag) => publish("base", tag));
  const lib = ["1.0.0", "1.1.0"].map((tag, at) => publish("lib", tag, packageHeader([base[at]])));
  return { publish, base, lib, platform: publish("pf", "1.0.0", platformHeader()) };
}

scenario("upgrade raises what the new release needs, no further, and says why", async (world) => {
  const { base, lib, platform } = start(world);
  world.write("main.roc", appHeader(platform, [base[0], lib[0]]));
  const rehearsed = await world.json("upgrade lib --dry-run");
  assert.deepEqual(world.contents(), []);
  const done = await world.json("upgrade lib");
  assert.deepEqual([releasesIn(world), rehearsed], [["pf 1.0.0", "base 1.1.0", "lib 1.1.0"], done]);
  assert.deepEqual(done.upgraded.map(({ why }) => why), ["acme/lib 1.1.0 needs it", null]);
});

scenario("add does so too, also in an app that uses the edited package by path", async (world) => {
  const { base, platform } = start(world);
  world.write("package/main.roc", "package []\n");
  world.write("app.roc", appHeader(platform, [base[0], "package/main.roc"]));
  const { stdout } = await world.ok("add acme/lib package/main.roc");
  assert.match(stdout, /Upgraded acme\/base from 1.0.0 to 1.1.0 in app.roc, because acme\/lib 1.1.0 needs it/);
  assert.deepEqual([releasesIn(world, "package/main.roc"), releasesIn(world, "app.roc")[1]], [
    ["lib 1.1.0"],
    "base 1.1.0",
  ]);
});

scenario("add refuses a version that the graph has passed", async (world) => {
  const { lib, platform } = start(world);
  world.write("main.roc", appHeader(platform, [lib[1]]));
  const before = snapshot(world);
  await world.fails("add acme/base@1.0.0", /would reject main.roc: version conflict/);
  assert.deepEqual(snapshot(world), before);
});

for (const marker of [".git", "no-repository"]) {
  scenario(
    `with ${marker}, a root outside the folder is not edited, and holds back what would break it`,
    async (world) => {
      const { base, lib, platform } = start(world);
      fs.mkdirSync(`${world.project}/${marker}`);
      world.write("package/main.roc", packageHeader([lib[0]]));
      world.write("app.roc", appHeader(platform, [base[0], "package/main.roc"]));
      const before = snapshot(world);
      const { stdout } = await world.ok("upgrade lib", { cwd: `${world.project}/package` });
      assert.match(stdout, /Held back acme\/lib 1.1.0: the compiler would reject .*app\.roc/);
      assert.deepEqual(snapshot(world), before);
    },
  );
}

scenario("a platform that a package names at the old release is held back, and not even downloaded", async (world) => {
  const { publish, base, platform } = start(world);
  world.write(
    "main.roc",
    appHeader(platform, [base[0], publish("ui", "1.0.0", packageHeader([`platform "${platform}"`]))]),
  );
  const newer = ["1.1.0", "1.2.0"].map((tag) => publish("pf", tag, platformHeader()));
  assert.match((await world.ok("upgrade")).stdout, /Held back acme\/pf 1.2.0: .*acme\/ui 1.0.0 names acme\/pf 1.0.0/);
  assert.deepEqual([releasesIn(world), world.server.take(/pf\/releases\/download\/1\.[12]/)], [[
    "pf 1.0.0",
    "base 1.2.0",
    "ui 1.0.0",
  ], []]);

  publish("ui", "1.1.0", packageHeader([`platform "${newer[0]}"`]));
  await world.ok("upgrade");
  assert.deepEqual(releasesIn(world), ["pf 1.1.0", "base 1.2.0", "ui 1.1.0"]);
});

scenario("a release that the compiler cannot use is passed over for the one before it", async (world) => {
  const { publish, base } = start(world);
  publish("base", "1.3.0", undefined, { file: "package/main.roc" });
  world.write("main.roc", packageHeader([base[0]]));
  assert.match((await world.ok("upgrade base")).stdout, /to 1.2.0[^]*Held back acme\/base 1.3.0: .*has no main.roc/);
});

scenario("a root whose conflict no upgrade ends is left alone, and holds no other back", async (world) => {
  const { publish, base, platform } = start(world);
  const stranger = publish("ui", "1.0.0", packageHeader([`platform "${publish("other", "1.0.0", platformHeader())}"`]));
  world.write("broken.roc", appHeader(platform, [base[0], stranger]));
  world.write("sound.roc", appHeader(platform, [base[0]]));
  assert.match((await world.ok("upgrade base")).stdout, /Left broken.roc alone: .*platform conflict/);
  assert.deepEqual(["broken.roc", "sound.roc"].map((file) => releasesIn(world, file)[1]), ["base 1.0.0", "base 1.2.0"]);
  await world.fails("add acme/lib broken.roc", /the compiler rejects broken.roc/);
});

scenario("a package that was too large before, or out of reach, does not stop an upgrade", async (world) => {
  const { publish, base } = start(world);
  const extra = { data: Buffer.alloc(11 * 2 ** 20) };
  const [big] = ["1.0.0", "1.1.0"].map((tag) => publish("big", tag, undefined, { extra }));
  const gone = publish("gone", "1.0.0");
  world.server.files.delete(new URL(gone).pathname);
  world.write("main.roc", packageHeader([base[0], big, gone]));
  assert.match((await world.ok("upgrade")).stderr, /warning: cannot fetch .*gone[^]*not known whether/);
  assert.deepEqual(releasesIn(world), ["base 1.2.0", "big 1.1.0", "gone 1.0.0"]);
});

scenario("add puts a platform in a package's header only for a compiler that takes one", async (world) => {
  const { platform } = start(world, NEW);
  world.write("main.roc", packageHeader());
  await world.fails("add acme/pf", /is not an app[^]*nightlies from 2026-09/);
  world.write(".roc-version", LATER);
  await world.ok("add acme/pf");
  assert.ok(world.read("main.roc").includes(`pf: platform "${platform}"`));
});

scenario("a conflict is ended by an older release, where the newest would not end it", async (world) => {
  const { publish, platform } = start(world);
  const [named] = ["1.1.0", "1.2.0"].map((tag) => publish("pf", tag, platformHeader()));
  world.write("main.roc", appHeader(platform, [publish("ui", "1.0.0", packageHeader([`platform "${named}"`]))]));
  await world.ok(/hint: .*rocup (.*)/.exec((await world.ok("sync")).stderr)[1]);
  assert.deepEqual(releasesIn(world), ["pf 1.1.0", "ui 1.0.0"]);
});

scenario("with no pin, the rules are those of the compiler that sync would choose", async (world) => {
  const { publish, lib, platform } = start(world, NEW);
  fs.rmSync(`${world.project}/.roc-version`);
  flakeLock(world, "db56022", "2026-08-22");
  publish("lib", "1.2.0", packageHeader([`platform "${platform}"`]));
  world.write("main.roc", appHeader(platform, [lib[1]]));
  assert.match((await world.ok("upgrade lib")).stdout, /Held back acme\/lib 1.2.0: .*names a platform/);
});

scenario("a pin that moves to a compiler with these rules brings the raises that it demands", async (world) => {
  const { base, lib, platform } = start(world, "nightly-2026-May-05-abcdef2");
  world.server.release(NEW);
  world.write("main.roc", appHeader(platform, [base[0], lib[1]]));
  await world.ok("upgrade roc");
  assert.deepEqual([world.read(".roc-version"), releasesIn(world)[1]], [NEW, "base 1.1.0"]);
});

scenario("an entry that the user adds during a trial is judged before anything is kept", async (world) => {
  const { base, lib, platform } = start(world);
  world.write("package/main.roc", packageHeader([lib[0]]));
  const added = world.write("../app.txt", appHeader(platform, [base[0], "package/main.roc"]));
  await world.fails(
    ["upgrade", "lib", "--", "sh", "-c", `! grep -q /1.1.0/ package/main.roc || cp ${added} app.roc`],
    /changed meanwhile, and the compiler would now reject/,
  );
  assert.deepEqual(releasesIn(world, "package/main.roc"), ["lib 1.0.0"]);
});

scenario("with a command, a release that is gone is held back like any that fails", async (world) => {
  const { base } = start(world);
  world.server.files.delete(new URL(base[2]).pathname);
  world.write("main.roc", packageHeader([base[0]]));
  await world.fails("upgrade", /404[^]*no file was changed/);
  assert.match((await world.ok("upgrade -- true")).stdout, /to 1.1.0[^]*Held back acme\/base 1.2.0: .*404/);
});
