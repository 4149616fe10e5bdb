import assert from "node:assert/strict";
import { MID, NEW, OLD, scenario } from "../../support/world.ts";

const once = { once: true };

scenario("update on a prerelease takes a newer prerelease, and never an older release", async (world) => {
  for (const tag of ["0.1.0", "0.2.0_RC1"]) world.server.release(tag);
  await world.ok("use 0.2.0-RC1");
  for (const command of ["update", "update stable"]) {
    assert.equal((await world.ok(command)).stdout, "0.2.0-RC1 is already installed\n");
  }
  world.server.release("0.2.0-RC2");
  assert.match((await world.ok("update")).stdout, /To switch: rocup use 0\.2\.0-RC2\n/);
  assert.deepEqual(await world.installed(), ["0.2.0-RC2", "0.2.0-RC1"]);
}, once);

scenario("update on a prerelease prefers its final release to a later prerelease", async (world) => {
  for (const tag of ["0.2.0_RC1", "0.2.0", "0.3.0-RC1"]) world.server.release(tag);
  await world.ok("use 0.2.0-RC1");
  assert.match((await world.ok("update")).stdout, /^Installed 0\.2\.0\n.*To switch: rocup use stable\n/);
}, once);

for (const [how, choice] of Object.entries({ "follows the channel": "nightly", "was chosen by name": NEW })) {
  scenario(`a stale mirror is no update when the active nightly ${how}`, async (world) => {
    world.publish();
    await world.ok(`mirror ../mirror --roc ${MID}`);
    await world.ok(`use ${choice}`);
    const env = { ROCUP_MIRROR: `${world.base}/mirror` };
    for (const command of ["update", "install nightly"]) {
      const { stdout, stderr } = await world.ok(command, { env });
      assert.equal(stdout, `${NEW} is already installed\n`);
      assert.match(stderr, new RegExp(`in the mirror, ${MID}, is older than ${NEW}`));
    }
    assert.deepEqual(await world.installed(), ["db56022"]);
    await world.ok("install nightly --use", { env });
    assert.equal(await world.rocVersion(), MID);
  }, once);
}

scenario("update does not download a nightly older than one that it installed without switching", async (world) => {
  world.publish();
  await world.ok(`use ${OLD}`);
  await world.ok("update");
  world.server.releases.nightlies.pop();
  await world.ok("update");
  assert.deepEqual(await world.installed(), ["db56022", "123c5d7"]);
}, once);

scenario("`use -` leaves a nightly that was chosen by name, although that is the channel's newest", async (world) => {
  world.server.release(MID);
  await world.ok("use nightly");
  world.server.release(NEW);
  await world.ok(`use ${NEW}`);
  await world.ok("use -");
  assert.equal(await world.rocVersion(), MID);
}, once);

scenario("`use -` undoes an update, although a newer nightly is installed", async (world) => {
  world.server.release(OLD);
  await world.ok("use nightly");
  world.server.release(MID);
  await world.ok("update");
  world.server.release(NEW);
  await world.ok(`install ${NEW}`);
  assert.doesNotMatch((await world.ok("use -")).all, /newest one installed/);
  assert.equal(await world.rocVersion(), OLD);
}, once);

scenario("a switch links to no commits between a nightly and its safe build, or a release", async (world) => {
  world.publish();
  world.server.release(`${NEW}-safe`);
  await world.ok(`use ${NEW}`);
  assert.doesNotMatch((await world.ok(`use ${NEW}-safe`)).stdout, /compare/);
  assert.match((await world.ok(`use ${MID}`)).stdout, /compare\/90da19f\.\.\.db56022\n/);
  assert.match((await world.ok("use 0.1.0")).stdout, new RegExp(`roc is now 0\\.1\\.0\\n {2}before: {2}${MID}\\n$`));
}, once);

scenario("the highest release replaces a removed one, although a later patch and a nightly exist", async (world) => {
  for (const tag of ["0.2.0", "0.3.0", "0.1.1", "0.4.0-RC1", NEW]) world.server.release(tag);
  await world.ok(`install stable 0.2.0 0.1.1 0.4.0-RC1 ${NEW}`);
  assert.match((await world.ok("remove 0.3.0")).stdout, /roc is now 0\.2\.0, following stable/);
}, once);

scenario("update still succeeds when the list of releases cannot be read", async (world) => {
  world.server.release(MID);
  await world.ok("use nightly");
  world.server.release(NEW);
  world.server.intercept = (request, response) =>
    request.url.includes("roc-lang/roc/") && response.writeHead(500).end();
  assert.doesNotMatch((await world.ok("update")).all, /error|warning/);
}, once);

scenario("update mentions each stable release once, unless it is installed", async (world) => {
  world.publish();
  await world.ok("use nightly");
  const mentioned = async () => /Roc (\S+) has been released/.exec((await world.ok("update")).stderr)?.[1];
  assert.deepEqual([await mentioned(), await mentioned()], ["0.1.0", undefined]);
  world.server.release("0.2.0");
  assert.equal(await mentioned(), "0.2.0");
  world.server.release("0.3.0");
  await world.ok("install 0.3.0");
  assert.equal(await mentioned(), undefined);
}, once);

scenario("update on a prerelease offers an installed successor that the server lacks", async (world) => {
  for (const tag of ["0.2.0_RC1", "0.2.0-RC2"]) world.server.release(tag);
  await world.ok("install 0.2.0-RC1 0.2.0-RC2");
  world.server.releases.roc.pop();
  assert.match((await world.ok("update")).stdout, /To switch: rocup use 0\.2\.0-RC2/);
}, once);
