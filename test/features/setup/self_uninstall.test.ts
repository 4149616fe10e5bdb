import assert from "node:assert/strict";
import fs from "node:fs";
import { bundle, members } from "../../support/archives.ts";
import { artifactFolder } from "../../support/caches.ts";
import { NEW, scenario, walk } from "../../support/world.ts";

scenario("uninstall removes rocup's compilers and records, and leaves what roc uses", async (world) => {
  world.publish();
  const json = world.server.package("Json");
  const pathless = bundle(members({ "main.roc": "package [] {}" }), "tar");
  world.write(`mirror/example.com/${pathless.name}`, pathless.bytes);
  world.app({ json: json.url });
  for (
    const line of [
      "self install",
      "install nightly 0.1.0",
      "fetch",
      "cache build put main.roc main.roc",
      "config set offline no",
    ]
  ) {
    await world.ok(line);
  }
  await world.ok(`fetch https://example.com/${pathless.name}`, { env: { ROCUP_MIRROR: "mirror" } });
  artifactFolder(world, NEW);
  world.write(world.inCache("compiler/notes.txt"), "mine");

  assert.match((await world.ok("self uninstall --yes")).stdout, /Removed rocup and 2 compilers/);
  const left = [
    "compiler/notes.txt",
    `${NEW}/mod/ab/cdef`,
    `${NEW}/test/result`,
    `packages/${json.hash}/lib/Json.roc`,
    `packages/${json.hash}/main.roc`,
    `packages/example.com/${pathless.hash}/main.roc`,
  ];
  assert.deepEqual(walk(world.home), left.map((file) => `.cache/roc/${file}`).sort());
});

scenario("uninstall leaves a settings file that the user has written in", async (world) => {
  await world.ok("config set offline no");
  fs.appendFileSync(world.settings, "# mine\n");
  await world.ok("self uninstall --yes");
  assert.match(world.read(world.settings), /# mine/);
});

scenario("with no terminal, uninstall needs --yes", async (world) => {
  await world.fails("self uninstall", /--yes/, { status: 2 });
});

scenario("on a terminal, uninstall asks first", async (world) => {
  world.publish();
  await world.ok("install nightly");
  await world.ok("self install --no-modify-path");
  const terminal = await world.terminal(["sh"]);
  await terminal.type("rocup self uninstall", "Enter");
  await terminal.saw(/\[y\/N\]/);
  assert.doesNotMatch(await terminal.look("-e"), /\x1b/);
  await terminal.type("n", "Enter");
  await terminal.saw(/Nothing was removed/);
  assert.equal(await world.rocVersion(), NEW);
}, { needs: ["tmux"] });
