/** All that each release stored still opens. What only the later ones store is in the stored_since files. */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { DAY } from "../support/caches.ts";
import { MID, NEW, OLD, walk } from "../support/world.ts";
import { inHome, scenariosFrom, WRITTEN } from "./released_home.ts";
import { RELEASES } from "./releases.ts";

const FIRST_PROFILES = [".profile", ".bashrc", ".zshenv", ".config/fish/conf.d/rocup.fish"];
const FIRST_OWN_LINES = { ".profile": "# mine, with no last newline", ".bashrc": "alias l=ls\n" };

const LATER_HOME = {
  nightlies: { "123c5d7": OLD, "db56022": NEW },
  // gc counts the folder of each killed trial as a build, and only the killed upgrade wanted the newest nightly.
  unneeded: ["build", "build", "build", "compiler"],
  profiles: [...FIRST_PROFILES, ".bash_profile", ".zprofile", ".tcshrc", ".config/nushell/env.nu"],
  ownLines: { ...FIRST_OWN_LINES, ".bash_profile": ". ~/.profile\n", ".tcshrc": "alias l ls\n" },
};

/** Where the homes differ: further nightlies, what no project needs, the profiles, and the user's own lines in those. */
const HOMES = {
  "5011d74": { nightlies: {}, unneeded: ["build"], profiles: FIRST_PROFILES, ownLines: FIRST_OWN_LINES },
  "032d8eb": LATER_HOME,
  "7c2e75f": LATER_HOME,
};

