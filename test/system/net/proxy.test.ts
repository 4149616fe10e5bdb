import assert from "node:assert/strict";
import { createAuthority, isDownload, secondServer, secureServer, startProxy } from "../../support/network.ts";
import { endToEnd, MID, NEW } from "../../support/world.ts";

const addressOf = (host) => `http://ada:p%40ss@${host}`;

endToEnd("a proxy carries every hop over http", async (world) => {
  const { seen, host } = await startProxy(world);
  world.server.release(NEW);
  await world.ok("install nightly", { env: { HTTP_PROXY: addressOf(host) } });
  assert.equal(seen.splice(0).length, 3);
});

endToEnd("NO_PROXY goes around the proxy", async (world) => {
  const { seen, host } = await startProxy(world);
  world.server.release(NEW);
  await world.ok("install nightly --force", {
    env: { http_proxy: addressOf(host), NO_PROXY: "example.com, 127.0.0.1" },
  });
  assert.deepEqual(seen, []);
});

endToEnd("a proxy carries every hop over https, and its password is never printed", async (world) => {
  const { seen, host } = await startProxy(world);
  const authority = createAuthority(world.base);
  const [api, storage] = [await secondServer(world, authority.tls), await secondServer(world, authority.tls)];
  storage.files.set("/blob", api.release(MID));
  api.intercept = (request, response) =>
    isDownload(request) && response.writeHead(302, { location: `${storage.url}/blob` }).end();
  const env = { ROCUP_GITHUB_API: api.url, SSL_CERT_FILE: authority.file };
  const { all } = await world.ok("install nightly --verbose", { env: { ...env, HTTPS_PROXY: addressOf(host) } });
  assert.deepEqual(new Set(seen), new Set([api, storage].map(({ url }) => new URL(url).host)));
  assert.doesNotMatch(all, /p%40ss|p@ss/);
}, { needs: ["openssl"] });

endToEnd("a proxy that refuses the password is named, and the password is not", async (world) => {
  const { host } = await startProxy(world);
  const { authority, secure } = await secureServer(world);
  const env = { ROCUP_GITHUB_API: secure.url, SSL_CERT_FILE: authority.file };
  const wrong = { env: { ...env, https_proxy: `http://ada:hunter2@${host}` } };
  const refused = await world.fails("install nightly", /proxy/, wrong);
  const verbose = await world.run("install nightly --verbose", wrong);
  assert.doesNotMatch(refused.all + verbose.all + (await world.run("doctor", wrong)).all, /hunter2|p%40ss|p@ss/);
}, { needs: ["openssl"] });

endToEnd("a stock proxy, tinyproxy, carries an https install", async (world) => {
  const { authority, secure } = await secureServer(world);
  const port = await world.freePort();
  const settings = world.write("proxy.conf", `Listen 127.0.0.1\nPort ${port}\nBasicAuth ada pass\nLogLevel Info\n`);
  const proxy = world.spawn(["tinyproxy", "-d", "-c", settings]);
  await proxy.saw(/Accepting connections/);
  const env = {
    ROCUP_GITHUB_API: secure.url,
    SSL_CERT_FILE: authority.file,
    HTTPS_PROXY: `ada:pass@127.0.0.1:${port}`,
  };
  await world.ok("install nightly", { env });
  await proxy.saw(/CONNECT 127\.0\.0\.1/);
}, { needs: ["openssl", "tinyproxy"] });
