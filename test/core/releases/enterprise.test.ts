/** With `github-api` set to GitHub Enterprise, which serves its own packages while the rest come from github.com. */
import assert from "node:assert/strict";
import path from "node:path";
import { impersonateGitHub, spendQuota } from "../../support/github.ts";
import { secondServer } from "../../support/network.ts";
import { privateRepository, TOKEN } from "../../support/private_repository.ts";
import { packageRepository } from "../../support/repositories.ts";
import { NEW, scenario } from "../../support/world.ts";

const WITH_TLS = { needs: ["openssl"], once: true };
const credentials = (requests) => [...new Set(requests.flatMap(({ headers }) => headers.authorization ?? []))];

/** Makes a server answer as usual below this prefix. Call it after adding the server's repositories. */
function stripPrefix(server, prefix: RegExp) {
  const answer = server.intercept;
  server.intercept = (request, response) => {
    request.url = request.url.replace(prefix, "");
    return answer(request, response);
  };
}

/**
 * `acme/billing` is private on the Enterprise server, and an unrelated repository of that name is public on github.com.
 * Returns the URLs of their releases.
 */
async function publish(world, github) {
  github.release(NEW);
  const enterprise = await secondServer(world);
  const billing = await privateRepository(world, "acme/billing", { server: enterprise });
  const [namesake, open, cli] = ["acme/billing", "acme/open", "roc-lang/cli"]
    .map((name) => packageRepository({ server: github }, name));
  const urls = {
    billing: ["1.0.0", "1.1.0"].map((tag) => billing.release(tag).url),
    namesake: ["1.0.0", "1.2.0"].map((tag) => namesake.release(tag)),
    open: open.release("1.0.0"),
    cli: cli.release("1.0.0"),
  };
  stripPrefix(enterprise, /^\/api\/v3/);
  Object.assign(world.env, { ROCUP_GITHUB_API: `${enterprise.url}/api/v3`, GITHUB_TOKEN: TOKEN });
  world.write("main.roc", `package [] { roc: "${NEW}" }\n`);
  return { enterprise, urls };
}

/** github.com behind a relay. That needs no proxy variable, so the commands run in this process. */
async function withRelay(world) {
  const relay = world.server;
  relay.origins = { api: "https://api.github.com", web: "https://github.com" };
  const published = await publish(world, relay);
  stripPrefix(relay, /^\/(api\.)?github\.com/);
  world.env.ROCUP_MIRROR = relay.url;
  return { ...published, relay };
}

scenario("compilers and public packages come from github.com, which gets only its own token", async (world) => {
  const github = await impersonateGitHub(world);
  const { enterprise, urls } = await publish(world, github);
  world.write("main.roc", `package [] { roc: "${NEW}", billing: "${urls.billing[0]}" }\n`);
  // Like the real gh, this one prefers a token in a variable to the one that it has stored.
  const gh = 'echo "${GH_TOKEN:-${GITHUB_TOKEN:-stored-for-$4}}"';
  world.write(path.join(world.bin, "gh"), `#!/bin/sh\n${gh}\n`, 0o755);
  spendQuota(github, github.intercept);

  assert.match(
    (await world.ok("sync", { env: { GH_TOKEN: TOKEN } })).stderr,
    /using the release's page on github\.com/,
  );
  assert.deepEqual(credentials(github.requests), ["Bearer stored-for-github.com"]);
  assert.deepEqual(credentials(enterprise.requests), [`Bearer ${TOKEN}`]);
  assert.deepEqual(enterprise.take(/roc-lang/), []);
}, WITH_TLS);

scenario("api.NAME.ghe.com serves the packages of NAME.ghe.com", async (world) => {
  const server = await impersonateGitHub(world, ["acme.ghe.com", "api.acme.ghe.com"]);
  server.release(NEW);
  const { url, bytes } = (await privateRepository(world, "acme/billing", { server })).release("1.0.0");
  // The repository's own storage uses plain http, to which rocup follows no redirect from https.
  const answer = server.intercept;
  server.intercept = (request, response) =>
    request.url.includes("/assets/") ? response.end(bytes) : answer(request, response);
  world.write("main.roc", `package [] { roc: "${NEW}", billing: "${url.replace("github.com", "acme.ghe.com")}" }\n`);
  const env = { ROCUP_GITHUB_API: "https://api.acme.ghe.com", GH_TOKEN: TOKEN, GH_ENTERPRISE_TOKEN: "for-a-server" };
  await world.ok("sync", { env });
  const hostsOf = (filter) => [...new Set(server.requests.filter(filter).map(({ headers }) => headers.host))];
  assert.deepEqual(credentials(server.requests), [`Bearer ${TOKEN}`]);
  assert.deepEqual(hostsOf(({ headers }) => headers.authorization), ["api.acme.ghe.com"]);
  assert.deepEqual(hostsOf(({ path }) => path.startsWith("/repos/roc-lang")), ["api.github.com"]);
}, WITH_TLS);

