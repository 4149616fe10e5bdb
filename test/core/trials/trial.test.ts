/** The project agrees with the compiler on trial, and comes out whole whatever happens. */
import assert from "node:assert/strict";
import { once } from "node:events";
import fs from "node:fs";
import { packageRepository, snapshot } from "../../support/repositories.ts";
import { ALICE, AS_ROOT, user } from "../../support/users.ts";
import { MID, NEW, OLD, scenario, until } from "../../support/world.ts";

function pinned(world) {
  world.publish();
  world.write(".roc-version", `${MID}\n`);
  world.app({ roc: MID });
  world.app({ roc: MID }, "examples/a.roc");
  return snapshot(world);
}

/** Starts an upgrade, and waits until its command is running with the project changed. It ends once `../go` exists. */
async function midTrial(world, start = "") {
  const script =
    `${start}grep -q ${NEW} main.roc || exit 0; echo $$ >../waiting; until [ -e ../go ] || [ ! -e main.roc ]; do sleep 0.02; done`;
  const running = world.begin(["upgrade", "--", "sh", "-c", script]);
  // The file exists before the id is in it, and a signal to process 0 would reach the tests themselves.
  await until(() => fs.existsSync(`${world.base}/waiting`) && world.read("../waiting").endsWith("\n"));
  return running;
}

async function kill(world, { child }) {
  const ended = once(child, "exit");
  child.kill("SIGKILL");
  await ended;
  world.write("../go", "");
}

scenario("bisect blames the right nightly in a project that pins in its header", async (world) => {
  const before = pinned(world);
  // As real ones do: an old nightly fails on any `roc:` entry, and a newer one on another's pin.
  const compiler = `v=$(roc version | cut -d' ' -f4); case $v in
    ${OLD}) ! grep -q roc: main.roc examples/a.roc ;; ${NEW}) false ;; *) grep -q $v main.roc ;; esac`;
  const found = await world.json(["bisect", "--good", OLD, "--bad", NEW, "--", "sh", "-c", compiler]);
  assert.deepEqual([found.lastGood, found.firstBad, snapshot(world)], [MID, NEW, before]);
});

for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
  scenario(`after ${signal} the files are restored, and rocup ends by that signal`, async (world) => {
    const before = pinned(world);
    const { child, done } = await midTrial(world);
    child.kill(signal);
    if (signal === "SIGINT") process.kill(Number(world.read("../waiting")), signal);
    assert.deepEqual([(await done).signal, snapshot(world)], [signal, before]);
  });
}

scenario("the files are restored at once, even if the command ignores the signal", async (world) => {
  const before = pinned(world);
  const { child, done } = await midTrial(world, "trap '' INT; ");
  child.kill("SIGINT");
  assert.deepEqual([(await done).signal, snapshot(world)], ["SIGINT", before]);
}, { once: true });

for (const line of ["tree --recursive", "run version", "sync"]) {
  scenario(`after a kill, \`${line}\` restores the files and says so`, async (world) => {
    const before = pinned(world);
    await kill(world, await midTrial(world));
    assert.match(
      (await world.ok(line)).stderr,
      /restored 3 files that an interrupted `rocup upgrade` had left changed/,
    );
    assert.deepEqual([snapshot(world), (await world.ok(line)).stderr], [before, ""]);
  });
}

scenario("after a kill, roc in auto mode restores the files and runs the project's own compiler", async (world) => {
  const before = pinned(world);
  for (const line of ["sync", "auto on"]) await world.ok(line);
  await kill(world, await midTrial(world));
  assert.deepEqual([await world.rocVersion(), snapshot(world)], [MID, before]);
});

scenario("an edit that the user saved meanwhile is kept, and only the pin goes back", async (world) => {
  pinned(world);
  const running = await midTrial(world);
  const edited = `# new\n${world.read("main.roc")}more = "${NEW}"\n`;
  world.write("main.roc", edited);
  world.write("examples/a.roc", `app [] { half roc: "${NEW}"`);
  world.write(".roc-version", "0.1.0\n");
  await kill(world, running);
  await world.ok("list");
  assert.deepEqual(["main.roc", "examples/a.roc", ".roc-version"].map((name) => world.read(name)), [
    edited.replace(NEW, MID),
    `app [] { half roc: "${MID}"`,
    "0.1.0\n",
  ]);
});

scenario("an edit saved during a trial that passes is in the upgraded file", async (world) => {
  pinned(world);
  const { done } = await midTrial(world);
  const edited = `${world.read("main.roc")}more = 1\n`;
  world.write("main.roc", edited);
  world.write("../go", "");
  assert.deepEqual([(await done).status, world.read("main.roc")], [0, edited]);
});

scenario("a second trial or an edit in the same project is refused, and a reader restores nothing", async (world) => {
  pinned(world);
  await midTrial(world);
  const refusal = /`rocup upgrade` is already running/;
  await world.fails(`bisect --good ${OLD} --bad ${NEW} -- true`, refusal, { cwd: `${world.project}/examples` });
  await world.fails("upgrade -- true", refusal);
  await world.fails("pin 0.1.0", refusal);
  assert.equal((await world.json("tree")).roc, NEW);
  world.app({}, "../other/main.roc");
  await world.ok("pin 0.1.0 ../other");
});

scenario("an upgrade killed at each step leaves the project as it was, or wholly upgraded", async (world) => {
  world.publish();
  const { release } = packageRepository(world, "acme/json");
  const [old, next] = ["1.0.0", "1.1.0"].map((tag) => release(tag));
  for (const name of ["a.roc", "b.roc"]) world.app({ json: old, roc: MID }, name);
  const before = snapshot(world);
  for (const line of ["sync", `install ${NEW}`, `fetch ${next}`]) await world.ok(line);
  const upgraded = before.map(([name, text]) => [name, text.replace(old, next).replace(MID, NEW)]);
  for (let step = 1;; step++) {
    const { signal } = await world.run("upgrade -- true", { env: { ROCUP_TEST_CRASH_AT: String(step) } });
    await world.ok("tree");
    const isUpgraded = world.read("a.roc").includes(NEW);
    assert.deepEqual(snapshot(world), isUpgraded ? upgraded : before, `step ${step}`);
    if (isUpgraded || !signal) return assert.ok(isUpgraded && step > 20, `step ${step}`);
  }
});

scenario("a killed trial waits for a project that is away for a while", async (world) => {
  const before = pinned(world);
  await kill(world, await midTrial(world));
  fs.renameSync(world.project, `${world.base}/away`);
  const list = async () => (await world.ok("list", { cwd: world.base })).stderr;
  assert.match(await list(), /which is gone/);
  assert.doesNotMatch(await list(), /warning/);
  fs.renameSync(`${world.base}/away`, world.project);
  assert.match(await list(), /restored 3 files/);
  assert.deepEqual(snapshot(world), before);
});

scenario("bisect needs no right to write .roc-version", async (world) => {
  world.publish();
  world.write(".roc-version", MID);
  const line = ["bisect", "--good", OLD, "--bad", NEW, "--", "sh", "-c", `! roc version | grep -q ${NEW}`];
  assert.equal((await world.json(line, user(world, ALICE))).firstBad, NEW);
}, AS_ROOT);
