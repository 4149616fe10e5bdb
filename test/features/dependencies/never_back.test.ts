/** A plain `upgrade` never moves a pin to an older nightly, whatever the server calls its newest. */
import assert from "node:assert/strict";
import { MID, NEW, scenario } from "../../support/world.ts";

function pin(world, text: string) {
  world.app({});
  world.write(".roc-version", `${text}\n`);
}

async function assertStays(world, text: string, options?) {
  pin(world, text);
  const { stdout } = await world.ok("upgrade", options);
  assert.doesNotMatch(stdout, /Upgraded/);
  assert.equal(world.read(".roc-version"), `${text}\n`);
  await world.ok("outdated --check", options);
  return stdout;
}

scenario("a commit stays when a stale mirror lacks it, whether or not it is installed", async (world) => {
  world.publish();
  await world.ok(`mirror ../mirror --roc ${MID}`);
  const stale = { env: { ROCUP_MIRROR: `${world.base}/mirror` } };
  assert.match(await assertStays(world, "db56022", stale), new RegExp(`may be older.*rocup upgrade roc@${MID}`));
  assert.doesNotMatch((await world.ok("outdated", stale)).stderr, /Nothing is behind/);
  await world.ok(`install ${NEW}`);
  assert.equal(await assertStays(world, "db56022", stale), "Nothing to upgrade\n");
});

scenario("a commit with no nightly moves only to a nightly of a later day", async (world) => {
  world.publish();
  const dates = { aaaaaaa: "2026-08-23T01:00:00Z", bbbbbbb: "2026-08-22T00:00:01Z", ccccccc: "2026-08-21T23:00:00Z" };
  world.server.intercept = ({ url }, response) => {
    const date = dates[url.replace("/repos/roc-lang/roc/commits/", "")];
    return date && response.end(JSON.stringify({ commit: { committer: { date } } }));
  };
  for (const commit of ["aaaaaaa", "bbbbbbb"]) await assertStays(world, commit);
  pin(world, "ccccccc");
  await world.ok("upgrade");
  assert.equal(world.read(".roc-version"), "db56022\n");
});

scenario("of two nightlies of one day, only the earlier moves to the later", async (world) => {
  const later = "nightly-2026-08-22-0aaaaaa";
  world.server.release(NEW);
  await world.ok(`mirror ../mirror --roc ${NEW}`);
  world.server.release(later);
  await assertStays(world, later, { env: { ROCUP_MIRROR: `${world.base}/mirror` } });
  pin(world, NEW);
  await world.ok("upgrade");
  assert.equal(world.read(".roc-version"), `${later}\n`);
});

scenario("outdated mentions only a stable release that came out after the nightly", async (world) => {
  world.server.release(NEW);
  world.server.release("0.1.0", { publishedAt: "2026-08-01T00:00:00Z" });
  world.server.release("0.2.0-RC1", { publishedAt: "2026-09-01T00:00:00Z" });
  pin(world, NEW);
  assert.doesNotMatch((await world.ok("outdated --check")).all, /stable/);
  world.server.release("0.2.0", { publishedAt: "2026-09-02T00:00:00Z" });
  assert.match((await world.ok("outdated --check")).stderr, /Roc 0\.2\.0, a stable release/);
  world.server.intercept = ({ url }, response) => url.includes("roc-lang/roc/") && response.writeHead(500).end();
  assert.equal((await world.ok("outdated --check")).stderr, "Nothing is behind\n");
});

scenario("roc@nightly refuses the older nightly of a stale mirror, and calls a newer one an upgrade", async (world) => {
  world.publish();
  await world.ok(`mirror ../mirror --roc ${MID}`);
  pin(world, NEW);
  await world.fails("upgrade roc@nightly", /is older than the pin/, { env: { ROCUP_MIRROR: `${world.base}/mirror` } });
  pin(world, "90da19f");
  assert.match((await world.ok("upgrade roc@nightly --dry-run")).stdout, /^Would upgrade roc/);
});

scenario("the note about a stable release offers no command that would refuse a pinned commit", async (world) => {
  world.server.release(NEW);
  world.server.release("0.1.0", { publishedAt: "2026-09-01T00:00:00Z" });
  pin(world, "db56022");
  assert.match((await world.ok("outdated")).stderr, /write 0\.1\.0 in place of the commit in \.roc-version\n/);
});
