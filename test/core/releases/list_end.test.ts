/** With more nightlies than GitHub will list. */
import assert from "node:assert/strict";
import { TARGET } from "../../support/server.ts";
import { scenario } from "../../support/world.ts";

const dayAt = (index: number) => new Date(Date.UTC(2026, 8, 1 + index)).toISOString().slice(0, 10);
const commitAt = (index: number) => (0xa000000 + index).toString(16);
const tagAt = (index: number) => `nightly-${dayAt(index)}-${commitAt(index)}`;

/** With their twins, the first ten of these fall off the list. */
const OLDEST_LISTED = 10;
const LIST_END = new RegExp(`GitHub lists only the latest 1,000 releases, which reach back to ${dayAt(OLDEST_LISTED)}`);

function publishTooMany(world) {
  const archive = world.server.release(tagAt(0), { targets: [TARGET] });
  for (let index = 0; index < 500 + OLDEST_LISTED; index++) {
    for (const tag of [tagAt(index), `${tagAt(index)}-safe`]) world.server.release(tag, { targets: [TARGET], archive });
  }
}

scenario("an exact tag beyond the list installs with one request", async (world) => {
  publishTooMany(world);
  await world.ok(`install ${tagAt(2)}`);
  assert.equal(world.server.take(/^\/repos/).length, 1);
});

for (const linksPastLimit of [true, false]) {
  const ending = linksPastLimit ? "refuses the next page" : "links to no next page";
  scenario(`a day or commit beyond the list is said to be, where GitHub ${ending}`, async (world) => {
    publishTooMany(world);
    world.server.linksPastLimit = linksPastLimit;
    for (const version of [dayAt(2), commitAt(2)]) {
      const { stderr } = await world.fails(`install ${version}`, /beyond[^]*hint: .*exact tag/);
      assert.match(stderr, LIST_END);
      assert.doesNotMatch(stderr, /warning/);
    }
  });
}

scenario("the oldest listed day installs", async (world) => {
  publishTooMany(world);
  assert.equal((await world.json(`install ${dayAt(OLDEST_LISTED)}`))[0].version, tagAt(OLDEST_LISTED));
});

scenario("a missing day within the list, or a wrong tag, is not blamed on its end", async (world) => {
  publishTooMany(world);
  for (const version of [dayAt(600), `nightly-${dayAt(2)}-fffffff`]) {
    await world.fails(`install ${version}`, /no such compiler is published/);
  }
});

scenario("list --remote --all says that it is not all", async (world) => {
  publishTooMany(world);
  const { stdout, stderr } = await world.ok("list --remote --all --json");
  assert.equal(JSON.parse(stdout).length, 500);
  assert.match(stderr, LIST_END);
});

scenario("bisect does not start from the end of the list in place of an older nightly", async (world) => {
  publishTooMany(world);
  await world.ok(`install ${tagAt(2)}`);
  world.server.take();
  await world.fails(`bisect --good ${tagAt(2)} --bad nightly -- false`, LIST_END);
  assert.deepEqual(world.server.take(/download/), []);
});

scenario("--older does not take the end of the list for the first nightly", async (world) => {
  publishTooMany(world);
  await world.ok(`use ${dayAt(OLDEST_LISTED)}`);
  // Seen by its tag, but not the next one back.
  await world.ok(`install ${tagAt(2)}`);
  await world.fails("use --older", LIST_END);
});

scenario("--newer from beyond the list does not jump to its end", async (world) => {
  publishTooMany(world);
  await world.ok(`use ${tagAt(2)}`);
  await world.fails("use --newer", LIST_END);
});
