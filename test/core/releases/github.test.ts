import assert from "node:assert/strict";
import { spendQuota } from "../../support/github.ts";
import { secondServer } from "../../support/network.ts";
import { NIGHTLY_TAGS, TARGET } from "../../support/server.ts";
import { endToEnd, MID, NEW, OLD, scenario } from "../../support/world.ts";

const RETRYING_AT_8 = { env: { ROCUP_TEST_NOW: "1800000000", ROCUP_NET_RETRIES: "3" } };

endToEnd("a spent quota is not retried, and its reset time is named", async (world) => {
  world.publish();
  spendQuota(world.server);
  await world.fails(
    "install nightly",
    /rate limit is used up until 09:00 UTC \(in 1 hour\)[^]*GITHUB_TOKEN/,
    RETRYING_AT_8,
  );
  assert.equal(world.server.take().length, 1);
});

endToEnd("a secondary rate limit is not retried either", async (world) => {
  world.publish();
  world.server.intercept = (_, response) =>
    response.writeHead(403).end('{"message":"You have exceeded a secondary rate limit"}');
  await world.fails("install nightly", /rate limit is used up[^]*GITHUB_TOKEN/, RETRYING_AT_8);
  assert.equal(world.server.take().length, 1);
});

endToEnd("with the quota spent, releases already seen are used", async (world) => {
  world.publish();
  await world.ok("list --remote");
  spendQuota(world.server);
  assert.match((await world.ok(`install nightly ${OLD} stable`)).stderr, /warning: GitHub's API rate limit/);
  assert.deepEqual(await world.installed(), ["db56022", "123c5d7", "0.1.0"]);
});

scenario("offline, releases already seen are listed, and none is downloaded", async (world) => {
  world.publish();
  await world.ok("list --remote");
  world.server.take();
  assert.equal((await world.json("list --remote --offline")).length, 4);
  await world.fails(`install ${MID} --offline`, /rocup is offline/);
  assert.deepEqual(world.server.take(), []);
});

endToEnd("a stale token gets a warning and one more try, and is never printed", async (world) => {
  world.publish();
  world.server.intercept = (request, response) => request.headers.authorization && response.writeHead(401).end();
  for (const env of [{ GH_TOKEN: "s3cret" }, { GITHUB_TOKEN: "s3\ncret" }]) {
    const { all } = await world.ok("install nightly --verbose", { env });
    assert.match(all, /warning: the token in G\w+_TOKEN was not accepted/);
    assert.doesNotMatch(all, /s3|cret/);
  }
  assert.deepEqual(world.server.requests.flatMap(({ headers }) => headers.authorization ?? []), ["Bearer s3cret"]);
});

scenario("a 403 that only the token gets is tried again without it, with one warning", async (world) => {
  world.publish();
  world.server.intercept = (request, response) => request.headers.authorization && response.writeHead(403).end("{}");
  const { stderr } = await world.ok("install nightly stable", { env: { GITHUB_TOKEN: "s3cret" } });
  assert.equal(stderr.match(/warning: GitHub answers 403 to the token in GITHUB_TOKEN/g).length, 1);
  assert.equal(world.server.requests.filter(({ headers }) => headers.authorization).length, 1);
});

scenario("a 403 that comes without the token too is not blamed on it", async (world) => {
  world.server.intercept = (_, response) => response.writeHead(403).end("{}");
  const { stderr } = await world.fails("install nightly", /answered 403/, { env: { GITHUB_TOKEN: "s3cret" } });
  assert.doesNotMatch(stderr, /token/);
});

scenario("no API version is named, so none can be retired", async (world) => {
  world.publish();
  world.server.intercept = (request, response) =>
    "x-github-api-version" in request.headers && response.writeHead(410).end();
  await world.ok("install nightly stable");
});

endToEnd("the token goes to the API's origin alone", async (world) => {
  const other = await secondServer(world);
  world.server.release(NEW);
  other.release(NEW);
  world.server.intercept = (request, response) => response.writeHead(302, { location: other.url + request.url }).end();
  await world.ok("install nightly", { env: { GITHUB_TOKEN: "s3cret" } });
  assert.deepEqual(world.server.requests.map(({ headers }) => headers.authorization), ["Bearer s3cret"]);
  assert.deepEqual(other.requests.map(({ headers }) => headers.authorization), [undefined, undefined, undefined]);
});

endToEnd(
  "a list that is cut off by an error still serves a channel, an exact tag and a partial listing",
  async (world) => {
    for (const tag of NIGHTLY_TAGS.slice(-150)) world.server.release(tag, { targets: [TARGET] });
    world.server.release(NEW, { targets: [TARGET] });
    world.server.intercept = (request, response) => request.url.includes("page=2") && response.writeHead(500).end();
    await world.ok("install nightly nightly-2026-May-31-0c7e7d4");
    const { stdout, stderr } = await world.ok("list --remote --all --json");
    assert.match(stderr, /warning: .*answered 500.*may be missing/);
    assert.ok(JSON.parse(stdout).length >= 99);
  },
);

scenario("a token whose own quota is spent with a 429 is left out", async (world) => {
  world.publish();
  world.server.intercept = (request, response) =>
    request.headers.authorization && response.writeHead(429, { "x-ratelimit-remaining": "0" }).end("{}");
  assert.match((await world.ok("install nightly", { env: { GITHUB_TOKEN: "s3cret" } })).stderr, /answers 429/);
});
