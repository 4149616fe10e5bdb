/** With the API's quota spent. */
import assert from "node:assert/strict";
import { impersonateGitHub, spendQuota } from "../../support/github.ts";
import { TARGET } from "../../support/server.ts";
import { endToEnd, MID, NEW, OLD } from "../../support/world.ts";

const QUOTA_ERROR = /^error: .*rate limit is used up[^]*GITHUB_TOKEN/m;

function withQuotaSpent(name: string, body) {
  endToEnd(name, async (world) => {
    const github = await impersonateGitHub(world);
    spendQuota(github);
    await body(world, github);
  }, { needs: ["openssl"] });
}

withQuotaSpent("channels and exact tags install from the pages that cost no quota", async (world, github) => {
  const lowerCase = "nightly-2025-october-24-551e627";
  for (const tag of [lowerCase, OLD, MID, NEW, `${NEW}-safe`, "0.1.0_RC1", "0.1.0-RC2", "0.1.0"]) github.release(tag);
  const wanted = `nightly stable nightly-2026-07-31-123c5d7 nightly-2025-10-24-551e627 ${NEW}-safe 0.1.0-RC1 0.1.0_rc2`;
  const versions = (await world.json(`install ${wanted}`)).map(({ version }) => version);
  assert.deepEqual(versions, [NEW, "0.1.0", OLD, lowerCase, `${NEW}-safe`, "0.1.0-RC1", "0.1.0-RC2"]);
  assert.match((await world.ok("list")).stdout, /0\.1\.0 +released 2026-01-01/);
});

withQuotaSpent("a followed channel moves on to the day's second nightly", async (world, github) => {
  github.release("nightly-2026-08-22-fffffff");
  await world.ok("use nightly");
  github.release(NEW);
  await world.ok("update");
  assert.equal(await world.rocVersion(), NEW);
});

withQuotaSpent("a download is held to the checksum on the page", async (world, github) => {
  github.release(NEW, { digest: `sha256:${"0".repeat(64)}` });
  await world.fails("install nightly", /checksum does not match\n {2}expected {2}0{64}/);
  assert.deepEqual(world.contents(), []);
});

withQuotaSpent(
  "a build with no checksum on the page is not downloaded, even with --no-verify",
  async (world, github) => {
    github.release(NEW, { targets: [TARGET, "windows_arm64"] });
    github.releases.nightlies[0].assets.find(({ name }) => name.includes(TARGET)).digest = null;
    await world.fails(`install nightly ${NEW} --no-verify`, QUOTA_ERROR);
    assert.deepEqual(github.take(/download/), []);
  },
);

withQuotaSpent("a page that cannot be read gives the quota's error", async (world, github) => {
  github.release(NEW);
  const answers = [[200, "<html>All new!</html>"], [404, ""], [500, ""]];
  spendQuota(github, (request, response) => {
    if (!request.url.includes("expanded_assets")) return false;
    const [status, body] = answers.shift();
    return response.writeHead(status).end(body);
  });
  const { stderr } = await world.fails("install nightly nightly nightly", QUOTA_ERROR);
  assert.equal(stderr.match(/^error: .*rate limit/gm).length, 3);
  assert.deepEqual([answers, github.take(/download/)], [[], []]);
});

withQuotaSpent("the token is not sent to the pages", async (world, github) => {
  github.release(NEW);
  await world.ok("install nightly", { env: { GITHUB_TOKEN: "s3cret" } });
  const hosts = github.requests.filter(({ headers }) => headers.authorization).map(({ headers }) => headers.host);
  assert.deepEqual(hosts, ["api.github.com"]);
});

withQuotaSpent("with the API named by a setting, nobody else is asked", async (world, github) => {
  github.release(NEW);
  await world.fails("install nightly", QUOTA_ERROR, { env: { ROCUP_GITHUB_API: "https://api.github.com" } });
  assert.deepEqual(github.requests.map(({ headers }) => headers.host), ["api.github.com"]);
});

withQuotaSpent("with a mirror, nobody else is asked", async (world, github) => {
  github.release(NEW);
  world.server.intercept = (_, response) => response.writeHead(429).end();
  await world.fails("install nightly", /answered 429/, { env: { ROCUP_MIRROR: world.server.url } });
  assert.deepEqual(github.requests, []);
});
