import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { snapshot } from "../../support/repositories.ts";
import { MID, NEW, OLD, scenario } from "../../support/world.ts";

function pinnedEverywhere(world) {
  world.publish();
  world.write(".roc-version", `# ours\n${MID}\n`);
  for (const name of ["a", "b"]) world.app({ roc: MID }, `examples/${name}.roc`);
  world.app({}, "examples/unpinned.roc");
  return snapshot(world);
}

const moved = (files, version) => files.map(([name, text]) => [name, text.replace(MID, version)]);

for (const named of [[], ["tool.roc"], ["."]]) {
  scenario(`where the only app is tool.roc, current, use and roc read what pin ${named} wrote`, async (world) => {
    world.publish();
    world.app({}, "tool.roc");
    for (const line of ["install 0.1.0", ["pin", MID, ...named], "auto on"]) await world.ok(line);
    assert.match(world.read("tool.roc"), new RegExp(`roc: "${MID}"`));
    assert.deepEqual([await world.rocVersion(), (await world.json("current")).version], [MID, MID]);
    assert.equal((await world.json("use")).version, MID);
  });
}

scenario("pinning one of several apps leaves the folder unpinned", async (world) => {
  world.publish();
  const [file] = ["a.roc", "b.roc"].map((name) => world.app({}, name));
  assert.deepEqual((await world.json("pin 0.1.0 a.roc")).files, [file]);
});

scenario("pin takes a script that has no ending", async (world) => {
  world.publish();
  world.write("tool", "#!/usr/bin/env roc\napp [] {}\n", 0o755);
  await world.ok("pin 0.1.0 tool");
  assert.equal(world.read("tool"), '#!/usr/bin/env roc\napp [] { roc: "0.1.0" }\n');
});

scenario("pin stays inside its repository", async (world) => {
  world.publish();
  const outer = world.write("../.roc-version", "0.1.0\n");
  world.write(".git/HEAD", "");
  world.app({}, "examples/a.roc");
  await world.ok("pin nightly");
  assert.deepEqual([world.read(outer), world.read(".roc-version")], ["0.1.0\n", `${NEW}\n`]);
});

scenario("a plain pin says which pins it leaves behind", async (world) => {
  pinnedEverywhere(world);
  const { stderr } = await world.ok("pin nightly");
  assert.match(stderr, /2 other pins[^]*examples\/a\.roc:2 pins[^]*hint: .*--recursive/);
});

scenario("--recursive moves every pin, and adds none", async (world) => {
  const before = pinnedEverywhere(world);
  assert.equal((await world.json("pin nightly --recursive")).files.length, 3);
  assert.deepEqual(snapshot(world), moved(before, NEW));
});

scenario("--recursive changes nothing if one header is broken", async (world) => {
  pinnedEverywhere(world);
  world.write("examples/z.roc", `app [] { oops roc: "${MID}" }`);
  const before = snapshot(world);
  await world.fails("pin nightly --recursive", /z\.roc:1: the header is malformed/);
  assert.deepEqual(snapshot(world), before);
});

scenario("--recursive puts the others back if one file cannot be replaced", async (world) => {
  const before = pinnedEverywhere(world);
  // The last file's folder takes an empty file, and so passes the first look, but has no room for the new contents.
  const folder = path.join(world.project, "examples");
  const fullDisk = `cp -R ${folder} ${world.base}/copy && mount -t tmpfs -o size=64k none ${folder} && ` +
    `cp -R ${world.base}/copy/. ${folder} && ! cat /dev/zero >${folder}/filler`;
  const under = ["unshare", "-rm", "sh", "-c", `${fullDisk} && exec "$@"`, "sh"];
  await world.fails("pin nightly --recursive", /cannot pin.*the disk is full/, { under });
  assert.deepEqual(snapshot(world), before);
}, { needs: ["mounts"] });

scenario("--recursive, killed at each step, has moved all pins or none by the next command", async (world) => {
  const before = pinnedEverywhere(world);
  await world.ok("install nightly");
  for (let step = 1;; step++) {
    const { signal } = await world.run(`pin ${NEW} --recursive`, { env: { ROCUP_TEST_CRASH_AT: String(step) } });
    await world.ok("pin --check");
    const isMoved = world.read(".roc-version").includes(NEW);
    assert.deepEqual(snapshot(world), isMoved ? moved(before, NEW) : before, `step ${step}`);
    if (isMoved || !signal) return assert.ok(isMoved && step > 8);
  }
});

scenario("--recursive to a compiler too old for headers leaves .roc-version to say it", async (world) => {
  pinnedEverywhere(world);
  await world.ok(`pin ${OLD} --recursive`);
  assert.deepEqual((await world.json("pin --check")).map(({ version }) => version), [OLD]);
});

scenario("--recursive refuses rather than lose a pin, or add one", async (world) => {
  pinnedEverywhere(world);
  fs.rmSync(path.join(world.project, ".roc-version"));
  await world.fails(`pin ${OLD} --recursive`, /too old[^]*no \.roc-version could take over/);
  await world.ok("unpin --recursive");
  await world.fails("pin nightly --recursive", /has no pin to move/);
});

scenario("--check lists the pins that disagree, and exits 1", async (world) => {
  pinnedEverywhere(world);
  world.write("tests/.roc-version", "90da19f");
  assert.match((await world.ok("pin --check")).stdout, /^4 pins, all of/);
  world.app({ roc: NEW }, "examples/b.roc");
  const { stdout } = await world.fails("pin --check", /1 of 4 pins disagrees with \.roc-version/);
  assert.match(stdout, new RegExp(`^\\.roc-version:2 +${MID}\\nexamples/b\\.roc:2 +${NEW}\\n$`));
  assert.deepEqual(world.server.take(), []);
});

scenario("unpin undoes pin to the byte", async (world) => {
  world.publish();
  for (const name of ["tool.roc", "main.roc"]) {
    world.app({ a: "A" }, name);
    const before = snapshot(world);
    for (const line of ["pin 0.1.0", "unpin"]) await world.ok(line);
    assert.deepEqual(snapshot(world), before);
  }
  assert.match((await world.ok("unpin")).stdout, /no pin to remove/);
});

scenario("unpin says which pins are left", async (world) => {
  pinnedEverywhere(world);
  assert.match((await world.ok("unpin examples/a.roc")).stderr, /still has 2 pins/);
});
