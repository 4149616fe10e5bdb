import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { ON_DENO } from "../../support/executables.ts";
import { DENO, endToEnd, NEW } from "../../support/world.ts";

const POSIX = { needs: ["sh"] };

async function install(world, mode) {
  world.publish();
  await world.ok("self install --no-modify-path");
  await world.ok("install nightly 0.1.0");
  await world.ok(`auto ${mode}`);
  world.write(".roc-version", "0.1.0");
  return mode === "on" ? "0.1.0" : NEW;
}

/** To another depth, too. */
function moveHome(world) {
  const moved = path.join(world.base, "users/renamed");
  fs.mkdirSync(path.dirname(moved));
  fs.renameSync(world.home, moved);
  for (const holder of [world, world.env]) {
    for (const key of ["home", "bin", "cache", "HOME", "PATH"].filter((key) => key in holder)) {
      holder[key] = holder[key].replace(path.join(world.base, "home"), moved);
    }
  }
}

function moveAndLink(place, to) {
  fs.renameSync(place, to);
  fs.symlinkSync(path.relative(path.dirname(place), to), place);
}

for (const mode of ["off", "on"]) {
  endToEnd(`with auto mode ${mode}, roc and the language server survive a renamed home`, async (world) => {
    const version = await install(world, mode);
    moveHome(world);
    assert.equal(await world.rocVersion(), version);
    assert.match((await world.exec([path.join(world.bin, "roc_language_server")])).all, new RegExp(version));
  }, POSIX);

  endToEnd(`with auto mode ${mode}, roc survives a renamed home whose folders are links`, async (world) => {
    fs.mkdirSync(world.bin, { recursive: true });
    moveAndLink(world.bin, path.join(world.home, "dotfiles"));
    fs.mkdirSync(path.join(world.base, "disk"));
    fs.symlinkSync(path.join(world.base, "disk"), path.join(world.home, ".cache"));
    const version = await install(world, mode);
    moveHome(world);
    assert.equal(await world.rocVersion(), version);
  }, POSIX);

  endToEnd(`with auto mode ${mode}, a cache outside the home folder is found after a move`, async (world) => {
    world.env.ROCUP_CACHE_DIR = path.join(world.base, "shared");
    const version = await install(world, mode);
    moveHome(world);
    assert.equal(await world.rocVersion({ env: { ROCUP_CACHE_DIR: undefined, ROCUP_OFFLINE: "1" } }), version);
  }, POSIX);
}

endToEnd("self install keeps auto mode in a renamed home, even with the script that 0.1.0 wrote", async (world) => {
  await install(world, "on");
  const facts = JSON.stringify({ program: `${world.bin}/rocup`, cache: world.cache });
  world.write(`${world.bin}/roc`, `#!/bin/sh\n# Written by rocup. ${facts}\nexec ${world.bin}/rocup run "$@"\n`);
  moveHome(world);
  await world.ok("self install --no-modify-path");
  assert.equal(await world.rocVersion(), "0.1.0");
}, POSIX);

endToEnd("under another HOME, auto mode uses the cache that it was made for", async (world) => {
  await install(world, "on");
  fs.rmSync(path.join(world.project, ".roc-version"));
  const other = path.join(world.base, "github/home");
  assert.equal(await world.rocVersion({ env: { HOME: other, XDG_CACHE_HOME: `${other}/cache` } }), NEW);
  assert.equal(fs.existsSync(other), false);
}, POSIX);

endToEnd("ROCUP_CACHE_DIR still chooses auto mode's cache", async (world) => {
  await install(world, "on");
  await world.rocVersion();
  await world.rocVersion({ env: { ROCUP_CACHE_DIR: path.join(world.base, "other") } });
  assert.ok(fs.existsSync(path.join(world.base, "other/compiler/0.1.0")));
}, POSIX);

endToEnd("a rocup that runs from the home folder's source survives its renaming", async (world) => {
  const bundle = path.join(world.home, "bundle", path.basename(ON_DENO.at(-1)));
  fs.cpSync(path.dirname(ON_DENO.at(-1)), path.dirname(bundle), { recursive: true });
  await world.ok("self install --no-modify-path", { rocup: [DENO, "run", "--allow-all", "--no-config", bundle] });
  moveHome(world);
  assert.match((await world.exec([path.join(world.bin, "rocup"), "--version"])).all, /^rocup \d/);
}, { needs: process.env.ROCUP_TEST_DENO_BUNDLE ? ["sh"] : ["deno task test"], once: true });

endToEnd("a linked build in the home folder survives its renaming", async (world) => {
  await world.ok(["link", "dev", world.write(`${world.home}/src/roc`, "#!/bin/sh\necho dev\n", 0o755)]);
  moveHome(world);
  assert.equal(await world.rocVersion(), "dev");
  for (const line of ["use dev", "cache verify"]) await world.ok(line);
}, POSIX);

endToEnd("a linked build is found again when the cache has moved alone", async (world) => {
  await world.ok(["link", "dev", world.write(`${world.home}/src/roc`, "#!/bin/sh\necho dev\n", 0o755)]);
  moveAndLink(world.cache, path.join(world.base, "disk"));
  await world.ok("use dev");
  assert.equal(await world.rocVersion(), "dev");
}, POSIX);

endToEnd("gc still knows the projects in a renamed home", async (world) => {
  await install(world, "off");
  world.write(`${world.home}/code/a/.roc-version`, "0.1.0");
  await world.ok(["sync", `${world.home}/code/a`]);
  moveHome(world);
  assert.deepEqual((await world.json("cache gc --max-age 0s")).removed, []);
}, POSIX);

endToEnd("XDG_CACHE_HOME chooses auto mode's cache, if that one is in use", async (world) => {
  await install(world, "on");
  fs.rmSync(path.join(world.project, ".roc-version"));
  assert.equal(await world.rocVersion(), NEW);
  const env = { XDG_CACHE_HOME: `${world.base}/other` };
  assert.equal((await world.ok("use 0.1.0", { env })).all.match(/warning|not rocup's/), null);
  assert.deepEqual([await world.rocVersion({ env }), await world.rocVersion()], ["0.1.0", NEW]);
}, POSIX);
