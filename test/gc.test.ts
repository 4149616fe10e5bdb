import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { DatabaseSync } from "node:sqlite";
import { test } from "node:test";
import { parseSize, parseSpan } from "../src/base/units.ts";
import { base58, blake3 } from "./support/archives.ts";
import { after, age, alphaPackage, artifactFolder, DAY, now, rocPackage } from "./support/caches.ts";
import { STAND_IN } from "./support/stand_in.ts";
import { MID, NEW, OLD, ON_BUN, ON_DENO, scenario, until, walk } from "./support/world.ts";

const names = (entries) => entries.map(({ name }) => name).sort();
const collect = async (world, flags, options?) =>
  names((await world.json(`cache gc ${flags}`.trim(), options)).removed);
const listed = async (world, options?) =>
  Object.fromEntries((await world.json("cache list", options)).map((entry) => [entry.name, entry]));

function query(world, sql) {
  const database = new DatabaseSync(world.inCache(".rocup/tracker.db"));
  try {
    database.exec("PRAGMA busy_timeout = 5000");
    return database.prepare(sql).all().map((row) => ({ ...row }));
  } finally {
    database.close();
  }
}

/** Starts a fetch that holds the cache until `release` is called. */
async function holdCache(world) {
  const slow = world.server.package("Slow");
  let release;
  const released = new Promise((resolve) => release = resolve);
  world.server.intercept = (request) => request.url.includes(slow.hash) && released;
  const { done } = world.begin(`fetch ${slow.url}`, { env: { ROCUP_CACHE_AUTO_CLEAN_FREQUENCY: "never" } });
  await until(() => world.server.requests.some(({ path }) => path.includes(slow.hash)));
  return { ...slow, release: () => (release(), done) };
}

test("spans and sizes read as people write them", () => {
  const spans = {
    "30 days": 30 * DAY,
    "2weeks": 14 * DAY,
    "12h": 43_200,
    "90D": 90 * DAY,
    "0s": 0,
    "1 Month": 2_629_746,
  };
  const sizes = { "500MB": 5e8, "1.25 GiB": 1.25 * 2 ** 30, "2g": 2e9, "123": 123, "1kib": 1024, "7 B": 7 };
  for (const [text, seconds] of Object.entries(spans)) assert.equal(parseSpan(text), seconds, text);
  for (const [text, bytes] of Object.entries(sizes)) assert.equal(parseSize(text), bytes, text);
  for (const text of ["", "30", "3m", "-1d", "1,5 days", "soon"]) assert.equal(parseSpan(text), undefined, text);
  for (const text of ["", "MB", "-5", "1,000", "5 i", "1e9"]) assert.equal(parseSize(text), undefined, text);
});

scenario("a cache made only by the compilers is listed and collected at first sight", async (world) => {
  const [stale, fresh, alpha] = [rocPackage(world, "stale"), rocPackage(world, "fresh"), alphaPackage(world, "alpha")];
  const artifacts = [OLD, "release-fast-afef9119", "compat-1f", "0.1.0"].map((name) => artifactFolder(world, name));
  const staging = [0, 1].map((n) =>
    world.write(world.inCache("packages", `${stale.hash}.${String(n).repeat(16)}.tmp/x`), "x")
  );
  for (const place of [stale.folder, alpha.folder, fresh.folder, ...artifacts, path.dirname(staging[0])]) {
    age(place, 100);
  }
  // roc has read this package since, and written one artifact.
  fs.utimesSync(path.join(fresh.folder, "main.roc"), now(), now() - 100 * DAY);
  age(path.join(artifacts[2], "mod/ab/cdef"), 2);

  const entries = await listed(world);
  assert.deepEqual([entries[stale.hash].bytes, entries[alpha.hash].bytes, entries[OLD].bytes], [100, 200, 400]);
  assert.deepEqual(Object.keys(entries[OLD]), ["kind", "name", "path", "bytes", "lastUsed", "keptBecause"]);
  assert.equal(entries[OLD].lastUsed, fs.statSync(staging[0]).mtime.toISOString().replace(".000", ""));
  assert.match(
    (await world.ok("cache list")).stdout,
    /^2\.0 kB in .*\n\n.*0 compilers\n.*█.*4 packages\n.*█.*4 builds\n[^]*basic-cli\/0\.20\.0/,
  );

  assert.deepEqual(
    await collect(world, ""),
    [stale.hash, alpha.hash, OLD, "release-fast-afef9119", "0.1.0", "leftover files"].sort(),
  );
  assert.deepEqual(fs.readdirSync(world.cache).sort(), [".rocup", "compat-1f", "packages"]);
  const left = [fresh.hash, `${fresh.hash}.deps.json`, path.basename(path.dirname(staging[1]))];
  assert.deepEqual(fs.readdirSync(world.inCache("packages")).sort(), left.sort());
});