for (const release of RELEASES) {
  const upgraded = scenariosFrom(release);
  const { nightlies, unneeded, profiles, ownLines } = HOMES[release];

  upgraded("every compiler is listed and runs, with no download", async (world) => {
    const listed = await world.json("list");
    assert.deepEqual(
      listed.map(({ name, kind, active }) => `${name} ${kind} ${active}`).sort(),
      [
        "0.1.0 release false",
        "90da19f nightly true",
        "alpha4 release false",
        "copied linked false",
        "dev linked false",
        ...Object.keys(nightlies).map((name) => `${name} nightly false`),
      ].sort(),
    );
    const versions = {
      "0.1.0": "0.1.0",
      "90da19f": MID,
      "alpha4": "alpha4-rolling",
      "copied": "local",
      "dev": "local",
    };
    for (const [name, version] of Object.entries({ ...versions, ...nightlies })) {
      await world.ok(`use ${name}`);
      assert.equal(await world.rocVersion(), version);
    }
    assert.deepEqual(world.server.take(), []);
  });

  upgraded("the plain link runs the active compiler", async (world) => {
    assert.equal(await world.rocVersion(), MID);
    assert.equal((await world.json("auto")).auto, false);
  });

  upgraded("auto mode's script obeys a pin, and can be turned off", async (world) => {
    assert.equal(await world.rocVersion(), "0.1.0");
    assert.equal((await world.json("auto")).auto, true);
    await world.ok("auto off");
    assert.equal(await world.rocVersion(), MID);
  }, { auto: true });

  upgraded("self install keeps auto mode on", async (world) => {
    await world.ok("self install");
    assert.equal(await world.rocVersion(), "0.1.0");
  }, { auto: true });

  for (const auto of [false, true]) {
    upgraded(
      `a switch takes the home's path out of ${auto ? "auto mode's script" : "the plain link"}`,
      async (world) => {
        await world.ok("use 0.1.0");
        const roc = path.join(world.bin, "roc");
        assert.ok(!(auto ? world.read(roc) : fs.readlinkSync(roc)).includes(world.home));
        assert.deepEqual([await world.rocVersion(), (await world.json("auto")).auto], ["0.1.0", auto]);
      },
      { auto },
    );
  }

  upgraded("the channel is still followed", async (world) => {
    world.publish();
    await world.ok("update");
    assert.equal(await world.rocVersion(), NEW);
  });

  upgraded("the previous compiler is remembered", async (world) => {
    assert.equal((await world.json("use -")).name, "0.1.0");
  });

  upgraded("the release lists answer offline", async (world) => {
    const [{ assets: [asset] }] = JSON.parse(world.read(inHome(world, "mirror/releases.json"))).releases;
    const env = { ROCUP_GITHUB_API: new URL(asset.browser_download_url).origin };
    const names = (await world.json("list --remote --offline", { env })).map(({ name }) => name);
    assert.deepEqual(names.sort(), ["0.1.0", "123c5d7", "90da19f", "alpha4", "db56022"]);
  });

  upgraded("receipts pass what is whole, and find what is damaged", async (world) => {
    const { checked, damaged } = await world.json("cache verify");
    assert.deepEqual([checked >= 6, damaged], [true, []]);
    const [json] = await world.json("fetch --offline");
    fs.appendFileSync(path.join(json.path, "main.roc"), "# edited");
    fs.appendFileSync(path.join(fs.realpathSync(world.inCache("compiler/0.1.0")), "../LICENSE"), "edited");
    const found = JSON.parse((await world.run("cache verify --json")).stdout).damaged;
    assert.deepEqual(found.map(({ kind }) => kind).sort(), ["compiler", "package"]);
  });

  upgraded("packages of both layouts are cached", async (world) => {
    const [json] = (await world.json("tree")).dependencies;
    assert.deepEqual([json.cached, json.dependencies[0].cached], [true, true]);
    assert.equal((await world.json("fetch --offline")).length, 2);
  });

  upgraded("a build artifact is found", async (world) => {
    assert.equal((await world.ok("cache build get main.roc main.roc")).stdout, "checked");
  });

  upgraded("the tracker and the notes give each entry's last use", async (world) => {
    const entries = await world.json("cache list");
    const lastUse = (name) => Date.parse(entries.find((entry) => entry.name === name).lastUsed) / 1000;
    assert.equal(lastUse("0.1.0"), WRITTEN);
    assert.equal(lastUse("alpha4"), WRITTEN + DAY);
  });

  upgraded("gc keeps what the projects in the tracker and the notes need, until they are gone", async (world) => {
    const removed = async () => (await world.json("cache gc --max-age 0s", { cwd: world.base })).removed;
    assert.deepEqual((await removed()).map(({ kind }) => kind).sort(), unneeded);
    fs.rmSync(inHome(world, "script"), { recursive: true });
    assert.deepEqual((await removed()).map(({ name }) => name), ["alpha4"]);
    fs.rmSync(inHome(world, "app/main.roc"));
    assert.deepEqual((await removed()).map(({ kind }) => kind).sort(), ["compiler", "package", "package"]);
  });

  upgraded("settings are read, and can be changed", async (world) => {
    const setting = async (name) => (await world.json("config")).find(({ key }) => key === name).value;
    assert.deepEqual([await setting("cache.max-size"), await setting("net.timeout")], ["5GB", "45 seconds"]);
    await world.ok("config unset net.timeout");
    assert.deepEqual([await setting("cache.max-size"), await setting("net.timeout")], ["5GB", "30 seconds"]);
  });

  upgraded("the profile line finds rocup, and self install adds no second one", async (world) => {
    const env = { PATH: "/usr/bin:/bin", SHELL: "/usr/bin/fish" };
    const found = async () => (await world.exec(["sh", "-c", ". ~/.profile && command -v rocup"], { env })).stdout;
    assert.equal(await found(), `${world.bin}/rocup\n`);
    await world.ok("self install", { env });
    assert.equal(await found(), `${world.bin}/rocup\n`);
    for (const name of profiles) assert.equal(world.read(inHome(world, name)).match(/added by rocup/g).length, 1, name);
  });

  upgraded("the mirror sets up an empty cache", async (world) => {
    fs.rmSync(world.cache, { recursive: true });
    const env = { ROCUP_MIRROR: inHome(world, "mirror") };
    await world.ok("install nightly 0.1.0", { env });
    assert.equal(await world.rocVersion(), NEW);
    assert.equal((await world.json("fetch", { env })).length, 2);
    assert.deepEqual(world.server.take(), []);
  });

  upgraded("the mirror can be extended", async (world) => {
    world.server.release(MID);
    await world.ok(`mirror ../mirror --roc ${MID}`);
    const published = await world.json("list --remote", { env: { ROCUP_MIRROR: "../mirror" } });
    assert.deepEqual(published.map(({ name }) => name).sort(), ["0.1.0", "90da19f", "db56022"]);
  });

  for (const auto of [false, true]) {
    const mode = auto ? "auto mode" : "the plain link";

    upgraded(`doctor finds no fault, with ${mode}`, async (world) => {
      world.publish();
      const checks = JSON.parse((await world.run("doctor --json")).stdout);
      assert.deepEqual(checks.filter(({ check, ok }) => !ok && check !== "cache"), []);
    }, { auto });

    upgraded(`self uninstall takes out all that it wrote, with ${mode}`, async (world) => {
      await world.ok("self uninstall --yes", { rocup: [path.join(world.bin, "rocup")] });
      const left = walk(world.home).filter((file) =>
        !/^(adding|app|bisecting|build|mirror|script|unpinned|upgrading)\//.test(file)
      );
      assert.deepEqual(
        left.map((file) => file.replace(/[\w-]{43,}/, "HASH")),
        [
          ".cache/roc/packages/HASH/Json.roc",
          ".cache/roc/packages/HASH/main.roc",
          ".cache/roc/packages/example.com/old/1.0.0/HASH/main.roc",
          ...Object.keys(ownLines),
        ].sort(),
      );
      for (const [name, text] of Object.entries(ownLines)) assert.equal(world.read(inHome(world, name)), text);
      assert.deepEqual(walk(inHome(world, "build")), ["LICENSE", "lib/version", "roc"]);
    }, { auto });
  }
}
