/** A 407 comes from a proxy. It refuses the proxy's password, and says nothing about the server's. */
import assert from "node:assert/strict";
import { secondServer } from "../../support/network.ts";
import { scenario } from "../../support/world.ts";

function needFourPackages(world) {
  world.app(Object.fromEntries(["a", "b", "c", "d"].map((name) => [name, world.server.package(name).url])));
}

scenario("a 407 does not count as the server accepting its password", async (world) => {
  needFourPackages(world);
  const mirror = await secondServer(world);
  mirror.intercept = (_, response) => response.writeHead(mirror.requests.length === 1 ? 407 : 401).end();
  await world.fails("fetch", /answered 401/, { env: { ROCUP_MIRROR: mirror.url.replace("//", "//ada:wrong@") } });
  assert.equal(mirror.requests.length, 2);
});

scenario("a 407 does not count as the proxy accepting its password", async (world) => {
  needFourPackages(world);
  const proxy = await secondServer(world);
  proxy.intercept = (_, response) => response.writeHead(407).end();
  await world.fails("fetch", /answered 407/, { env: { HTTP_PROXY: proxy.url.replace("//", "//ada:wrong@") } });
  assert.equal(proxy.requests.length, 1);
});