scenario("downloads last 3 months and artifacts 1, unless the file or a variable says otherwise", async (world) => {
  const { hash } = rocPackage(world, "a");
  artifactFolder(world, NEW);
  const dry = (options) => collect(world, "--dry-run", options);
  assert.deepEqual(await dry(after(30)), []);
  assert.deepEqual(await dry(after(31)), [NEW]);
  assert.deepEqual(await dry(after(91)), [NEW]);
  assert.deepEqual(await dry(after(92)), [hash, NEW]);

  world.write(world.settings, '[cache]\nmax-download-age = "2 days"\nmax-build-age = "1 year"\n');
  assert.deepEqual(await dry(after(3)), [hash]);
  assert.deepEqual(await dry(after(3, { ROCUP_CACHE_MAX_DOWNLOAD_AGE: "4 days" })), []);
  // With any limit given, the configured ones do not apply.
  assert.deepEqual(await collect(world, "--max-size 1GB", after(3)), []);
  await world.fails("cache gc --max-age 3m", /`30 days`, `2weeks`/, { status: 2 });
  await world.fails("cache gc --max-size big", /`500MB`, `1\.25 GiB`/, { status: 2 });
});

scenario("a size cap takes the least recently used first, ties by name, at every boundary", async (world) => {
  const start = now();
  const days = { a: 5, b: 6, c: 3, d: 2, e: 2, f: 9, g: 1 };
  for (const [letter, old] of Object.entries(days)) {
    age(rocPackage(world, letter, { hash: letter.repeat(44) }).folder, old, start);
  }
  const order = async (flags) => (await world.json(`cache gc ${flags}`)).removed.map(({ name }) => name[0]).join("");
  for (let gone = 0; gone < 7; gone++) {
    assert.equal(await order(`--dry-run --max-size ${700 - gone * 100}`), "fbacdeg".slice(0, gone));
    assert.equal(await order(`--dry-run --max-size ${699 - gone * 100}`), "fbacdeg".slice(0, gone + 1));
  }
  assert.equal(await order("--max-size 0"), "fbacdeg");
});

scenario("a dry run lists what the real run deletes and changes nothing; --quiet prints nothing", async (world) => {
  await world.ok(`fetch ${world.server.package("A").url}`);
  rocPackage(world, "b");
  const snapshot = () => walk(world.cache).map((file) => [file, fs.statSync(world.inCache(file)).mtimeMs]);
  const before = snapshot();
  const planned = await world.json("cache gc --max-age 0s --dry-run");
  assert.match((await world.ok("cache gc --max-age 0s --dry-run")).stdout, /Would free \d+ B in 2 entries/);
  assert.deepEqual(snapshot(), before);
  assert.deepEqual(await world.json("cache gc --max-age 0s"), planned);
  assert.equal(planned.freedBytes, planned.removed[0].bytes + planned.removed[1].bytes);
  rocPackage(world, "c");
  assert.equal((await world.ok("cache gc --max-age 0s --quiet")).all, "");
  assert.deepEqual(world.contents(), []);
});

