/** Lists of releases through a relay that drops query strings, as Nexus does by default. */
import assert from "node:assert/strict";
import fs from "node:fs";
import { packageRepository } from "../../support/repositories.ts";
import { dayOf, NIGHTLY_TAGS, TARGET } from "../../support/server.ts";
import { NEW, scenario } from "../../support/world.ts";

const CAUSE_AND_FIX = /ignores the query string[^]*hint: configure the relay to forward query strings/;

function publish(world, count: number): string[] {
  const tags = NIGHTLY_TAGS.slice(-count);
  const archive = world.server.release(tags[0], { targets: [TARGET] });
  for (const tag of tags) world.server.release(tag, { targets: [TARGET], archive });
  return tags;
}

/** Returns the relay's configuration, which a test can change. */
function relay(world, { dropsQuery = true, dropsLink = true } = {}) {
  const config = { dropsQuery };
  const answer = world.server.intercept;
  world.server.intercept = (request, response) => {
    if (!request.url.startsWith("/repos")) return answer(request, response);
    if (config.dropsQuery) request.url = request.url.replace(/\?.*/, "?");
    const writeHead = response.writeHead.bind(response);
    if (dropsLink) response.writeHead = (status) => writeHead(status);
    return answer(request, response);
  };
  return config;
}

/** A day of which the truncated list has no nightly. */
function missingDay(tags: string[], listed: { date: string }[]): string {
  return tags.map(dayOf).find((day) => !listed.some(({ date }) => date === day));
}

const LATER = { env: { ROCUP_TEST_NOW: "1900000000" } };

for (const dropsLink of [true, false]) {
  scenario(`a truncated list is reported and not cached, ${dropsLink ? "without" : "with"} Link`, async (world) => {
    const tags = publish(world, 45);
    const config = relay(world, { dropsLink });
    const { stdout, stderr } = await world.ok("list --remote --all --json", LATER);
    assert.match(stderr, CAUSE_AND_FIX);
    assert.equal(world.server.take(/nightlies/).length, 2);
    const day = missingDay(tags, JSON.parse(stdout));
    await world.fails(`install ${day}`, CAUSE_AND_FIX, LATER);
    assert.match((await world.run("doctor")).stdout, /ignores the query string/);

    config.dropsQuery = false;
    await world.ok(`install ${day}`, LATER);
  });
}

scenario("a list of exactly 30 releases is complete", async (world) => {
  const tags = publish(world, 30);
  relay(world, { dropsQuery: false });
  assert.doesNotMatch((await world.ok("list --remote --all", LATER)).stderr, /warning/);
  world.server.take();
  await world.ok(`install ${dayOf(tags[0])}`, LATER);
  assert.deepEqual(world.server.take(/^\/repos/), []);
});

scenario("a truncated list that an earlier rocup cached as complete is read again", async (world) => {
  const tags = publish(world, 45);
  await world.ok("list --remote");
  const name = fs.readdirSync(world.inCache(".rocup/releases")).find((each) => each.startsWith("nightlies-"));
  const releases = world.server.releases.nightlies.slice(-30);
  world.write(world.inCache(".rocup/releases", name), JSON.stringify({ listedAt: 1900000000, releases }));
  assert.equal((await world.json("list --remote --all --offline")).length, 30);
  await world.ok(`install ${dayOf(tags[0])}`, LATER);
});

scenario("a package's truncated list is reported", async (world) => {
  world.publish();
  const { release } = packageRepository(world, "acme/open");
  const urls = Array.from({ length: 30 }, (_, minor) => release(`1.${minor}.0`));
  relay(world);
  world.write("main.roc", `package [] { roc: "${NEW}", open: "${urls[0]}" }\n`);
  const { stdout, stderr } = await world.ok("outdated");
  assert.match(stdout, /acme\/open.*1\.29\.0/);
  assert.match(stderr, CAUSE_AND_FIX);
});
