import assert from "node:assert/strict";
import { MID, NEW, OLD, ROCUP, scenario, walk } from "../../support/world.ts";

scenario("remove deletes nothing if one of the compilers is not installed", async (world) => {
  world.publish();
  await world.ok(`install 0.1.0 ${OLD} ${MID}`);
  await world.fails("remove 0.1.0 0.2.0", /0\.2\.0 is not installed/);
  assert.equal((await world.installed()).length, 3);
});

scenario("removing the active compiler hands over to the newest one left", async (world) => {
  world.publish();
  await world.ok(`install 0.1.0 ${OLD} ${MID}`);
  assert.equal((await world.ok("rm 0.1.0")).stdout, `Removed 0.1.0\nroc is now ${MID}\n`);
  assert.equal(await world.rocVersion(), MID);
});

scenario("removing the last compiler leaves nothing behind", async (world) => {
  world.publish();
  await world.ok(`install ${OLD} ${MID}`);
  assert.match((await world.ok(`uninstall ${OLD} ${MID} 90da19f`)).stdout, /No compiler is left/);
  assert.deepEqual([...world.contents(), ...walk(world.bin)], []);
  await world.fails("current", /no compiler is active/);
});

async function installSeries(world) {
  for (const tag of ["0.1.0", "0.1.1", "0.1.2", "0.2.0", MID, NEW]) world.server.release(tag);
  await world.ok(`install 0.1.2 0.1.1 0.1.0 0.2.0 ${MID} ${NEW}`);
}

scenario("in a script, remove takes the newest match and names the matches that remain", async (world) => {
  await installSeries(world);
  const { stdout, stderr } = await world.ok("remove 0.1 nightly --json");
  assert.deepEqual(JSON.parse(stdout).map(({ version }) => version), ["0.1.2", NEW]);
  assert.match(stderr, /0\.1 matched several compilers; still installed: 0\.1\.1, 0\.1\.0\n.*remove 0\.1\.1 0\.1\.0\n/);
  assert.match(stderr, new RegExp(`nightly matched several compilers; still installed: ${MID}\n`));
  assert.equal((await world.ok("remove 0.2")).stderr, "");
});

scenario("on a terminal, remove lists the matches of each ambiguous version and asks", async (world) => {
  await installSeries(world);
  const lines = ["0.1 0.2", "0.1 nightly"].map((args) => `${ROCUP.join(" ")} remove ${args}; echo "status $?"`);
  const terminal = await world.terminal(["sh", world.write("../script", `${lines.join("\n")}\nread x`)]);
  await terminal.saw(
    /0\.1 matches 3 installed compilers:\n {2}1\) 0\.1\.2 \(active\)\n {2}2\) 0\.1\.1\n.*\nRemove which/,
  );
  await terminal.type("Enter");
  await terminal.saw(/Nothing was removed\nstatus 1\n[^]*Remove which/);
  await terminal.type("2 4", "Enter");
  await terminal.saw(/not in the list.*\nRemove which/);
  assert.equal((await world.installed()).length, 6);
  await terminal.type("2, 0.1.0", "Enter");
  await terminal.saw(/nightly matches 2[^]*Remove which/);
  await terminal.type("all", "Enter");
  await terminal.saw(/status 0/);
  assert.deepEqual(await world.installed(), ["0.2.0", "0.1.2"]);
}, { needs: ["tmux"] });
