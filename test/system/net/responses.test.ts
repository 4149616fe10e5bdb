import assert from "node:assert/strict";
import zlib from "node:zlib";
import { answerDownloads, isDownload, largeRelease } from "../../support/network.ts";
import { endToEnd, NEW } from "../../support/world.ts";

const RETRYING = { env: { ROCUP_NET_RETRIES: "3" } };

endToEnd("a download that trickles has no deadline", async (world) => {
  const archive = largeRelease(world.server);
  const start = (response) => response.writeHead(200, { "content-length": archive.length });
  answerDownloads(world, async (_, response) => {
    start(response);
    for (let at = 0; at < archive.length; at += 10_000) {
      response.write(archive.subarray(at, at + 10_000));
      await new Promise((resolve) => setTimeout(resolve, 80));
    }
    response.end();
  });
  await world.ok("install nightly", { env: { ROCUP_NET_TIMEOUT: "2" } });
});

endToEnd("silence times out, before the headers and after them", async (world) => {
  const archive = largeRelease(world.server);
  const start = (response) => response.writeHead(200, { "content-length": archive.length });
  const impatient = { env: { ROCUP_NET_TIMEOUT: "1" } };
  answerDownloads(world, () => {}, (_, response) => start(response).write(archive.subarray(0, 1000)));
  await world.fails("install nightly --force", /silent for 1 second/, impatient);
  await world.fails("install nightly --force", /silent for 1 second/, impatient);
});

endToEnd("404, a web page and an empty body are named as such, with the address", async (world) => {
  world.server.release(NEW);
  const address = `${world.server.url}/roc-lang/nightlies/releases/download/\\S+`;
  answerDownloads(
    world,
    (_, response) => response.writeHead(404).end(),
    (_, response) => response.end("\n<!DOCTYPE html><title>Log in</title>"),
    (_, response) => response.end(),
  );
  for (const words of ["404 \\(not found\\)", "with a web page", "with an empty body"]) {
    const { stderr } = await world.fails("install nightly", new RegExp(`${address} answered ${words}`), RETRYING);
    assert.doesNotMatch(stderr, /archive|secret/);
  }
  assert.deepEqual(world.contents(), []);
});

endToEnd("a web page in place of the API is named as such", async (world) => {
  world.server.intercept = (_, response) => response.end("<html>Log in</html>");
  await world.fails("install nightly", /releases\/latest answered with a web page/);
  assert.deepEqual(world.contents(), []);
});

endToEnd("a refused connection is named as such", async (world) => {
  world.server.stop();
  await world.fails("install nightly", /the connection was refused/);
  assert.deepEqual(world.contents(), []);
});

endToEnd("Content-Encoding does not change what is hashed, whether it is a label or real", async (world) => {
  const archive = world.server.release(NEW);
  const gzip = { "content-encoding": "gzip" };
  for (const body of [archive, zlib.gzipSync(archive)]) {
    world.server.intercept = (request, response) => isDownload(request) && response.writeHead(200, gzip).end(body);
    await world.ok("install nightly --force");
  }
  assert.equal(await world.rocVersion(), NEW);
});

endToEnd("redirects end after ten", async (world) => {
  world.server.intercept = (request, response) => response.writeHead(302, { location: `${request.url}x` }).end();
  await world.fails("install nightly", /past the limit of 10 redirects/);
  assert.equal(world.server.take().length, 11);
});

endToEnd("plain http is for this machine alone", async (world) => {
  // The proxy is this test's own server, so not even a broken guard could reach another host.
  world.server.intercept = (_, response) => response.writeHead(302, { location: "http://roc.invalid/x" }).end();
  const env = { HTTP_PROXY: world.server.url, NO_PROXY: "127.0.0.1" };
  await world.fails("install nightly", /http:\/\/roc\.invalid\/x does not use https/, { env });
  assert.equal(world.server.take().length, 1);
});
