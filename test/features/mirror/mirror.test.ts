import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { startNginx } from "../../support/nginx.ts";
import { TARGET } from "../../support/server.ts";
import { NEW, scenario, walk } from "../../support/world.ts";

/** Mirrors a pinned project, then takes its origin off the network. */
async function mirrorProject(world) {
  world.publish();
  const old = world.server.serve(world.server.package("Old", {}, "tar.br"), "/v1+x y");
  const json = world.server.package("Json", { old: old.url.replace("+", "%2B").replace(" ", "%20") });
  world.app({ json: json.url, roc: "0.1.0" });
  const folder = path.join(world.base, "mirror");
  await world.ok(`mirror ${folder}`);
  await world.ok(`mirror ${folder} --roc nightly`);
  assert.ok(fs.existsSync(path.join(folder, new URL(old.url).host, "v1+x y", old.name)));
  assert.deepEqual(world.contents(), []);
  world.server.stop();
  return folder;
}

async function setUpFrom(world, ROCUP_MIRROR: string, flags = "") {
  const env = { ROCUP_MIRROR };
  assert.equal((await world.ok(`${flags}run version`, { env })).stdout, "Roc compiler version 0.1.0\n");
  assert.equal((await world.json(`${flags}fetch`, { env })).length, 2);
  assert.equal((await world.json(`${flags}install nightly`, { env }))[0].version, NEW);
  await world.fails("install 2026-08-21", /no such compiler is in the mirror[^]*rocup mirror/, { env });
  await world.fails(`fetch ${world.server.package("Absent").url}`, /rocup mirror/, { env });
}

scenario("a mirror read as a folder sets up a compiler and a project, even offline", async (world) => {
  await setUpFrom(world, await mirrorProject(world), "--offline ");
});

scenario("a mirror served by nginx sets up a compiler and a project", async (world) => {
  const folder = await mirrorProject(world);
  const url = await startNginx(
    world,
    (port) => `server { listen 127.0.0.1:${port}; location /roc/ { alias ${folder}/; } }`,
  );
  await setUpFrom(world, `${url}/roc/`);
}, { needs: ["nginx"] });

async function mirrorRelease(world) {
  world.server.release("0.1.0", { targets: [TARGET, "windows_arm64"] });
  const [{ path: file }] = await world.json("mirror out --roc 0.1.0");
  return file;
}

scenario("a mirror is extended by target", async (world) => {
  await mirrorRelease(world);
  await world.ok("mirror out --roc stable --target windows_arm64");
  const [release, ...others] = JSON.parse(world.read("out/releases.json")).releases;
  assert.deepEqual([release.assets.length, others], [2, []]);
  assert.equal(walk(world.project).length, 3);
});

scenario("what a mirror already has is not downloaded again", async (world) => {
  await mirrorRelease(world);
  world.server.take();
  assert.equal((await world.json("mirror out --roc 0.1.0"))[0].added, false);
  assert.deepEqual(world.server.take(/download/), []);
});

scenario("a damaged file in a mirror is refused, and repaired by writing the mirror again", async (world) => {
  const file = await mirrorRelease(world);
  fs.writeFileSync(file, "tampered");
  await world.fails("install 0.1.0", /checksum does not match/, { env: { ROCUP_MIRROR: "out" } });
  await world.ok("mirror out --roc 0.1.0", { env: { ROCUP_MIRROR: "out" } });
  await world.ok("install 0.1.0", { env: { ROCUP_MIRROR: "out" } });
});

scenario("mirror refuses a file for its folder, an unknown target, and a URL that leaves the folder", async (world) => {
  await mirrorRelease(world);
  await world.ok("mirror out --roc stable --target windows_arm64");
  await world.fails("mirror out/releases.json", /it is a file/);
  await world.fails("mirror out --roc 0.1.0 --target amiga", /linux_x86_64/, { status: 2 });
  await world.fails(
    `mirror out ${world.server.package("A").url.replace("/A/", "/..%2F..%2F/")}`,
    /cannot be stored in a mirror/,
  );
  assert.equal(walk(world.project).length, 3);
});

scenario("a folder that is no mirror is named", async (world) => {
  await world.fails("install nightly", /the mirror has no .*releases\.json/, { env: { ROCUP_MIRROR: "nowhere" } });
});