scenario("gc keeps the active compiler, local builds, and what projects need as they read now", async (world) => {
  world.publish();
  const leaf = world.server.package("Leaf");
  const [parent, other] = [world.server.package("Parent", { leaf: leaf.url }), world.server.package("Other")];
  const main = world.app({ parent: parent.url, other: other.url, roc: MID });
  world.write("build/lib/version", "dev\n");
  await world.ok(`install ${NEW} ${MID} ${OLD}`);
  await world.ok(`link dev ${world.write("build/roc", STAND_IN, 0o755)} --copy`);
  await world.ok("fetch");
  const reasons = Object.values(await listed(world)).map(({ name, keptBecause }) => [name, keptBecause]);
  assert.deepEqual(Object.fromEntries(reasons), {
    "db56022": "active compiler",
    "90da19f": `pinned by ${main}`,
    "123c5d7": null,
    "dev": "copied build",
    ...Object.fromEntries([leaf, parent, other].map(({ hash }) => [hash, `needed by ${main}`])),
  });
  assert.match((await world.ok("cache gc --max-size 1")).all, /123c5d7[^]*only kept entries are left/);

  // A project that cannot be read just now keeps what it last needed.
  world.write("main.roc", "app [main!] {\n<<<<<<< HEAD\n");
  assert.deepEqual(await collect(world, "--max-age 0s"), []);
  world.app({ parent: parent.url });
  assert.deepEqual(await collect(world, "--max-age 0s"), ["90da19f", other.hash].sort());
  fs.rmSync(main);
  assert.deepEqual(await collect(world, "--max-age 0s"), [leaf.hash, parent.hash].sort());

  // It counts again when its file is back, and is forgotten only with its folder.
  world.app({ parent: parent.url });
  await world.ok(`fetch ${parent.url}`);
  assert.deepEqual(await collect(world, "--max-age 0s"), []);
  fs.rmSync(world.project, { recursive: true });
  await world.ok("cache gc", { cwd: world.home });
  assert.deepEqual(query(world, "SELECT * FROM projects"), []);
});

scenario(
  "--keep-nightlies spares the newest by date besides kept ones, and clean spares only the active",
  async (world) => {
    world.publish();
    world.app({ json: world.server.package("Json").url, roc: "0.1.0" });
    for (const line of [`install ${OLD} ${NEW} ${MID} 0.1.0`, "fetch"]) await world.ok(line);
    assert.deepEqual(await collect(world, "--keep-nightlies 2 --max-age 0s"), []);
    assert.deepEqual(await collect(world, "--keep-nightlies 1"), ["90da19f"]);
    artifactFolder(world, OLD);
    await world.ok("cache clean");
    assert.deepEqual(Object.keys(await listed(world)), ["123c5d7"]);
    assert.equal(await world.rocVersion(), OLD);
  },
);

scenario("each command that uses an entry records it, and looking does not", async (world) => {
  world.publish();
  const json = world.server.package("Json");
  world.app({ json: json.url });
  await world.ok(`install ${NEW} 0.1.0`);
  const uses = [
    ["fetch", json.hash],
    ["fetch", json.hash],
    ["install 0.1.0", "0.1.0"],
    ["run +0.1.0 check", "0.1.0"],
    ["use 0.1.0", "0.1.0"],
    ["update", "0.1.0"],
    ["cache build put main.roc main.roc", "/0.1.0"],
    ["cache build get main.roc main.roc", "/0.1.0"],
  ];
  for (const [index, [line, ending]] of uses.entries()) {
    const later = after(index + 1);
    await world.ok(line, later);
    const entry = (await world.json("cache list")).find(({ name }) =>
      name === ending || (ending[0] === "/" && name.endsWith(ending))
    );
    assert.equal(Date.parse(entry.lastUsed) / 1000, Number(later.env.ROCUP_TEST_NOW), line);
  }

  const onDisk = (folder) => walk(folder).reduce((total, file) => total + fs.statSync(path.join(folder, file)).size, 0);
  for (const { kind, name, path: folder, bytes } of await world.json("cache list")) {
    assert.equal(bytes, onDisk(folder), name);
    assert.deepEqual(query(world, `SELECT bytes FROM entries WHERE key = '${kind}/${name}'`), [{ bytes }]);
  }

  query(world, "UPDATE entries SET last_used = 0");
  age(world.cache, 50);
  const before = await listed(world);
  for (const line of ["cache verify", "tree", "cache gc --dry-run", "list", "which"]) await world.ok(line);
  assert.deepEqual(await listed(world), before);
  assert.ok(Date.parse(before[json.hash].lastUsed) / 1000 <= now() - 50 * DAY);
});

