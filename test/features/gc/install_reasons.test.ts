import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { after } from "../../support/caches.ts";
import { judged, publishJudges } from "../../support/judging.ts";
import { MID, NEW, OLD, ROCUP, scenario } from "../../support/world.ts";

/** The nightly of a day, counted from the first of September. */
function nightly(day: number) {
  const date = new Date(Date.UTC(2026, 8, 1 + day)).toISOString().slice(0, 10);
  return `nightly-${date}-${(0xa000000 + day).toString(16)}`;
}

/** Publishes a nightly on each of these days, and updates to it. Returns the last command's result. */
async function updateDaily(world, first: number, last: number, env = {}) {
  let result;
  for (let day = first; day <= last; day++) {
    world.server.release(nightly(day));
    // A little over a day apart, so that automatic gc is due each time.
    result = await world.ok(day === 0 ? "install nightly" : "update", after(day * 1.01, env));
  }
  return result;
}

const versions = async (world) => (await world.json("list")).map(({ version }) => version);
const receiptOf = (world, tag: string) =>
  path.join(path.dirname(fs.realpathSync(world.inCache("compiler", tag.slice(-7)))), ".rocup-receipt.json");
const readReceipt = (world, tag: string) => JSON.parse(world.read(receiptOf(world, tag)));

scenario("90 daily updates leave at most five compilers besides those named or pinned", async (world) => {
  await updateDaily(world, 0, 1);
  await world.ok(`install ${nightly(0)}`);
  world.app({ roc: nightly(1) });
  await world.ok("sync");
  for (let day = 2; day < 90; day++) {
    world.server.release(nightly(day));
    // The time of day drifts, so on some mornings a day has not yet passed since the last gc.
    await world.ok(day % 2 ? "update" : "install nightly", after(day + (day % 3) / 100));
    const others = fs.readdirSync(world.inCache("compiler", ".files")).length - 2;
    assert.ok(others <= 5, `${others} compilers on day ${day}`);
  }
  assert.deepEqual(await versions(world), [89, 88, 87, 1, 0].map(nightly));
}, { once: true });

scenario("automatic gc names the old nightly that it removes, in one line", async (world) => {
  const { stderr } = await updateDaily(world, 0, 3);
  assert.match(stderr, new RegExp(`^Tidied the cache: removed 1 old nightly \\(${nightly(0)}\\), [\\d.]+ k?B$`, "m"));
  assert.deepEqual(await versions(world), [3, 2, 1].map(nightly));
}, { once: true });

scenario("cache.keep-nightlies sets how many stay, for `cache gc` too", async (world) => {
  await world.ok("config set cache.keep-nightlies all");
  await updateDaily(world, 0, 5);
  assert.equal((await versions(world)).length, 6);
  await world.ok("config set cache.keep-nightlies 4");
  await world.ok("cache gc --max-size 1GB");
  assert.equal((await versions(world)).length, 6, "a limit on the command line replaces the settings");
  await world.ok("cache gc");
  assert.deepEqual(await versions(world), [5, 4, 3, 2].map(nightly));
  await world.fails("config set cache.keep-nightlies few", /`all` or a whole number/);
}, { once: true });

scenario("with a limit of zero, the active nightly and the one for `use -` stay", async (world) => {
  await updateDaily(world, 0, 3, { ROCUP_CACHE_KEEP_NIGHTLIES: "0" });
  assert.deepEqual(await versions(world), [3, 2].map(nightly));
  await world.ok("use -");
  assert.equal(await world.rocVersion(), nightly(2));
}, { once: true });

scenario("after `use --older`, that nightly stays, and so does the newest for `use -`", async (world) => {
  await updateDaily(world, 0, 1);
  await world.ok("use --older");
  await updateDaily(world, 2, 4, { ROCUP_CACHE_KEEP_NIGHTLIES: "0" });
  await world.ok("cache gc", { env: { ROCUP_CACHE_KEEP_NIGHTLIES: "0" } });
  assert.deepEqual(await versions(world), [4, 0].map(nightly));
}, { once: true });

const WAYS_TO_NAME = {
  "install": (tag) => [`install ${tag}`],
  "install with its day": (tag) => [`install ${tag.slice(8, 18)}`],
  "use": (tag) => [`use ${tag}`, "use nightly"],
  "run +VERSION": (tag) => [`run +${tag} version`],
  "pin": (tag) => [`pin ${tag}`],
  "check --roc": (tag) => [`check --roc ${tag}`],
  "a new download": (tag) => [`install ${tag}`, "install nightly --force"],
};
for (const [way, commands] of Object.entries(WAYS_TO_NAME)) {
  scenario(`a channel's nightly stays once it has been named, through ${way}`, async (world) => {
    await updateDaily(world, 0, 0);
    world.app({});
    for (const command of commands(nightly(0))) await world.ok(command);
    fs.rmSync(world.project, { recursive: true });
    fs.mkdirSync(world.project);
    await updateDaily(world, 1, 5);
    assert.deepEqual(await versions(world), [5, 4, 3, 0].map(nightly));
  }, { once: true });
}

scenario("the nightly that ROCUP_VERSION names stays", async (world) => {
  await updateDaily(world, 0, 4, { ROCUP_VERSION: nightly(0) });
  assert.deepEqual(await versions(world), [4, 3, 2, 0].map(nightly));
}, { once: true });

