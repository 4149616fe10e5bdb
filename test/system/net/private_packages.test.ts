import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { bundle, members } from "../../support/archives.ts";
import { impersonateGitHub, spendQuota } from "../../support/github.ts";
import { privateRepository, TOKEN } from "../../support/private_repository.ts";
import { packageRepository } from "../../support/repositories.ts";
import { sendRange } from "../../support/server.ts";
import { NEW, scenario, walk } from "../../support/world.ts";

const WITH_TOKEN = { env: { GITHUB_TOKEN: TOKEN } };
const logins = (server) => server.requests.flatMap(({ headers }) => headers.authorization ?? []);

/** A stand-in for gh, which records how it was called. */
function installGh(world, answer = `echo ${TOKEN}`, folder = world.bin) {
  const log = world.write(path.join(world.base, "gh.log"), "");
  world.write(path.join(folder, "gh"), `#!/bin/sh\necho "$*" >>${log}\n${answer}\n`, 0o755);
  return () => world.read(log).split("\n").filter(Boolean);
}

scenario("every command works on a private package, and the token is neither printed nor stored", async (world) => {
  world.publish();
  const { release, storage } = await privateRepository(world, "acme/billing");
  const [first, second] = [release("1.0.0"), release("1.1.0")];
  world.write("main.roc", `package [] { roc: "${NEW}" }\n`);
  let printed = "";
  for (const line of ["add acme/billing@1.0.0", "cache clean", "sync", "outdated", "upgrade billing", "mirror out"]) {
    printed += (await world.ok(`${line} --verbose`, WITH_TOKEN)).all;
  }
  assert.match(printed, /billing.*1\.0\.0.*1\.1\.0/);
  assert.ok(world.read("main.roc").includes(second.url));
  assert.ok(fs.existsSync(world.inCache("packages", first.hash, "main.roc")));
  await world.ok("cache clean");
  await world.ok("sync --offline", { env: { ROCUP_MIRROR: "out" } });

  assert.deepEqual(logins(storage), []);
  assert.ok(world.server.requests.every(({ path, headers }) => path.startsWith("/repos") || !headers.authorization));
  const stored = walk(world.base).map((file) => path.join(world.base, file)).filter((file) =>
    fs.lstatSync(file).isFile()
  );
  for (const text of [printed, ...stored.map((file) => fs.readFileSync(file, "latin1"))]) {
    assert.ok(!text.includes(TOKEN));
  }
});

scenario("a public package costs no more requests with a token, and gh is not asked", async (world) => {
  const calls = installGh(world);
  const url = packageRepository(world, "acme/open").release("1.0.0");
  for (const options of [{}, WITH_TOKEN]) {
    await world.ok(`fetch ${url}`, options);
    assert.deepEqual([logins(world.server), world.server.take().length], [[], 2]);
    await world.ok("cache clean");
  }
  assert.deepEqual(calls(), []);
});

scenario("gh is asked once, after a refusal, and only if no variable has a token", async (world) => {
  const calls = installGh(world);
  const { release } = await privateRepository(world, "acme/billing");
  world.app({ a: release("1.0.0").url, b: release("2.0.0").url });
  await world.fails("fetch", /token in GH_TOKEN cannot read it/, { env: { GH_TOKEN: "other" } });
  assert.deepEqual(calls(), []);
  await world.ok("fetch");
  assert.deepEqual(calls(), [`auth token --hostname ${new URL(world.server.url).host}`]);
});

scenario("gh's token lists a private repository, and gets past a spent quota", async (world) => {
  world.publish();
  const calls = installGh(world);
  (await privateRepository(world, "acme/billing")).release("1.0.0");
  world.write("main.roc", `package [] { roc: "${NEW}" }\n`);
  await world.ok("add acme/billing");
  spendQuota(world.server);
  const refuse = world.server.intercept;
  world.server.intercept = (request, response) => !request.headers.authorization && refuse(request, response);
  await world.ok("install stable");
  assert.equal(calls().length, 2);
});

scenario("a gh that a clone brings is not run", async (world) => {
  world.write(".git/HEAD", "");
  const calls = installGh(world, `echo ${TOKEN}`, path.join(world.project, "tools"));
  const { url } = (await privateRepository(world, "acme/billing")).release("1.0.0");
  await world.fails(`fetch ${url}`, /may be private/, {
    env: { PATH: `tools:${world.project}/tools:${world.env.PATH}` },
  });
  assert.deepEqual(calls(), []);
});

scenario("each way of not getting a private package is told apart", async (world) => {
  installGh(world, "echo 'not logged in' >&2; exit 1");
  const { release } = await privateRepository(world, "acme/billing");
  const [{ url, name }, other] = [release("1.0.0"), release("2.0.0")];
  await world.fails(`fetch ${url}`, /answered 404[^]*acme\/billing may be private: set GITHUB_TOKEN/);
  assert.deepEqual(world.server.take(/^\/repos/), []);
  await world.fails(`fetch ${url}`, /was not accepted[^]*answered 404/, { env: { GITHUB_TOKEN: "stale" } });
  await world.fails(`fetch ${url}`, /only its own repository/, { env: { GITHUB_TOKEN: "x", GITHUB_ACTIONS: "true" } });
  await world.fails(
    `fetch ${url.replace(name, other.name)}`,
    /1\.0\.0 of acme\/billing has no file of that name/,
    WITH_TOKEN,
  );
  world.write("main.roc", `package [] { roc: "${NEW}" }\n`);
  await world.fails("add acme/billing", /or it is private[^]*set GITHUB_TOKEN/);
  world.server.intercept = (request, response) =>
    request.headers.authorization && response.writeHead(403).end('{"message":"Protected by SAML enforcement."}');
  await world.fails(`fetch ${url}`, /answered 403[^]*it says: Protected by SAML/, WITH_TOKEN);
});

scenario("a private download that is cut is resumed", async (world) => {
  const { release, storage } = await privateRepository(world, "acme/billing");
  const { url, bytes } = release("1.0.0", bundle(members({ "main.roc": "package [] {}", blob: randomBytes(200_000) })));
  storage.intercept = (request, response) => sendRange(request, response, bytes, 150_000);
  await world.ok(`fetch ${url}`, { env: { GITHUB_TOKEN: TOKEN, ROCUP_NET_RETRIES: "1" } });
  assert.deepEqual(storage.requests.map(({ headers }) => headers.range), [undefined, "bytes=150000-"]);
  assert.equal(world.server.take(/\/tags\//).length, 1);
});

scenario("under GitHub's own names, the token goes to api.github.com alone", async (world) => {
  const github = await impersonateGitHub(world);
  const calls = installGh(world);
  const { url, bytes } = (await privateRepository(world, "acme/billing", { server: github })).release("1.0.0");
  const answer = github.intercept;
  github.intercept = (request, response) =>
    request.url.includes("/assets/")
      ? response.writeHead(302, { location: "https://github.com/blob" }).end()
      : answer(request, response);
  github.files.set("/blob", bytes);
  world.write(path.join(world.home, ".netrc"), "machine github.com login ada password hunter2\n");
  await world.ok(`fetch ${url}`);
  const withLogin = github.requests.filter(({ headers }) => headers.authorization);
  assert.deepEqual(withLogin.map(({ headers }) => headers.host), ["api.github.com", "api.github.com"]);
  assert.deepEqual(calls(), ["auth token --hostname github.com"]);
}, { needs: ["openssl"] });