scenario(
  "automatic gc obeys its frequency, stays off offline, and spares what rocup has not known for long",
  async (world) => {
    const kept = world.server.package("Kept");
    world.app({ kept: kept.url });
    const stale = rocPackage(world, "stale").folder;
    age(stale, 400);
    const survives = async (options, flags = "") => (await world.ok(`fetch${flags}`, options), fs.existsSync(stale));
    const frequency = (value) => ({ ROCUP_CACHE_AUTO_CLEAN_FREQUENCY: value });

    assert.ok(await survives(after(0)), "first seen today");
    assert.ok(await survives(after(91)), "known for under 3 months");
    assert.ok(await survives(after(91.5)), "ran half a day ago");
    assert.ok(await survives(after(95, frequency("1 week"))));
    assert.ok(await survives(after(95, frequency("never"))));
    assert.ok(await survives(after(95), " --offline"));
    world.write(world.settings, 'cache.auto-clean-frequency = "never"');
    assert.ok(await survives(after(95)));
    assert.match(
      (await world.ok("fetch", after(91.5, frequency("always")))).stderr,
      /Tidied the cache: 1 unused entry/,
    );
    assert.deepEqual(Object.keys(await listed(world)), [kept.hash]);
  },
);

scenario("automatic gc spares a kept compiler's own artifacts, and what it has just installed", async (world) => {
  world.publish();
  const artifacts = [NEW, "release-fast-db56022a", MID].map((name) => artifactFolder(world, name));
  await world.ok("install nightly");
  await world.ok("install 0.1.0", after(40, { ROCUP_CACHE_MAX_DOWNLOAD_AGE: "0s" }));
  assert.deepEqual(artifacts.map((folder) => fs.existsSync(folder)), [true, true, false]);
  assert.deepEqual(await collect(world, "", after(40)), [NEW, "release-fast-db56022a"]);
  assert.deepEqual(await world.installed(), ["db56022", "0.1.0"]);
});

scenario(
  "while another process holds the cache, automatic gc skips, and manual gc says that it waits",
  async (world) => {
    const stale = rocPackage(world, "stale");
    await world.ok("cache list");
    const holder = await holdCache(world);
    await world.ok(`fetch ${world.server.package("Quick").url}`, after(200));
    assert.ok(fs.existsSync(stale.folder));

    const gc = world.begin("cache gc", after(200));
    const twin = world.begin(`fetch ${holder.url}`);
    await gc.saw(/Waiting for another rocup to finish using the cache/);
    await twin.saw(/Waiting for another rocup to finish downloading package/);
    assert.ok(fs.existsSync(stale.folder));
    const endings = await Promise.all([holder.release(), gc.done, twin.done]);
    assert.deepEqual(endings.map(({ status }) => status), [0, 0, 0]);
    assert.equal(world.server.take(new RegExp(holder.hash)).length, 1);
    assert.ok(!fs.existsSync(stale.folder));
  },
);

scenario("gc does not wait for a running roc", async (world) => {
  world.publish();
  const roc = world.begin(["run", "+0.1.0", "sh", "echo started; exec sleep 600"]);
  await roc.saw(/started/);
  assert.equal((await world.ok("cache gc")).stderr, "");
});

scenario(
  "unknown entries are adopted, vanished ones are dropped, and a lost or garbled database is rebuilt",
  async (world) => {
    const [a, b] = [rocPackage(world, "a"), rocPackage(world, "b")];
    const keys = () => query(world, "SELECT key FROM entries ORDER BY key").map(({ key }) => key);
    await world.ok("cache list");
    assert.deepEqual(keys(), [a, b].map(({ hash }) => `package/${hash}`).sort());
    fs.rmSync(a.folder, { recursive: true });
    // The compiler would trust the sidecar that is left.
    assert.deepEqual(await collect(world, ""), ["leftover files"]);
    assert.deepEqual(keys(), [`package/${b.hash}`]);

    const database = world.inCache(".rocup/tracker.db");
    const spoilers = [
      () => fs.rmSync(database),
      () => fs.writeFileSync(database, "garbage".repeat(1000)),
      () => fs.truncateSync(database, 5000),
      () => fs.writeFileSync(world.inCache(".rocup/locks/cache.lock"), "garbage".repeat(1000)),
    ];
    for (const [index, spoil] of spoilers.entries()) {
      spoil();
      assert.match((await world.ok("cache gc")).stderr, [1, 2].includes(index) ? /forgotten your projects/ : /^$/);
      assert.deepEqual(keys(), [`package/${b.hash}`]);
    }
  },
);

