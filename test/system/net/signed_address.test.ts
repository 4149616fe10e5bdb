/** GitHub redirects a download to an address whose query is a credential. */
import assert from "node:assert/strict";
import { isDownload } from "../../support/network.ts";
import { NEW, scenario } from "../../support/world.ts";

scenario("--verbose shows a signed address without its secret", async (world) => {
  world.server.release(NEW);
  const { all } = await world.ok("install nightly --verbose");
  assert.notDeepEqual(world.server.take(/secret=/), []);
  assert.match(all, /GET \S+\/signed\//);
  assert.doesNotMatch(all, /secret=/);
});

scenario("a failed connection names a signed address without its secret", async (world) => {
  world.server.release(NEW);
  world.server.intercept = (request) => {
    if (isDownload(request)) request.socket.destroy();
    return isDownload(request);
  };
  const { all } = await world.fails("install nightly", /^error: .*\/signed\//m);
  assert.notDeepEqual(world.server.take(/secret=/), []);
  assert.doesNotMatch(all, /secret=/);
});

scenario("nor does the cause of that failure, under --verbose", async (world) => {
  world.server.release(NEW);
  world.server.intercept = (request) => {
    if (isDownload(request)) request.socket.destroy();
    return isDownload(request);
  };
  const { all } = await world.run("install nightly --verbose");
  assert.match(all, /^error: .*\/signed\/[^]*^\s+at /m);
  assert.doesNotMatch(all, /secret=/);
});
