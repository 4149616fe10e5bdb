import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { scenario } from "../../support/world.ts";

/** Installs a compiler, and returns a way to ask for the faults that doctor finds. Each must come with a fix. */
async function setUp(world) {
  world.publish();
  await world.ok("install nightly");
  async function faults(env = {}) {
    const { status, stdout } = await world.run("doctor --json", { env });
    const found = JSON.parse(stdout).filter(({ ok }) => !ok);
    assert.equal(status, 1);
    for (const { hints } of found) assert.ok(hints.length > 0);
    return found.map(({ check, message }) => `${check}: ${message}`).join("\n");
  }
  return faults;
}

scenario("doctor passes a sound set-up", async (world) => {
  await setUp(world);
  assert.deepEqual((await world.json("doctor")).filter(({ check, ok }) => !ok && check !== "cache"), []);
});

scenario("doctor finds a bin folder that is not on PATH", async (world) => {
  const faults = await setUp(world);
  const NEW_SHELL = { PATH: "/usr/bin:/bin" };
  assert.match(await faults(NEW_SHELL), /^path: .* is not on PATH$/);
});

scenario("doctor finds another roc that comes first on PATH", async (world) => {
  const faults = await setUp(world);
  world.write("shadow/roc", "#!/bin/sh\n", 0o755);
  assert.match(await faults({ PATH: `${world.project}/shadow:${world.env.PATH}` }), /^path: .*shadow\/roc shadows/);
});

scenario("doctor finds an API that lists no releases", async (world) => {
  const faults = await setUp(world);
  assert.match(await faults({ ROCUP_GITHUB_API: `${world.server.url}/wrong` }), /^network: .*does not list/);
});

scenario("doctor finds auto mode's rocup gone", async (world) => {
  const faults = await setUp(world);
  for (const line of ["self install --no-modify-path", "auto on"]) await world.ok(line);
  fs.rmSync(path.join(world.bin, "rocup"));
  assert.match(await faults(), /^links: .*rocup, which is gone/);
});

scenario("doctor reports many faults in one run", async (world) => {
  const faults = await setUp(world);
  fs.rmSync(path.join(world.bin, "roc"));
  fs.rmSync(path.join(path.dirname(fs.realpathSync(world.inCache("compiler/roc"))), "lib"), { recursive: true });
  fs.writeFileSync(world.inCache(".rocup/tracker.db"), "garbage".repeat(100));
  world.write(world.settings, "colour = 1");
  world.server.stop();
  const all = await faults({ SSL_CERT_FILE: "absent.pem" });
  assert.match(
    all,
    /^links: .*missing\ncompiler: .*does not run.*\ndatabase: .*\nsettings: .*:1.*\nproxy: SSL_CERT_FILE.*\nnetwork: .*refused$/,
  );
});
