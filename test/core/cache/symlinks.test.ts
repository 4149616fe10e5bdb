/** A user replaces part of a cache entry with a symlink to a working copy. No command may change that copy. */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { bundle, members } from "../../support/archives.ts";
import { injecting } from "../../support/mounts.ts";
import { standInMembers } from "../../support/stand_in.ts";
import { treeOf } from "../../support/trees.ts";
import { MID, NEW, scenario, walk } from "../../support/world.ts";

/** Replaces a file or folder with a symlink to a copy of it, and returns a check that the copy stays as `edit` left it. */
function linkWorkingCopy(world, place: string, edit: (file: string) => void) {
  const work = fs.mkdtempSync(path.join(world.base, "work-"));
  const copy = path.join(work, "copy");
  fs.cpSync(place, copy, { recursive: true, verbatimSymlinks: true });
  fs.rmSync(place, { recursive: true });
  fs.symlinkSync(copy, place);
  const files = () => walk(work).map((name) => path.join(work, name));
  files().filter((file) => !file.endsWith(".json")).forEach(edit);
  const state = () =>
    files().map((file) => {
      const { mode, nlink, mtimeMs, ino } = fs.lstatSync(file);
      return { file, mode, nlink, mtimeMs, ino, text: fs.readFileSync(file, "utf8") };
    });
  const before = state();
  return (line: string) => assert.deepEqual(state(), before, `after rocup ${line}`);
}

/** What a repair would undo: a file that is cut short, and one that is deleted. */
const cutOrDelete = (file) => file.endsWith("Extra.roc") ? fs.rmSync(file) : fs.truncateSync(file, 7);

async function fetched(world, format = "tar.zst") {
  const files = { "main.roc": "package [Json] {}\n", "lib/Json.roc": "module [] # json\n", "lib/Extra.roc": "x = 1\n" };
  const { url, hash } = world.server.serve(bundle(members(files), format));
  world.app({ json: url });
  await world.ok("fetch");
  const view = world.inCache("packages", ...format === "tar.zst" ? [] : [new URL(url).host, "pkg/1.0.0"], hash);
  return { view, home: world.inCache("packages/127.0.0.1", hash) };
}

const PLACES = {
  "the compiler's folder": ({ view }) => view,
  "a folder in the compiler's folder": ({ view }) => path.join(view, "lib"),
  "a file in the compiler's folder": ({ view }) => path.join(view, "main.roc"),
  "rocup's folder": ({ home }) => home,
  "rocup's src folder": ({ home }) => path.join(home, "src"),
  "a folder in rocup's src folder": ({ home }) => path.join(home, "src/lib"),
};

for (const [name, placeIn] of Object.entries(PLACES)) {
  for (const format of name === "the compiler's folder" ? ["tar.zst", "tar.br"] : ["tar.zst"]) {
    scenario(`a symlink in place of ${name} of a ${format} package is reported and left alone`, async (world) => {
      const link = placeIn(await fetched(world, format));
      const assertUntouched = linkWorkingCopy(world, link, cutOrDelete);
      for (const line of ["cache verify", "doctor", "cache verify --repair", "fetch", "fetch --offline"]) {
        const { all, status } = await world.run(line);
        assertUntouched(line);
        assert.ok(all.includes(`${link} is a symlink to`) && fs.lstatSync(link).isSymbolicLink(), `${line}:\n${all}`);
        assert.doesNotMatch(all, /Repaired/);
        if (line.startsWith("fetch")) assert.equal(status, 0, all);
      }
      await world.ok("cache clean");
      assertUntouched("cache clean");
    });
  }
}

scenario("repair fails for a linked package, repairs the others, and works once the link is removed", async (world) => {
  const other = world.server.package("Other");
  await world.ok(["fetch", other.url]);
  fs.rmSync(world.inCache("packages", other.hash, "main.roc"));
  const { view } = await fetched(world);
  linkWorkingCopy(world, view, cutOrDelete);
  const { stdout, stderr } = await world.fails("cache verify --repair --json", /does not write through it/);
  const results = JSON.parse(stdout).damaged.map(({ repaired, symlinks }) => [repaired, symlinks]);
  assert.deepEqual(results.sort(), [[false, [view]], [true, []]]);
  assert.doesNotMatch((await world.run("doctor")).all, /--repair/);
  await world.exec(["sh", "-c", /rm .*/.exec(stderr)[0]]);
  for (const line of ["cache verify --repair", "cache verify"]) await world.ok(line);
});

