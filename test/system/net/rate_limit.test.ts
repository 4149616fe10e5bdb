import assert from "node:assert/strict";
import { packageRepository } from "../../support/repositories.ts";
import { NEW, scenario } from "../../support/world.ts";

const AT_8 = { ROCUP_TEST_NOW: "1800000000", ROCUP_NET_RETRIES: "3" };

const LIMITS = [
  ["429 with no headers", 429, {}, "{}", /08:01 UTC \(in 1 minute\)/],
  ["403 with retry-after", 403, { "retry-after": "120" }, "{}", /08:02 UTC \(in 2 minutes\)/],
  ["429 with a date", 429, { "retry-after": new Date(1800000300_000).toUTCString() }, "{}", /08:05 UTC/],
  ["403 with only a message", 403, {}, '{"message":"You have exceeded a secondary rate limit"}', /08:01 UTC/],
];

for (const [name, status, headers, body, when] of LIMITS) {
  scenario(
    `after ${name} the API is not asked again, with or without a token, and the time is named`,
    async (world) => {
      world.server.intercept = (_, response) => response.writeHead(status, headers).end(body);
      for (const GITHUB_TOKEN of [undefined, "s3cret"]) {
        await world.fails("install nightly stable 0.1.0", when, { env: { ...AT_8, GITHUB_TOKEN } });
        assert.equal(world.server.take().length, 1);
      }
    },
  );
}

scenario("a short wait is made in full, and with the token kept", async (world) => {
  world.publish();
  const asked = [];
  world.server.intercept = (request, response) =>
    request.url.startsWith("/repos") && asked.push([performance.now(), request.headers.authorization]) === 1 &&
    response.writeHead(403, { "retry-after": "1" }).end("{}");
  await world.ok(`install ${NEW}`, { env: { ...AT_8, GITHUB_TOKEN: "s3cret" } });
  assert.ok(asked[1][0] - asked[0][0] >= 990);
  assert.equal(asked[1][1], "Bearer s3cret");
});

scenario("a download that is limited says when to come back", async (world) => {
  const url = packageRepository(world, "acme/open").release("1.0.0");
  for (const [status, headers, when] of [[429, {}, /08:01 UTC/], [403, { "retry-after": "600" }, /08:10 UTC/]]) {
    world.server.intercept = (_, response) => response.writeHead(status, headers).end();
    await world.fails(`fetch ${url}`, when, { env: AT_8 });
    assert.equal(world.server.take().length, 1);
  }
});