scenario("a busy database blocks nothing, and loses no project", async (world) => {
  world.publish();
  const [early, late] = [world.server.package("Early"), world.server.package("Late")];
  await world.ok(`fetch ${world.app({ early: early.url })}`);
  const stale = rocPackage(world, "stale");
  const holder = new DatabaseSync(world.inCache(".rocup/tracker.db"));
  holder.exec("BEGIN EXCLUSIVE");
  for (const line of ["install nightly", `fetch ${world.app({ late: late.url }, "late.roc")}`, "run version"]) {
    await world.ok(line);
  }
  assert.deepEqual(await collect(world, "--max-age 0s"), [stale.hash]);
  holder.close();
  assert.deepEqual(await collect(world, "--max-age 0s"), []);
  assert.equal(query(world, "SELECT file FROM projects").length, 2);
});

scenario("a database from a newer rocup is used, and keeps what it has", async (world) => {
  const [a, b] = ["A", "B"].map((name) => world.server.package(name));
  await world.ok(`fetch ${world.app({ a: a.url })}`);
  query(world, "ALTER TABLE entries ADD COLUMN colour TEXT NOT NULL DEFAULT 'blue'");
  query(world, "UPDATE entries SET colour = 'red'");
  query(world, "PRAGMA user_version = 99");
  await world.ok(`fetch ${a.url} ${b.url}`);
  assert.deepEqual(query(world, "SELECT colour FROM entries ORDER BY colour"), [{ colour: "blue" }, { colour: "red" }]);
  assert.deepEqual(await collect(world, "--max-age 0s"), [b.hash]);
  assert.deepEqual(query(world, "PRAGMA user_version"), [{ user_version: 99 }]);
});

scenario("each runtime reads the database that the other wrote, and waits for the other's locks", async (world) => {
  for (const [index, [writer, reader]] of [[ON_DENO, ON_BUN], [ON_BUN, ON_DENO]].entries()) {
    const { url, hash } = world.server.package(`P${index}`);
    const main = world.app({ p: url }, `${index}.roc`);
    const later = after(index + 2);
    await world.ok(`fetch ${main}`, { ...later, rocup: writer });
    assert.deepEqual(walk(world.inCache(".rocup/notes")), []);
    const entry = (await listed(world, { rocup: reader }))[hash];
    assert.deepEqual([entry.keptBecause, Date.parse(entry.lastUsed) / 1000], [
      `needed by ${main}`,
      Number(later.env.ROCUP_TEST_NOW),
    ]);
  }
  const holder = await holdCache(world);
  const waiting = [ON_DENO, ON_BUN].map((rocup) => world.begin("cache gc", { rocup }));
  for (const gc of waiting) await gc.saw(/Waiting/);
  await holder.release();
  for (const gc of waiting) assert.equal((await gc.done).status, 0);
});

scenario(
  "strays at every level, and their targets, are left alone, even when the cache root is the home folder",
  async (world) => {
    world.env.ROCUP_CACHE_DIR = world.cache = world.home;
    world.publish();
    const [current, old] = [world.server.package("Json"), world.server.package("Old", {}, "tar.br")];
    for (const line of ["install nightly 0.1.0", `fetch ${current.url} ${old.url}`]) await world.ok(line);
    await world.ok(`cache build put ${world.app({})} main.roc`);
    artifactFolder(world, OLD);

    const outside = path.join(world.base, "outside");
    const hash = base58(blake3("linked"));
    for (const file of ["main.roc", `${hash}/main.roc`, "mod/x"]) world.write(path.join(outside, file), "precious");
    const entryFolder = new RegExp(`${current.hash}|${old.hash}|\\.files/.|${OLD}/.|^\\.local`);
    const folders = new Set([
      "",
      ...walk(world.home).flatMap((file) => file.split("/").map((_, n, all) => all.slice(0, n).join("/"))),
    ]);
    const strays = [...folders].filter((folder) => !entryFolder.test(folder)).map((folder) =>
      path.join(folder, "stray.txt")
    );
    strays.push(
      "packages/notes/main.roc",
      `packages/notes/${old.hash}/main.roc`,
      `packages/${base58(blake3("photos"))}/holiday.jpg`,
      "build/release/app.o",
      "compiler/.files/0123456789abcdef/roc",
      "compiler/notes/roc",
      "1.20.1/mod/my.jar",
      "compat-shims/src/a.c",
      `${MID}/src/main.zig`,
      `${MID}/README.md`,
      "deadbeef00/mod/x",
    );
    for (const stray of strays) world.write(world.inCache(stray), "mine");
    const links = [`packages/${hash}`, "packages/example.com", "compiler/mine", "debug-1234567", `build/${old.hash}`];
    // Links inside an entry go with it, but are not followed.
    for (const link of [...links, `packages/${current.hash}/link`]) fs.symlinkSync(outside, world.inCache(link));

    assert.equal((await collect(world, "--max-age 0s", after(2))).length, 5);
    await world.ok("cache clean");
    for (const stray of [...strays, ...links]) assert.ok(fs.lstatSync(world.inCache(stray)), stray);
    assert.equal(walk(outside).length, 3);
    assert.equal(await world.rocVersion(), NEW);
  },
);

