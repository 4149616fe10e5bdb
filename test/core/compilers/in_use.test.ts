import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { createHost } from "../../../src/system/host/host.ts";
import { findRunning, refusesWriters } from "../../../src/system/host/running.ts";
import { after } from "../../support/caches.ts";
import { treeOf, trees } from "../../support/trees.ts";
import { findTool, NEW, scenario, walk } from "../../support/world.ts";

const LINUX = { needs: ["linux"] };

/** Runs a compiler as an editor runs its language server, until `stop` is called. */
async function serve(world, name) {
  const fifo = path.join(world.base, "fifo");
  await world.exec(["mkfifo", fifo]);
  const server = world.spawn([world.inCache("compiler", name), "sh", `echo started; read -r line <${fifo}`]);
  await server.saw(/started/);
  function stop() {
    server.child.kill("SIGKILL");
    return server.done;
  }
  return { tree: treeOf(world, name), stop };
}

scenario("remove leaves a running compiler's files whole, says so, and a later gc finishes", async (world) => {
  world.publish();
  await world.ok("install nightly 0.1.0");
  const { tree, stop } = await serve(world, "0.1.0");
  const files = walk(tree);
  assert.match((await world.ok("remove 0.1.0")).stderr, /0\.1\.0 is in use[^]*rocup cache gc/);
  assert.deepEqual(await world.installed(), ["db56022"]);
  assert.match((await world.ok("cache gc")).stderr, /is in use/);
  assert.deepEqual(files.filter((file) => !fs.existsSync(path.join(tree, file))), []);
  await stop();
  await world.ok("cache gc");
  assert.ok(!fs.existsSync(tree));
}, LINUX);

scenario("gc leaves a running compiler installed, and takes another in its place to meet a size", async (world) => {
  world.publish();
  await world.ok("install nightly 0.1.0");
  await world.ok("install 90da19f", after(1));
  const total = (await world.json("cache list")).reduce((sum, { bytes }) => sum + bytes, 0);
  await serve(world, "0.1.0");
  assert.match((await world.ok(`cache gc --max-size ${total - 1}B`, after(2))).stderr, /0\.1\.0 is in use/);
  assert.deepEqual(await world.installed(), ["db56022", "0.1.0"]);
}, LINUX);

scenario("automatic gc spares a replaced tree for as long as it is running", async (world) => {
  world.publish();
  await world.ok("install nightly");
  const { tree, stop } = await serve(world, "roc");
  for (const days of [2, 4]) await world.ok(`install ${NEW} --force`, after(days));
  assert.ok(fs.existsSync(path.join(tree, "lib/version")));
  await stop();
  await world.ok(`install ${NEW}`, after(6));
  assert.equal(trees(world).length, 1);
}, LINUX);

scenario("automatic gc spares a replaced tree for a day from when it was replaced", async (world) => {
  world.publish();
  world.env.ROCUP_CACHE_AUTO_CLEAN_FREQUENCY = "always";
  await world.ok("install nightly");
  const tree = treeOf(world, "roc");
  await world.ok(`install ${NEW} --force`, after(10));
  await world.ok(`install ${NEW}`, after(10.9));
  assert.ok(fs.existsSync(path.join(tree, "roc")));
  await world.ok(`install ${NEW}`, after(11.1));
  assert.ok(!fs.existsSync(tree));
});

scenario("the system tells that a program is running by refusing to let it be written", async (world) => {
  const program = world.write("sh", fs.readFileSync("/bin/sh"), 0o755);
  assert.equal(refusesWriters(program), false);
  await world.exec(["mkfifo", "fifo"]);
  await world.spawn([program, "-c", "echo started; read -r line <fifo"]).saw(/started/);
  assert.equal(refusesWriters(program), true);
}, LINUX);

scenario("as on macOS, lsof finds a running program whose path is not ASCII", async (world) => {
  // A script can be opened for writing while it runs, so only lsof can tell.
  const [running, idle] = ["Zoë 李/roc", "Zoë/roc"].map((name) =>
    world.write(name, "#!/bin/sh\necho started; read -r line <fifo\n", 0o755)
  );
  await world.exec(["mkfifo", "fifo"]);
  await world.spawn([running]).saw(/started/);
  const capture = ([, ...args], env) => world.exec([findTool("lsof"), ...args], { env });
  const host = createHost({ os: "darwin", env: world.env, capture });
  assert.deepEqual(await findRunning(host, [running, idle]), [running]);
}, { needs: ["lsof"] });