scenario("an unedited working copy passes verify, and its files are not hard-linked into the cache", async (world) => {
  const { view, home } = await fetched(world);
  const assertUntouched = linkWorkingCopy(world, view, () => {});
  assert.match((await world.ok("cache verify")).stderr, /is a symlink to/);
  fs.rmSync(path.join(home, "src/main.roc"));
  await world.ok("fetch");
  assertUntouched("fetch");
});

scenario("the compiler's record of a linked package is not taken for a leftover", async (world) => {
  const { view, home } = await fetched(world);
  fs.rmSync(home, { recursive: true });
  linkWorkingCopy(world, view, () => {});
  const sidecar = world.write(`${view}.deps.json`, "{}");
  for (const line of ["cache verify", "cache gc"]) await world.ok(line);
  assert.ok(fs.existsSync(sidecar));
});

scenario("fetch names the link when it could restore the package only by writing through it", async (world) => {
  const { view, home } = await fetched(world);
  const assertUntouched = linkWorkingCopy(world, path.join(home, "src"), cutOrDelete);
  fs.rmSync(view, { recursive: true });
  await world.fails("fetch", /src is a symlink to .*does not write through it/);
  assertUntouched("fetch");
});

for (const inside of [".", "lib"]) {
  for (const line of [`use ${MID}`, "cache verify --repair", `remove ${MID}`]) {
    scenario(
      `rocup ${line} does not change a working copy that is linked at ${inside} in a compiler`,
      async (world) => {
        const extras = [{ name: "top/lib/tool", mode: 0o755 }, { name: "top/lib/alias", type: "2", link: "version" }];
        world.server.release(NEW);
        world.server.release(MID, { members: [...standInMembers(MID, "any"), ...extras] });
        await world.ok(`install ${NEW} ${MID}`);
        const link = path.join(treeOf(world, "90da19f"), inside);
        // These are the two kinds of damage that rocup repairs in place.
        const assertUntouched = linkWorkingCopy(world, link, (file) => {
          if (file.endsWith("tool")) fs.chmodSync(file, 0o644);
          if (file.endsWith("alias")) fs.rmSync(file);
        });
        const { all } = await world.ok(line);
        assertUntouched(line);
        const isDeletedWithCompiler = line.startsWith("remove") && inside === "lib";
        assert.equal(all.includes(`${link} is a symlink to`) && fs.existsSync(link), !isDeletedWithCompiler, all);
        await world.ok("cache clean");
        assertUntouched("cache clean");
      },
    );
  }
}

scenario("uninstall does not delete through a link on a disk that cannot rename folders", async (world) => {
  const { home } = await fetched(world);
  world.write(path.join(home, "main.roc"), "package [] {}\n");
  const assertUntouched = linkWorkingCopy(world, path.join(home, "src"), () => {});
  await world.run("self uninstall --yes", injecting("/^rename:error=EXDEV"));
  assertUntouched("self uninstall");
  assert.ok(!fs.existsSync(path.join(home, ".rocup-receipt.json")));
}, { needs: ["strace"] });

scenario("an artifact is not stored through a link", async (world) => {
  world.app({ roc: "0.1.0" });
  const stored = await world.json("cache build put main.roc main.roc", { stdin: "first" });
  const assertUntouched = linkWorkingCopy(world, path.dirname(stored.path), () => {});
  await world.fails("cache build put main.roc main.roc", /is a symlink to/, { stdin: "second" });
  assertUntouched("cache build put");
});

scenario("a lock file or a usage record that is a symlink is replaced, and its target is kept", async (world) => {
  world.publish();
  for (const line of [`install ${NEW}`, `use ${NEW}`]) await world.ok(line);
  const records = ["locks", "notes"].flatMap((folder) =>
    walk(world.inCache(".rocup", folder)).map((name) => world.inCache(".rocup", folder, name))
  );
  assert.ok(records.some((file) => file.endsWith(".json")));
  const checks = records.map((file) =>
    linkWorkingCopy(world, file, (copy) => fs.writeFileSync(copy, "mine ".repeat(99)))
  );
  await world.ok(`use ${NEW}`);
  for (const assertUntouched of checks) assertUntouched("use");
});

scenario("a cache that was moved behind a symlink as a whole is repaired and cleaned as usual", async (world) => {
  const { view } = await fetched(world);
  fs.renameSync(world.cache, path.join(world.base, "disk"));
  fs.symlinkSync(path.join(world.base, "disk"), world.cache);
  fs.truncateSync(path.join(view, "lib/Json.roc"), 3);
  assert.match((await world.ok("cache verify --repair")).stdout, /Repaired/);
  assert.equal(world.read(path.join(view, "lib/Json.roc")), "module [] # json\n");
  assert.equal((await world.json("cache clean")).removed.length, 1);
});