scenario("outdated and upgrade ask each package's own server", async (world) => {
  const { relay, enterprise, urls } = await withRelay(world);
  world.write("main.roc", `package [] { roc: "${NEW}", ours: "${urls.billing[0]}", theirs: "${urls.namesake[0]}" }\n`);
  const rows = (await world.json("outdated")).filter(({ kind }) => kind === "package");
  assert.deepEqual(rows.map(({ latest }) => latest).sort(), ["1.1.0", "1.2.0"]);
  await world.ok("upgrade");
  assert.ok(world.read("main.roc").includes(`ours: "${urls.billing[1]}", theirs: "${urls.namesake[1]}"`));
  assert.deepEqual([credentials(relay.requests), enterprise.take(/roc-lang/)], [[], []]);
});

scenario("add OWNER/REPO tries the Enterprise server, and then github.com", async (world) => {
  const { enterprise, urls } = await withRelay(world);
  assert.equal((await world.json("add acme/billing")).url, urls.billing[1]);
  assert.equal((await world.json("add github.com/acme/billing --as theirs")).url, urls.namesake[1]);
  assert.match((await world.ok("add acme/open")).stderr, /was not found on 127.*; using github\.com\/acme\/open/);
  assert.equal((await world.json("add roc-lang/cli", { env: { GITHUB_TOKEN: undefined } })).url, urls.cli);
  assert.deepEqual(enterprise.take(/roc-lang/), []);
});

scenario("without a valid token, add does not take a public repository for the private one", async (world) => {
  const { relay } = await withRelay(world);
  for (const GITHUB_TOKEN of [undefined, "stale"]) {
    await world.fails("add acme/billing", /or it is private[^]*write github\.com\/acme\/billing/, {
      env: { GITHUB_TOKEN },
    });
  }
  assert.deepEqual(relay.take(/billing/), []);
});

scenario("the enterprise variables come first, and need no gh", async (world) => {
  const { relay, enterprise } = await withRelay(world);
  await world.ok("add acme/billing", { env: { GITHUB_TOKEN: "for-github.com", GH_ENTERPRISE_TOKEN: TOKEN } });
  assert.deepEqual([credentials(enterprise.requests), credentials(relay.requests)], [[`Bearer ${TOKEN}`], []]);
});

scenario("the credentials in each setting's URL go to that server alone", async (world) => {
  const { relay, enterprise } = await withRelay(world);
  const env = {
    GITHUB_TOKEN: undefined,
    ROCUP_GITHUB_API: world.env.ROCUP_GITHUB_API.replace("//", "//ada:one@"),
    ROCUP_MIRROR: relay.url.replace("//", "//ada:two@"),
  };
  await world.ok("add acme/open", { env });
  assert.deepEqual(credentials(enterprise.requests), [`Basic ${btoa("ada:one")}`]);
  assert.deepEqual(credentials(relay.requests), [`Basic ${btoa("ada:two")}`]);
});

scenario("add does not fall back to github.com when the Enterprise server fails", async (world) => {
  const { enterprise } = await withRelay(world);
  enterprise.intercept = (_, response) => response.writeHead(500).end();
  await world.fails("add acme/billing", /answered 500[^]*write github\.com\/acme\/billing/);
});

scenario("credentials in the URL of github-api download a private package", async (world) => {
  const { urls, enterprise } = await withRelay(world);
  const answer = enterprise.intercept;
  enterprise.intercept = (request, response) => {
    if (request.headers.authorization === `Basic ${btoa("ada:one")}`) request.headers.authorization = `Bearer ${TOKEN}`;
    return answer(request, response);
  };
  const ROCUP_GITHUB_API = world.env.ROCUP_GITHUB_API.replace("//", "//ada:one@");
  await world.ok(`fetch ${urls.billing[0]}`, {
    env: { ROCUP_GITHUB_API, ROCUP_MIRROR: undefined, GITHUB_TOKEN: undefined },
  });
});

scenario("doctor checks both servers", async (world) => {
  const { enterprise } = await withRelay(world);
  const network = async (env = {}) =>
    JSON.parse((await world.run("doctor --json", { env })).stdout).find(({ check }) => check === "network");
  assert.match((await network()).message, /api\.github\.com answers; .*\/api\/v3 answers/);
  enterprise.intercept = (_, response) => response.writeHead(401).end();
  const { ok, hints } = await network({ GITHUB_TOKEN: undefined });
  assert.deepEqual([ok, hints], [false, [`set GITHUB_TOKEN to a token for ${new URL(enterprise.url).host}`]]);
});

scenario("with a relay, a spent quota does not send rocup to the pages on github.com", async (world) => {
  const { relay } = await withRelay(world);
  relay.intercept = (request, response) =>
    response.writeHead(request.url.includes("/repos/") ? 403 : 404, { "x-ratelimit-remaining": "0" }).end();
  const env = { HTTPS_PROXY: (await secondServer(world)).url };
  const { stderr } = await world.run("install nightly --verbose", { env });
  assert.match(stderr, /rate limit is used up[^]*give the relay any GitHub token/);
  assert.doesNotMatch(stderr, /GET https:/);
}, { once: true });