scenario("a pinned nightly stays until the pin moves", async (world) => {
  await updateDaily(world, 0, 0);
  world.app({ roc: nightly(0) });
  await world.ok("sync");
  await updateDaily(world, 1, 4);
  assert.ok((await versions(world)).includes(nightly(0)));
  world.app({ roc: nightly(4) });
  await updateDaily(world, 5, 5);
  assert.deepEqual(await versions(world), [5, 4, 3].map(nightly));
}, { once: true });

scenario("a nightly stays while a command is using it", async (world) => {
  await updateDaily(world, 0, 0);
  const command = world.begin(["exec", "--", "sh", "-c", "echo started; exec sleep 60"]);
  await command.saw(/started/);
  await updateDaily(world, 1, 4);
  assert.deepEqual(await versions(world), [4, 3, 2, 0].map(nightly));
}, { once: true });

scenario("a nightly from an earlier rocup stays, also after an update and a repair", async (world) => {
  await updateDaily(world, 0, 0);
  const { installReason: _, ...earlier } = readReceipt(world, nightly(0));
  world.write(receiptOf(world, nightly(0)), JSON.stringify(earlier));
  fs.rmSync(fs.realpathSync(world.inCache("compiler", nightly(0).slice(-7))));
  await world.ok("update");
  await updateDaily(world, 1, 4);
  assert.deepEqual(await versions(world), [4, 3, 2, 0].map(nightly));
}, { once: true });

scenario("releases from the stable channel are not counted", async (world) => {
  const env = { ROCUP_CACHE_KEEP_NIGHTLIES: "0" };
  for (const [day, tag] of ["0.1.0", "0.2.0", "0.3.0", "0.4.0"].entries()) {
    world.server.release(tag);
    await world.ok("install stable", after(day * 2, env));
  }
  assert.equal((await versions(world)).length, 4);
}, { once: true });

scenario("compilers that `bisect` tried go after a day, even if its command runs rocup", async (world) => {
  publishJudges(world, [OLD, MID, NEW, "0.1.0"]);
  await world.ok(`install 0.1.0 ${OLD}`);
  judged(world, "main.roc", { check: "[ $day -lt 20260821 ] || exit 1" });
  await world.ok(["bisect", "--good", OLD, "--bad", NEW, "--", ...ROCUP, "run", "check", "main.roc"]);
  fs.rmSync(path.join(world.project, "main.roc"));
  const always = { ROCUP_CACHE_AUTO_CLEAN_FREQUENCY: "always" };
  await world.ok("install 0.1.0", after(0.9, always));
  assert.equal((await versions(world)).length, 4);
  const { stderr } = await world.ok("install 0.1.0", after(1.1, always));
  assert.match(stderr, /removed 2 compilers that were only tried \(nightly-.*, nightly-.*\)/);
  assert.deepEqual(await versions(world), [OLD, "0.1.0"]);
}, { once: true });

scenario("`pin --search` keeps the compiler that it pins, and needs no gc by hand", async (world) => {
  publishJudges(world, [OLD, MID, NEW]);
  judged(world, "main.roc", { check: "[ $day -eq 20260821 ] || exit 1" });
  assert.doesNotMatch((await world.ok("pin --search")).all, /cache gc/);
  fs.rmSync(path.join(world.project, "main.roc"));
  await world.ok("cache gc", after(2));
  assert.deepEqual(await versions(world), [MID]);
}, { once: true });

scenario("the nightly that `upgrade --prove` rejects goes, and the one that it takes stays", async (world) => {
  publishJudges(world, ["nightly-2026-08-20-aaaaaaa", MID, NEW]);
  judged(world, "main.roc", {
    check: "[ $day -lt 20260822 ] || exit 1",
    entries: { roc: "nightly-2026-08-20-aaaaaaa" },
  });
  await world.ok("upgrade --prove");
  fs.rmSync(path.join(world.project, "main.roc"));
  await world.ok("cache gc", after(2));
  assert.deepEqual(await versions(world), [MID, "nightly-2026-08-20-aaaaaaa"]);
}, { once: true });

scenario("the nightly that the current folder pins stays, although the project was never synced", async (world) => {
  await updateDaily(world, 0, 0);
  world.write(".roc-version", nightly(0));
  await updateDaily(world, 1, 4);
  assert.deepEqual(await versions(world), [4, 3, 2, 0].map(nightly));
}, { once: true });

scenario("no reason is written through a symlink that has replaced a compiler's folder", async (world) => {
  await updateDaily(world, 0, 0);
  const [folder, moved] = [path.dirname(receiptOf(world, nightly(0))), path.join(world.base, "moved")];
  fs.renameSync(folder, moved);
  fs.symlinkSync(moved, folder);
  await world.ok(`install ${nightly(0)}`);
  assert.equal(readReceipt(world, nightly(0)).installReason, "channel");
}, { once: true });

scenario("a nightly that was only tried is the last choice to replace a removed one", async (world) => {
  await updateDaily(world, 0, 2);
  world.write(
    receiptOf(world, nightly(1)),
    JSON.stringify({ ...readReceipt(world, nightly(1)), installReason: "trial" }),
  );
  await world.ok(`remove ${nightly(2)}`);
  assert.equal(await world.rocVersion(), nightly(0));
}, { once: true });