scenario("the compilers' artifacts are found under ROC_CACHE_DIR, but never outside ROCUP_CACHE_DIR", async (world) => {
  const ROC_CACHE_DIR = path.join(world.base, "artifacts");
  artifactFolder(world, "debug-no-git", ROC_CACHE_DIR);
  world.write(path.join(ROC_CACHE_DIR, "compat-shims/src/a.c"), "mine");
  rocPackage(world, "a");
  assert.deepEqual(await collect(world, "--max-age 0s", { env: { ROC_CACHE_DIR, ROCUP_CACHE_DIR: "moved" } }), []);
  assert.equal((await collect(world, "--max-age 0s", { env: { ROC_CACHE_DIR } })).length, 2);
  assert.deepEqual(fs.readdirSync(ROC_CACHE_DIR), ["compat-shims"]);
});

scenario("a clock that jumps back deletes nothing early", async (world) => {
  const { url } = world.server.package("A");
  await world.ok(`fetch ${url}`, after(50));
  await world.ok(`fetch ${url}`, after(-400));
  assert.deepEqual(await collect(world, "--max-age 0s", after(-400)), []);
  assert.deepEqual(await collect(world, "", after(100)), []);
  assert.equal((await collect(world, "", after(150))).length, 1);
});

scenario("verify finds each kind of damage, and repair downloads it again", async (world) => {
  world.publish();
  const [json, old] = [world.server.package("Json"), world.server.package("Old", {}, "tar.br")];
  for (const line of ["install nightly 0.1.0", `fetch ${json.url} ${old.url}`]) await world.ok(line);
  assert.equal((await world.ok("cache verify")).stdout, "Checked 4 entries: no damage\n");

  const tree = (name) => path.dirname(fs.realpathSync(world.inCache("compiler", name)));
  const edited = world.inCache("packages", json.hash, "main.roc");
  const original = world.read(edited);
  fs.writeFileSync(edited, original.toUpperCase());
  fs.rmSync(world.inCache("packages/127.0.0.1", old.hash, "src/lib/Old.roc"));
  fs.chmodSync(path.join(tree("roc"), "roc"), 0o644);
  fs.writeFileSync(path.join(tree("0.1.0"), ".rocup-receipt.json"), "");
  const { stdout } = await world.fails("cache verify", /damage in 4 of 4 entries[^]*--repair/);
  for (
    const words of ["main.roc has changed", "Old.roc is missing", "roc is no longer executable", "json cannot be read"]
  ) {
    assert.ok(stdout.includes(words), words);
  }

  await world.fails("cache verify --repair --offline", /cannot repair/);
  await world.ok("cache verify --repair");
  await world.ok("cache verify");
  assert.equal(world.read(edited), original);

  // Only fetch knows the address of a package whose receipt is lost.
  fs.writeFileSync(world.inCache("packages/127.0.0.1", json.hash, ".rocup-receipt.json"), "");
  await world.fails("cache verify --repair", /lost with its receipt\nhint: run `rocup fetch`/);
  assert.equal(world.read(edited), original);
  for (const line of [`fetch ${json.url}`, "cache verify"]) await world.ok(line);

  fs.renameSync(world.inCache("packages"), path.join(world.base, "moved"));
  fs.symlinkSync(path.join(world.base, "moved"), world.inCache("packages"));
  for (const words of ["verify", "list", "clean"]) {
    assert.match((await world.ok(`cache ${words}`)).stderr, /packages is a link/);
  }
  assert.equal(world.read(edited), original);
  assert.equal(await world.rocVersion(), NEW);
});
