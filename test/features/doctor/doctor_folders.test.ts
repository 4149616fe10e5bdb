import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { ALICE, AS_ROOT, user } from "../../support/users.ts";
import { scenario } from "../../support/world.ts";

async function cacheFaults(world, options?) {
  const findings = JSON.parse((await world.run("doctor --json", options)).stdout);
  return findings.filter(({ check, ok, message }) => check === "cache" && !ok && !/is free for/.test(message));
}

function withSudo(world) {
  world.publish();
  const alice = user(world, ALICE, { umask: "022" });
  return { alice, sudo: { env: { HOME: alice.home, SUDO_USER: "alice" } } };
}

scenario("sudo with the user's HOME is warned of", async (world) => {
  const { sudo } = withSudo(world);
  assert.match((await world.ok("install nightly", sudo)).stderr, /warning: running as root with another user's HOME/);
}, AS_ROOT);

scenario("sudo with root's own HOME is not warned of", async (world) => {
  assert.doesNotMatch((await world.ok("list", { env: { SUDO_USER: "alice" } })).stderr, /warning/);
}, AS_ROOT);

for (const [when, first] of [["into a new home", []], ["among the user's own", ["install nightly"]]]) {
  scenario(`doctor's commands hand back the files that root put ${when}`, async (world) => {
    const { alice, sudo } = withSudo(world);
    for (const line of first) await world.ok(line, alice);
    const { url } = world.server.package("Json");
    for (const line of ["install 0.1.0", `fetch ${url}`, "config set net.timeout 9"]) await world.ok(line, sudo);
    const faults = await cacheFaults(world, alice);
    assert.deepEqual(await cacheFaults(world, sudo).then((found) => found.length), faults.length);
    for (const { hints } of faults) await world.exec(["sh", "-c", hints[0].replace(/^sudo /, "")]);
    for (const line of ["use 90da19f", "cache clean", "config set net.timeout 10"]) await world.ok(line, alice);
    assert.deepEqual(await cacheFaults(world, alice), []);
  }, AS_ROOT);
}

scenario("doctor finds a file where a folder of the cache belongs", async (world) => {
  world.write(world.inCache("packages"), "");
  assert.match((await cacheFaults(world))[0].message, /packages is not a folder/);
});

for (
  const [options, folder, words] of [["noexec", "compiler/.files", /programs cannot be run/], [
    "ro",
    "packages",
    /read-only/,
  ]]
) {
  scenario(`doctor finds ${folder} mounted ${options}`, async (world) => {
    fs.mkdirSync(world.inCache(folder), { recursive: true });
    const mount = `mount -t tmpfs -o ${options} none ${world.inCache(folder)} && exec "$@"`;
    const [fault, ...rest] = await cacheFaults(world, { under: ["unshare", "-rm", "sh", "-c", mount, "sh"] });
    assert.match(fault.message, words);
    assert.deepEqual(rest, []);
  }, { needs: ["mounts"] });
}

scenario("doctor's trials leave nothing behind", async (world) => {
  await cacheFaults(world);
  assert.deepEqual(fs.readdirSync(path.join(world.home)), []);
});
