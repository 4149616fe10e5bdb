import assert from "node:assert/strict";
import fs from "node:fs";
import zlib from "node:zlib";
import { tar } from "../../support/archives.ts";
import { answerDownloads, isDownload, largeRelease, ranges } from "../../support/network.ts";
import { sendRange, TARGET } from "../../support/server.ts";
import { standInMembers } from "../../support/stand_in.ts";
import { endToEnd, NEW } from "../../support/world.ts";

const RETRYING = { env: { ROCUP_NET_RETRIES: "3" } };

endToEnd("dropped connections, 5xx and 429 are retried from the original address, and resumed", async (world) => {
  const archive = largeRelease(world.server);
  const cut = (request, response) => sendRange(request, response, archive, 100_000);
  answerDownloads(
    world,
    (_, response) => response.writeHead(503).end(),
    cut,
    (_, response) => response.writeHead(429).end(),
    cut,
  );
  assert.match((await world.ok("install nightly", RETRYING)).stderr, /the connection was cut; trying again/);
  assert.deepEqual(ranges(world), [undefined, undefined, "bytes=100000-", "bytes=100000-", "bytes=200000-"]);
  assert.equal(world.server.take(/^\/roc-lang.*download/).length, 5);
  await world.ok("cache verify");
});

endToEnd("a later run resumes, and starts again if what it kept was wrong", async (world) => {
  const archive = largeRelease(world.server);
  for (const spoil of [false, true]) {
    answerDownloads(world, (request, response) => sendRange(request, response, archive, 100_000));
    await world.fails("install nightly --force", /the connection was cut/);
    const [partial] = fs.readdirSync(world.inCache(".rocup/partial"));
    if (spoil) fs.writeFileSync(world.inCache(".rocup/partial", partial), Buffer.alloc(100_000, "x"));
    world.server.take();
    await world.ok("install nightly --force");
    assert.deepEqual(ranges(world), spoil ? ["bytes=100000-", undefined] : ["bytes=100000-"]);
    assert.deepEqual(fs.readdirSync(world.inCache(".rocup/partial")), []);
  }
});

endToEnd("a download never appends through a symlink in place of its partial file", async (world) => {
  const archive = largeRelease(world.server);
  answerDownloads(world, (request, response) => sendRange(request, response, archive, 100_000));
  await world.fails("install nightly", /the connection was cut/);
  const partial = world.inCache(".rocup/partial", fs.readdirSync(world.inCache(".rocup/partial"))[0]);
  const own = world.write("notes.txt", "my own notes\n");
  fs.rmSync(partial);
  fs.symlinkSync(own, partial);
  await world.ok("install nightly");
  assert.equal(fs.statSync(own).size, "my own notes\n".length);
});

endToEnd("a large, fast download resumes too, within a run and after it", async (world) => {
  const blob = { name: "top/blob", body: Buffer.alloc(24_000_000, "resume") };
  const archive = world.server.release(NEW, {
    archive: zlib.gzipSync(tar([...standInMembers(NEW, TARGET), blob]), { level: 0 }),
  });
  const cut = (request, response) => sendRange(request, response, archive, 20_000_000);
  for (const retries of ["0", "1"]) {
    answerDownloads(world, cut);
    if (retries === "0") await world.fails("install nightly --force", /the connection was cut/);
    await world.ok("install nightly --force", { env: { ROCUP_NET_RETRIES: retries } });
    const [, resumed, ...more] = ranges(world);
    assert.deepEqual([/^bytes=\d{7,}-$/.test(resumed), more], [true, []]);
    world.server.take();
  }
});

endToEnd(
  "a server that ignores Range, answers 416 or sends another range makes the download start again",
  async (world) => {
    const archive = largeRelease(world.server);
    const refusals = [
      (_, response) => response.end(archive),
      (_, response) => response.writeHead(416).end(),
      (_, response) =>
        response.writeHead(206, { "content-range": `bytes 5-${archive.length - 1}/${archive.length}` }).end(
          archive.subarray(5),
        ),
    ];
    for (const refusal of refusals) {
      world.server.take();
      answerDownloads(world, (request, response) => sendRange(request, response, archive, 100_000), refusal);
      await world.ok("install nightly --force", RETRYING);
      assert.deepEqual(ranges(world), [undefined, "bytes=100000-", undefined]);
    }
  },
);

endToEnd("a download that never gets further is given up on", async (world) => {
  const archive = largeRelease(world.server);
  world.server.intercept = (request, response) =>
    isDownload(request) && sendRange({ socket: request.socket, headers: {} }, response, archive, 1000);
  await world.fails("install nightly --force", /the connection was cut/, { env: { ROCUP_NET_RETRIES: "1" } });
});
