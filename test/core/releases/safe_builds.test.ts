import assert from "node:assert/strict";
import fs from "node:fs";
import { MID, NEW, OLD, scenario } from "../../support/world.ts";

const SAFE = `${NEW}-safe`;

/** Each twin is published after its plain build. The stand-ins print `-safe`, so that a test can tell them apart. */
function publishTwins(world) {
  for (const tag of [OLD, MID, NEW]) {
    world.server.release(tag);
    world.server.release(`${tag}-safe`);
  }
}

const versions = (compilers) => compilers.map(({ version }) => version);

scenario("a safe build is installed, run and removed beside the plain one", async (world) => {
  publishTwins(world);
  await world.ok(`install ${NEW} ${SAFE}`);
  assert.deepEqual(await world.installed(), ["db56022", "db56022-safe"]);
  assert.equal((await world.ok(`run +${SAFE} version`)).stdout, `Roc compiler version ${SAFE}\n`);
  await world.ok(`remove ${SAFE}`);
  assert.deepEqual([await world.installed(), await world.rocVersion()], [["db56022"], NEW]);
});

scenario("a safe build is named by its tag, commit or day", async (world) => {
  publishTwins(world);
  for (const version of ["2026-08-22-safe", "DB56022-SAFE", "nightly-2026-August-22-db56022-safe"]) {
    assert.equal((await world.json(`use ${version}`)).version, SAFE);
  }
});

scenario("no plain name chooses a safe build, published or installed", async (world) => {
  publishTwins(world);
  await world.ok(`install ${SAFE}`);
  for (const version of ["nightly", "2026-08-22", "db56022", "release-safe-db56022a", NEW]) {
    await world.fails(`which ${version}`, /not installed/);
    assert.equal((await world.json(`use ${version}`)).version, NEW);
    await world.ok(`remove ${version}`);
  }
});

scenario("a plain pin does not choose a safe build", async (world) => {
  publishTwins(world);
  await world.ok(`install ${SAFE}`);
  world.app({ roc: NEW });
  assert.equal((await world.ok("run version")).stdout, `Roc compiler version ${NEW}\n`);
});

scenario("--older steps from a safe build to the plain build of the commit before", async (world) => {
  publishTwins(world);
  await world.ok(`use ${SAFE}`);
  assert.equal((await world.json("use --older")).version, MID);
});

scenario("a safe build does not take over from a compiler that is removed", async (world) => {
  publishTwins(world);
  await world.ok(`install ${NEW} ${SAFE} ${OLD}`);
  await world.ok(`remove ${NEW}`);
  assert.equal(await world.rocVersion(), OLD);
  assert.match((await world.ok(`remove ${OLD}`)).stdout, /No compiler is active/);
});

scenario("--keep-nightlies spares the plain build before its twin", async (world) => {
  publishTwins(world);
  await world.ok(`install ${OLD} ${NEW} ${SAFE}`);
  await world.ok("cache gc --keep-nightlies 1");
  assert.deepEqual(await world.installed(), ["db56022", "123c5d7"]);
});

scenario("bisect tries no safe build", async (world) => {
  publishTwins(world);
  await world.ok(["bisect", "--good", OLD, "--bad", "nightly", "--", "sh", "-c", "! roc version | grep db56022"]);
  assert.deepEqual(await world.installed(), ["db56022", "90da19f", "123c5d7"]);
  await world.fails(`bisect --good ${OLD} --bad ${SAFE} -- true`, /bisect tries only plain ones/);
});

scenario("safe builds are listed only when asked for", async (world) => {
  publishTwins(world);
  assert.deepEqual(versions(await world.json("list --remote")), [NEW, MID, OLD]);
  assert.deepEqual(versions(await world.json("list --remote --safe")), [SAFE, `${MID}-safe`, `${OLD}-safe`]);
});

scenario("a nightly with no twin is not installed in its place", async (world) => {
  world.server.release(NEW);
  await world.fails(`install ${SAFE}`, /no such compiler is published[^]*--safe/);
});

scenario("a mirror holds both builds, and its nightly is the plain one", async (world) => {
  publishTwins(world);
  await world.ok(`mirror out --roc ${MID} --roc ${MID}-safe --roc ${SAFE}`);
  const mirrored = { env: { ROCUP_MIRROR: "out", ROCUP_OFFLINE: "1" } };
  assert.deepEqual(versions(await world.json(`install nightly ${MID}-safe`, mirrored)), [MID, `${MID}-safe`]);
});

scenario("a build that an earlier rocup linked under such a name is still found", async (world) => {
  await world.ok(["link", "mine", world.write("roc", "#!/bin/sh\necho mine\n", 0o755)]);
  const receipt = world.inCache(world.contents().find((file) => file.endsWith("receipt.json")));
  world.write(receipt, world.read(receipt).replaceAll('"mine"', '"abcdef0-safe"'));
  fs.renameSync(world.inCache("compiler", "mine"), world.inCache("compiler", "abcdef0-safe"));
  await world.ok("use abcdef0-safe");
  assert.equal(await world.rocVersion(), "mine");
});

scenario("a safe build is pinned in .roc-version, and never in a header", async (world) => {
  publishTwins(world);
  world.app({ roc: SAFE });
  await world.fails("run version", /main\.roc:2: .*only \.roc-version can name/);
  await world.ok(`pin ${SAFE}`);
  assert.doesNotMatch(world.read("main.roc"), /roc:/);
  assert.equal((await world.ok("run version")).stdout, `Roc compiler version ${SAFE}\n`);
});
