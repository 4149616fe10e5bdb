/** GitHub behind a real nginx, in a world where any direct request for it would be seen. */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { secondServer } from "../../support/network.ts";
import { startNginx } from "../../support/nginx.ts";
import { privateRepository, TOKEN } from "../../support/private_repository.ts";
import { packageRepository } from "../../support/repositories.ts";
import { NIGHTLY_TAGS, TARGET } from "../../support/server.ts";
import { NEW, ROOT, scenario } from "../../support/world.ts";

/** Runs the manual's own configuration, with the loopback GitHub in place of the real one. */
async function relayGitHub(world) {
  const { server } = world;
  server.origins = { api: "https://api.github.com", web: "https://github.com" };
  const manual = /```nginx\n([^]*?)```/.exec(fs.readFileSync(path.join(ROOT, "docs/companies.md"), "utf8"))[1];
  const url = await startNginx(
    world,
    (port) =>
      manual.replace(/proxy_pass https:\/\/(api\.)?github\.com/g, `proxy_pass ${server.url}`)
        .replace(/listen .*/, `listen 127.0.0.1:${port};`).replace(
          /^ *(ssl_certificate|resolver|proxy_ssl_trusted).*/gm,
          "",
        )
        .replaceAll("proxy_ssl_verify on", "proxy_ssl_verify off").replace("/var/cache/nginx/github", "relay-cache"),
  );
  // GitHub's redirects name a host, which nginx needs in order to follow them.
  const earlier = server.intercept;
  server.intercept = (request, response) => {
    const writeHead = response.writeHead.bind(response);
    response.writeHead = (status, headers) =>
      writeHead(status, headers?.location?.startsWith("/") ? { location: server.url + headers.location } : headers);
    return earlier(request, response);
  };
  const firewall = await secondServer(world);
  Object.assign(world.env, {
    ROCUP_MIRROR: url,
    ROCUP_GITHUB_API: `${url}/api.github.com`,
    HTTPS_PROXY: firewall.url,
  });
  return url;
}

scenario("through a relay, compilers install from any page of the list, and come from its cache", async (world) => {
  await relayGitHub(world);
  const tags = NIGHTLY_TAGS.slice(-120);
  for (const tag of tags) world.server.release(tag, { targets: [TARGET] });
  assert.equal((await world.json("list --remote --all")).length, tags.length);
  await world.ok("install nightly");
  assert.equal(await world.rocVersion(), (await world.json("list --remote"))[0].version);
  assert.equal(world.server.take(/^\/signed/).length, 1);
  await world.ok("install nightly --force");
  assert.deepEqual(world.server.take(/^\/signed/), []);
  assert.equal((await world.json("list --remote --all --offline")).length, tags.length);
  await world.fails("install 9.9.9", /no such compiler is published/);
  assert.match((await world.run("doctor")).stdout, /is taken for a relay/);
}, { needs: ["nginx"] });

scenario("through a relay, packages are added, upgraded and mirrored, private ones too", async (world) => {
  const open = packageRepository(world, "acme/open");
  const closed = await privateRepository(world, "acme/billing");
  const relay = await relayGitHub(world);
  world.publish();
  const newest = ["1.0.0", "1.1.0"].map((tag) => [open.release(tag), closed.release(tag).url]).at(-1);
  world.write("main.roc", `package [] { roc: "${NEW}" }\n`);
  const env = { GITHUB_TOKEN: TOKEN };
  for (const name of ["open", "billing"]) await world.ok(`add acme/${name}@1.0.0`, { env });
  assert.match((await world.ok("outdated", { env })).stdout, /billing.*1\.1\.0[^]*open.*1\.1\.0/);
  for (const line of ["upgrade", "mirror out"]) await world.ok(line, { env });
  assert.deepEqual(newest.map((url) => world.read("main.roc").includes(url)), [true, true]);
  assert.ok(!world.read("main.roc").includes(relay));

  // The relay's cache must not hand one user's private files to the next.
  await world.ok("cache clean");
  await world.fails(`fetch ${newest[1]}`, /may be private/);
}, { needs: ["nginx"] });

scenario("half a relay says what to add", async (world) => {
  const url = packageRepository(world, "acme/open").release("1.0.0").replace(world.server.url, "https://github.com");
  await relayGitHub(world);
  world.publish();
  world.write("main.roc", `package [] { open: "${url}", roc: "${NEW}" }\n`);
  for (const line of ["install nightly", "outdated"]) {
    await world.fails(line, /rocup config set github-api/, { env: { ROCUP_GITHUB_API: undefined } });
  }
  await world.fails("install nightly", /rocup config set mirror/, { env: { ROCUP_MIRROR: undefined } });
}, { needs: ["nginx"] });

scenario("a relay with a login, which forbids every path but its own, serves", async (world) => {
  world.publish();
  const relay = await secondServer(world);
  const prefix = `/${new URL(world.server.url).host}`;
  relay.intercept = (request, response) =>
    request.url.startsWith(prefix) && request.headers.authorization
      ? response.end(world.server.files.get(request.url.slice(prefix.length)))
      : response.writeHead(403).end();
  world.env.ROCUP_MIRROR = relay.url.replace("//", "//ada:pass@");
  world.write("main.roc", `package [] { json: "${world.server.package("Json").url}", roc: "${NEW}" }\n`);
  for (const line of ["list --remote", "sync"]) await world.ok(line);
});

scenario("a relay that drops GitHub's links still gives the whole list", async (world) => {
  const tags = NIGHTLY_TAGS.slice(-120);
  for (const tag of tags) world.server.release(tag, { targets: [TARGET] });
  world.server.intercept = (_, response) => {
    const writeHead = response.writeHead.bind(response);
    response.writeHead = (status) => writeHead(status);
  };
  assert.equal((await world.json("list --remote --all")).length, tags.length);
});
