/** Among the 290 real nightlies, shuffled and paged as GitHub gives them. */
import assert from "node:assert/strict";
import { NIGHTLY_TAGS, TARGET } from "../../support/server.ts";
import { NEW, scenario } from "../../support/world.ts";

function publishAll(world) {
  for (const tag of NIGHTLY_TAGS) world.server.release(tag, { targets: [TARGET] });
  const [first, second] = NIGHTLY_TAGS.filter((tag) => tag.includes("2026-July-23"));
  world.server.releases.nightlies.find((release) => release.tag_name === first).published_at = "2026-07-23T23:59:00Z";
  return { first, second };
}

scenario("a day means its last nightly, found in three pages", async (world) => {
  const { first } = publishAll(world);
  assert.equal((await world.json("install 2026-07-23"))[0].version, first);
  assert.equal(world.server.take(/releases\?/).length, 3);
});

scenario("a commit is found in the list already seen", async (world) => {
  const { second } = publishAll(world);
  await world.ok("install 2026-07-23");
  world.server.take();
  assert.equal((await world.json(`install release-fast-${second.slice(-7)}a`))[0].version, second);
  assert.deepEqual(world.server.take(/releases\?/), []);
});

scenario("a day means its last nightly, even when an earlier one is installed", async (world) => {
  const { first, second } = publishAll(world);
  await world.ok(`install 2026-07-23 ${second}`);
  await world.ok(`remove ${first}`);
  assert.equal((await world.json("use 2026-07-23")).version, first);
});

scenario("a nightly that GitHub no longer lists is installed from the list already seen", async (world) => {
  publishAll(world);
  await world.ok("install 2026-07-23");
  world.server.releases.nightlies = world.server.releases.nightlies.filter(({ tag_name }) =>
    !/October-24/.test(tag_name)
  );
  assert.equal((await world.json("install nightly-2025-10-24-551e627"))[0].version, "nightly-2025-october-24-551e627");
});

scenario("list --remote shows the latest 20", async (world) => {
  publishAll(world);
  const latest = await world.json("list --remote");
  assert.equal(latest.length, 20);
  assert.deepEqual(latest[0], { name: "db56022", version: NEW, kind: "nightly", date: "2026-08-22", installed: false });
});

scenario("list --remote --all shows what is published now, and marks what is installed", async (world) => {
  const { first } = publishAll(world);
  await world.ok("install 2026-07-23");
  world.server.releases.nightlies = world.server.releases.nightlies.filter(({ tag_name }) =>
    !/October-24/.test(tag_name)
  );
  const all = await world.json("list --remote --all");
  assert.equal(all.length, 288);
  assert.equal(all.find(({ version }) => version === first).installed, true);
});

scenario("--older and --newer step through the nightlies", async (world) => {
  publishAll(world);
  await world.ok(`use ${NEW}`);
  await world.fails("use --newer", /no newer nightly/);
  assert.equal((await world.json("use --older 3")).version, "nightly-2026-08-19-edec830");
  assert.equal((await world.json("use --newer")).version, "nightly-2026-08-20-9e3980a");
});

scenario("--older refuses a step of 0", async (world) => {
  await world.fails("use --older 0", /not valid for --older/, { status: 2 });
});
