import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { standInMembers } from "../support/stand_in.ts";
import { MID, NEW, OLD } from "../support/world.ts";
import { fromWindows, toWindows, underWine } from "./wine_world.ts";

underWine("install, use and remove switch the roc that cmd.exe finds", async (world) => {
  world.publish();
  await world.ok(`install ${NEW} 0.1.0`);
  assert.equal(await world.rocVersion(), NEW);
  await world.ok("use 0.1.0");
  assert.equal(await world.rocVersion(), "0.1.0");
  await world.ok("remove 0.1.0");
  assert.equal(await world.rocVersion(), NEW);
  assert.deepEqual(await world.installed(), ["db56022"]);
});

underWine("removing the last compiler removes roc", async (world) => {
  world.publish();
  await world.ok("install 0.1.0");
  await world.ok("remove 0.1.0");
  assert.deepEqual(fs.readdirSync(world.bin), []);
});

underWine("update moves to the newest nightly", async (world) => {
  world.release(MID);
  await world.ok("use nightly");
  world.release(NEW);
  await world.ok("update");
  assert.equal(await world.rocVersion(), NEW);
});

underWine("list --remote names the Windows builds", async (world) => {
  world.publish();
  const listed = await world.json("list --remote");
  assert.deepEqual(listed.map(({ version }) => version).sort(), [OLD, MID, NEW, "0.1.0"].sort());
});

underWine("which and current give a Windows path that runs", async (world) => {
  world.publish();
  await world.ok("install 0.1.0");
  const program = (await world.ok("which")).stdout.trim();
  assert.ok(program.startsWith(`${toWindows(world.cache)}\\`) && !program.includes("/"), program);
  assert.equal((await world.json("current")).path, program);
  assert.equal((await world.exec([program, "version"])).stdout, "Roc compiler version 0.1.0\n");
});

for (const flags of [[], ["--copy"]]) {
  underWine(`${["link", ...flags].join(" ")} runs a local build, and remove leaves its files`, async (world) => {
    for (const { name, body } of standInMembers("local", "windows_x86_64")) world.write(name, body, 0o755);
    await world.ok(["link", "dev", ".\\top", ...flags]);
    assert.equal(await world.rocVersion(), "local");
    await world.ok("remove dev");
    assert.ok(fs.existsSync(path.join(world.project, "top/roc.exe")));
  });
}

underWine("verify finds a damaged compiler, and repairs it", async (world) => {
  world.publish();
  const [installed] = await world.json("install 0.1.0");
  await world.ok("cache verify");
  fs.writeFileSync(path.join(fromWindows(installed.path), "../lib/version"), "other\n");
  assert.equal((await world.run("cache verify")).status, 1);
  await world.ok("cache verify --repair");
  assert.equal(await world.rocVersion(), "0.1.0");
});

underWine("two installs at once download one copy", async (world) => {
  world.publish();
  await Promise.all([world.ok("install 0.1.0"), world.ok("install 0.1.0")]);
  assert.equal(world.server.take(/^\/signed\//).length, 1);
});

underWine("bisect finds the first nightly on which a command fails", async (world) => {
  world.publish();
  for (const tag of [MID, NEW]) world.write(`fails-on-${tag}`, "");
  const { lastGood, firstBad } = await world.json(`bisect --good ${OLD} --bad ${NEW} -- roc test`);
  assert.deepEqual([lastGood, firstBad], [OLD, MID]);
});

underWine("a mirror in a folder serves a compiler and packages with no server", async (world) => {
  world.publish();
  world.app({ json: world.server.package("Json").url });
  await world.ok("mirror ..\\lustro --roc 0.1.0 main.roc");
  const env = { ROCUP_MIRROR: toWindows(path.join(world.home, "lustro")) };
  world.server.take();
  await world.ok("install 0.1.0", { env });
  await world.ok("fetch", { env });
  assert.deepEqual([await world.rocVersion(), world.server.take()], ["0.1.0", []]);
});
