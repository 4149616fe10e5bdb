/** When the network changes, as with Wi-Fi or a VPN, open connections go silent without being closed. */
import assert from "node:assert/strict";
import net from "node:net";
import { createAuthority, isDownload, largeRelease, secondServer } from "../../support/network.ts";
import { endToEnd } from "../../support/world.ts";

const OPENSSL = { needs: ["openssl"] };

/** An https server behind a TCP relay. `changeNetwork` silences the open connections, and new ones still work. */
async function serverBehindRelay(world, { offersHttp2 }) {
  const authority = createAuthority(world.base);
  const server = await secondServer(world, { ...authority.tls, offersHttp2 });
  const port = Number(new URL(server.url).port);
  const live = new Set();
  const relay = net.createServer((client) => {
    const onward = net.connect(port, "127.0.0.1");
    live.add(client);
    for (const [from, to] of [[client, onward], [onward, client]]) {
      from.on("data", (bytes) => live.has(client) && to.write(bytes)).on("error", () => {});
      from.on("close", () => live.has(client) && to.end());
      world.defer(() => from.destroy());
    }
  });
  await new Promise((resolve) => relay.listen(0, "127.0.0.1", resolve));
  world.defer(() => relay.close());
  server.url = `https://127.0.0.1:${relay.address().port}`;
  const env = {
    ROCUP_GITHUB_API: server.url,
    SSL_CERT_FILE: authority.file,
    ROCUP_NET_TIMEOUT: "2s",
    ROCUP_NET_RETRIES: "1",
  };
  return { server, env, changeNetwork: () => live.clear() };
}

endToEnd("a retry opens a new connection when an HTTP/2 server's connection goes silent", async (world) => {
  const { server, env, changeNetwork } = await serverBehindRelay(world, { offersHttp2: true });
  largeRelease(server);
  const versions = [];
  server.intercept = (request) => {
    if (isDownload(request) && versions.push(request.httpVersion) === 1) changeNetwork();
  };
  const { stderr } = await world.ok("install nightly", { env });
  assert.match(stderr, /was silent for .*; trying again \(1 of 1\)/);
  // Bun's fetch does not use HTTP/2.
  assert.deepEqual(versions, globalThis.Deno ? ["2.0", "2.0"] : ["1.1", "1.1"]);
}, OPENSSL);

endToEnd("a retry does not take another dead connection from the HTTP/1.1 pool", async (world) => {
  const { server, env, changeNetwork } = await serverBehindRelay(world, { offersHttp2: false });
  const last = server.package("last");
  const direct = ["a", "b", "c", "d"].map((name) => [name, server.package(name, { last: last.url }).url]);
  world.app(Object.fromEntries(direct));
  const allAsked = Promise.withResolvers();
  let requests = 0;
  server.intercept = async () => {
    // Holding back the first answers makes rocup open a connection for each direct dependency.
    requests++;
    if (requests === direct.length) allAsked.resolve();
    if (requests === direct.length + 1) changeNetwork();
    await allAsked.promise;
  };
  assert.match((await world.ok("fetch", { env })).stderr, /was silent for .*; trying again \(1 of 1\)/);
}, OPENSSL);

endToEnd("a download resumes when an HTTP/2 server resets its stream", async (world) => {
  const { server, env } = await serverBehindRelay(world, { offersHttp2: true });
  const archive = largeRelease(server);
  const ranges = [];
  server.intercept = (request, response) => {
    if (!isDownload(request) || ranges.push(request.headers.range) > 1) return false;
    response.writeHead(200, { "content-length": archive.length });
    response.write(archive.subarray(0, 100_000), () => setTimeout(() => response.destroy(new Error("reset")), 100));
    return true;
  };
  assert.match((await world.ok("install nightly", { env })).stderr, /the connection was cut; trying again/);
  assert.match(ranges[1], /^bytes=\d+-$/);
}, OPENSSL);
