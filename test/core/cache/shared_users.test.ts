/** One setgid cache, and two users of its group. */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { DatabaseSync } from "node:sqlite";
import { after } from "../../support/caches.ts";
import { query } from "../../support/collecting.ts";
import { ALICE, AS_ROOT, BOB, TEAM, user } from "../../support/users.ts";
import { NEW, scenario, until, walk } from "../../support/world.ts";

function share(world) {
  world.publish();
  world.cache = path.join(world.base, "shared");
  fs.mkdirSync(world.cache);
  fs.chownSync(world.cache, 0, TEAM);
  // Bun's chmod drops the setgid bit.
  return world.exec(["chmod", "2775", world.cache])
    .then(() => [ALICE, BOB].map((id) => user(world, id, { env: { ROCUP_CACHE_DIR: world.cache } })));
}

const cacheLock = (world) => world.inCache(".rocup/locks/cache.lock");

/** Starts an install that stays in mid-download until `finish` is called. */
async function beginInstall(world, options) {
  const released = Promise.withResolvers();
  world.server.take();
  world.server.intercept = (request) => request.url.startsWith("/signed/") && released.promise;
  const { done } = world.begin("install 0.1.0", options);
  await until(() => world.server.requests.some(({ path }) => path.startsWith("/signed/")));
  function finish() {
    released.resolve();
    return done;
  }
  return finish;
}

/** Settles when the command says that it waits, and fails if it ends first. */
function waits({ saw, done }) {
  return Promise.race([
    saw(/Waiting for another rocup/),
    done.then(({ all }) => assert.fail(`it did not wait: ${all}`)),
  ]);
}

scenario("one user's gc waits for another's install", async (world) => {
  const [alice, bob] = await share(world);
  const finish = await beginInstall(world, alice);
  const gc = world.begin("cache gc", bob);
  await waits(gc);
  assert.deepEqual([(await finish()).status, (await gc.done).status], [0, 0]);
}, AS_ROOT);

scenario("gc waits on a lock file of mode 0644 that is not its own, and then shares it", async (world) => {
  const [alice, bob] = await share(world);
  await world.ok("install nightly", alice);
  fs.chmodSync(cacheLock(world), 0o644);
  const holder = new DatabaseSync(cacheLock(world));
  holder.exec("BEGIN; SELECT count(*) FROM sqlite_master");
  const gc = world.begin("cache gc", bob);
  await waits(gc);
  holder.close();
  const { status, stderr } = await gc.done;
  assert.deepEqual([status, /warning/.test(stderr), fs.statSync(cacheLock(world)).mode & 0o777], [0, false, 0o664]);
}, AS_ROOT);

scenario("a lock that cannot be taken is said so, and gc then leaves what is being staged", async (world) => {
  const [alice, bob] = await share(world);
  await world.ok("install nightly", alice);
  fs.chmodSync(path.dirname(cacheLock(world)), 0o755);
  fs.chmodSync(cacheLock(world), 0o644);
  const staged = world.write(world.inCache("compiler/.files/.rocup-0123456789abcdef.tmp"), "x");
  assert.match((await world.ok("cache gc", bob)).stderr, /going on without locks/);
  assert.ok(fs.existsSync(staged));
}, AS_ROOT);

scenario("all that one user makes in the cache, the other can change and delete", async (world) => {
  const [alice, bob] = await share(world);
  const { url } = world.server.package("Json");
  for (const line of ["install nightly 0.1.0", `fetch ${url}`]) await world.ok(line, alice);
  assert.equal((await world.exec(["find", world.cache, "!", "-type", "l", "!", "-perm", "-g+w"])).stdout, "");
  for (const line of ["use 0.1.0", "cache clean"]) assert.equal((await world.ok(line, bob)).stderr, "");
  assert.deepEqual(walk(world.inCache("packages")), []);
}, AS_ROOT);

scenario("a use is recorded though the note and the database are another user's", async (world) => {
  const [alice, bob] = await share(world);
  for (const line of [`install ${NEW}`, `use ${NEW}`]) await world.ok(line, alice);
  fs.chmodSync(world.inCache(".rocup/tracker.db"), 0o644);
  const later = after(30, bob.env);
  for (const line of [`use ${NEW}`, "cache list"]) await world.ok(line, { ...bob, ...later });
  assert.deepEqual(query(world, "SELECT last_used FROM entries"), [{ last_used: Number(later.env.ROCUP_TEST_NOW) }]);
}, AS_ROOT);

scenario("the owner's next command opens an old lock file to those who may write to its folder", async (world) => {
  world.write(cacheLock(world), "");
  fs.chmodSync(path.dirname(cacheLock(world)), 0o775);
  await world.ok("cache verify");
  assert.equal(fs.statSync(cacheLock(world)).mode & 0o777, 0o664);
}, { needs: ["chmod"] });

scenario("one user's uninstall leaves the compilers of another", async (world) => {
  const [alice, bob] = await share(world);
  await world.ok("install 0.1.0", alice);
  assert.match((await world.ok("self uninstall --yes", bob)).stderr, /other users keep compilers there/);
  assert.equal((await world.json("current", alice)).version, "0.1.0");
}, AS_ROOT);

scenario("a compiler that this user cannot delete keeps its name", async (world) => {
  const [alice, bob] = await share(world);
  await world.ok("install 0.1.0", alice);
  await world.exec(["sh", "-c", "chmod -R g-w compiler/.files/*"], { cwd: world.cache });
  await world.fails("remove 0.1.0", /permission denied/, bob);
  assert.equal((await world.json("current", alice)).version, "0.1.0");
}, AS_ROOT);

scenario("gc leaves another user's scratch folder, which it cannot open, to that user", async (world) => {
  const [alice, bob] = await share(world);
  world.app({ roc: "0.1.0" });
  // The compiler kills rocup, which leaves its scratch copy behind.
  world.server.release("0.2.0", {
    members: [{ name: "top/roc", body: "#!/bin/sh\n[ $1 = version ] || kill -9 $PPID\n", mode: 0o755 }],
  });
  await world.run("check --roc 0.2.0", alice);
  const leftovers = () => fs.readdirSync(world.inCache(".rocup/scratch")).length;
  await world.ok("cache gc", bob);
  assert.equal(leftovers(), 1);
  await world.ok("cache gc", alice);
  assert.equal(leftovers(), 0);
}, { ...AS_ROOT, once: true });
