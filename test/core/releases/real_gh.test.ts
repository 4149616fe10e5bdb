/** The real gh: the token that rocup gets from it, and the commands that publish a release. */
import assert from "node:assert/strict";
import fs from "node:fs";
import http from "node:http";
import path from "node:path";
import { parse } from "yaml";
import { apiFor, githubApis } from "../../../src/core/releases/github_apis.ts";
import { findToken } from "../../../src/core/releases/github_token.ts";
import { createHost } from "../../../src/system/host/host.ts";
import { hideGh, useRealGh, WITH_GH } from "../../support/gh.ts";
import { privateRepository, TOKEN } from "../../support/private_repository.ts";
import { findTool, ROOT, scenario } from "../../support/world.ts";

/** The token that rocup would send to this API. Nothing is requested. */
function tokenFor(world, api: string | undefined, env = {}, server = "enterprise") {
  const host = createHost({ env: { ...world.env, ROCUP_GITHUB_API: api, ...env }, cwd: world.project });
  return findToken(host, apiFor(githubApis(host), server));
}

scenario("rocup fetches a private package with the real gh's token", async (world) => {
  useRealGh(world, { [new URL(world.server.url).host]: TOKEN });
  const { url, hash } = (await privateRepository(world, "acme/billing")).release("1.0.0");
  await world.ok(`fetch ${url}`);
  assert.ok(fs.existsSync(world.inCache("packages", hash, "main.roc")));
}, WITH_GH);

scenario("each API gets the real gh's token for its own host, and a relay gets none", async (world) => {
  useRealGh(world, { "github.com": "public", "acme.ghe.com": "tenant", "github.example": "server" });
  const apis = [undefined, "https://api.acme.ghe.com", "https://github.example/api/v3", "https://relay.example/api"];
  const tokens = await Promise.all(apis.map((api) => tokenFor(world, api)));
  assert.deepEqual(tokens.map((token) => token?.value), ["public", "tenant", "server", undefined]);
}, WITH_GH);

scenario("gh's enterprise token variables reach GitHub Enterprise Server, and never a relay", async (world) => {
  useRealGh(world, { "github.com": "public" });
  for (const name of ["GH_ENTERPRISE_TOKEN", "GITHUB_ENTERPRISE_TOKEN"]) {
    const env = { [name]: "enterprise" };
    assert.equal(await tokenFor(world, "https://relay.example/api.github.com", env), undefined);
    assert.deepEqual(await tokenFor(world, "https://github.example/api/v3/", env), {
      value: "enterprise",
      source: `in ${name}`,
      renew: `renew or unset ${name}`,
    });
  }
}, WITH_GH);

scenario("beside GitHub Enterprise, github.com gets gh's stored token and none from a variable", async (world) => {
  useRealGh(world, { "github.com": "public" });
  const env = { GITHUB_TOKEN: "enterprise", GH_TOKEN: "enterprise" };
  assert.equal((await tokenFor(world, "https://github.example/api/v3", env, "public")).value, "public");
}, WITH_GH);

scenario("a test that does not ask for the real gh cannot start it", async (world) => {
  for (const PATH of [world.env.PATH, hideGh(`${path.dirname(findTool("gh"))}:/usr/bin:/bin`)]) {
    const { all } = await world.exec(["sh", "-c", "command -v gh"], { env: { PATH } });
    assert.match(all, /^$|\/hidden_gh\/gh\n$/);
  }
}, WITH_GH);

/** Serves the part of GitHub's API that `gh release create` uses. Returns the release, which gh's requests fill in. */
async function serveReleases(world, { tagExists = true } = {}) {
  const release = { files: [] };
  const server = http.createServer(async (request, response) => {
    const body = Buffer.concat(await Array.fromAsync(request)).toString();
    const url = new URL(request.url, "http://localhost");
    const answer = (value) =>
      response.writeHead(200, { "content-type": "application/json" }).end(JSON.stringify(value));
    if (url.pathname === "/api/graphql") return answer({ data: { repository: { ref: { id: tagExists ? "1" : "" } } } });
    if (url.pathname === "/upload") release.files.push(url.searchParams.get("name"));
    else if (/^(POST|PATCH)$/.test(request.method)) Object.assign(release, JSON.parse(body));
    else return response.writeHead(404).end();
    answer({ id: 1, url: "http://localhost/release", upload_url: "http://localhost/upload" });
  });
  await new Promise((resolve) => server.listen(useRealGh(world, { localhost: TOKEN }), resolve));
  world.defer(() => {
    server.closeAllConnections();
    server.close();
  });
  world.env.GH_REPO = "localhost/OWNER/REPO";
  return release;
}

function runPublishStep(world, tag: string) {
  const { steps } = parse(world.read(path.join(ROOT, ".github/workflows/release.yml"))).jobs.publish;
  const { run } = steps.find((step) => step.run?.includes("gh release"));
  for (const name of ["SHA256SUMS", "install.sh"]) world.write(`release/${name}`, name);
  return world.exec(["bash", "-ec", run], { env: { GITHUB_REF_NAME: tag } });
}

for (const [tag, prerelease] of [["v1.0.0", false], ["v1.0.0-rc.1", true]] as const) {
  scenario(`the release workflow publishes ${tag} with prerelease set to ${prerelease}`, async (world) => {
    const release = await serveReleases(world);
    const { status, all } = await runPublishStep(world, tag);
    assert.equal(status, 0, all);
    assert.deepEqual(
      [release.tag_name, release.prerelease, release.draft, release.files.sort()],
      [tag, prerelease, false, ["SHA256SUMS", "install.sh"]],
    );
  }, WITH_GH);
}

scenario("the release workflow publishes nothing for a tag that the repository lacks", async (world) => {
  const release = await serveReleases(world, { tagExists: false });
  const { status, stderr } = await runPublishStep(world, "v1.0.0");
  assert.match(stderr, /tag v1\.0\.0 doesn't exist/);
  assert.deepEqual([status, release.tag_name], [1, undefined]);
}, WITH_GH);

scenario("the gh command in docs/publishing.md uploads the bundle under its own name", async (world) => {
  const release = await serveReleases(world);
  world.write("HASH.tar.zst", "bundle");
  const [line] = /^gh .*$/m.exec(world.read(path.join(ROOT, "docs/publishing.md")));
  const { status, all } = await world.exec(["sh", "-c", line]);
  assert.equal(status, 0, all);
  assert.deepEqual([release.tag_name, release.draft, release.files], ["1.0.0", false, ["HASH.tar.zst"]]);
}, WITH_GH);
