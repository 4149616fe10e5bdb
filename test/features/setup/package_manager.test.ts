import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { findPackageManager } from "../../../src/features/setup/package_manager.ts";
import { createHost } from "../../../src/system/host/host.ts";
import { DENO, ROOT, scenario } from "../../support/world.ts";

const MAIN = "node_modules/rocup/src/main.ts";
const managerOf = (world, program, machine = {}) =>
  findPackageManager(createHost({ env: { HOME: world.home }, self: ["bun", program], ...machine }));

const PLACES = {
  "/opt/homebrew/Cellar/rocup/0.1.0/bin/rocup": "brew uninstall rocup",
  "C:\\Users\\ada\\scoop\\apps\\rocup\\current\\rocup.exe": "scoop uninstall rocup",
  "/snap/rocup/12/rocup": "sudo snap remove rocup",
  [`/home/ada/.bun/install/global/${MAIN}`]: "bun remove -g rocup",
  [`/home/ada/.local/share/pnpm/global/5/.pnpm/rocup@0.1.0/${MAIN}`]: "pnpm remove -g rocup",
  [`/home/ada/.config/yarn/global/${MAIN}`]: "yarn global remove rocup",
  [`/opt/my node/lib/${MAIN}`]: "npm uninstall -g rocup --prefix '/opt/my node'",
  [`/opt/homebrew/Cellar/node/22/lib/${MAIN}`]: "npm uninstall -g rocup --prefix /opt/homebrew/Cellar/node/22",
};

for (const [program, command] of Object.entries(PLACES)) {
  scenario(`${program} is removed with ${command}`, async (world) => {
    assert.equal((await managerOf(world, program)).uninstall, command);
  });
}

scenario("a release and a bare checkout have no package manager", async (world) => {
  assert.equal(await managerOf(world, "", { self: [path.join(world.bin, "rocup")] }), undefined);
  assert.equal(await managerOf(world, path.join(ROOT, "src/main.ts")), undefined);
});

scenario("npm's own prefix needs no flag", async (world) => {
  const npm = world.write("tools/npm", `#!/bin/sh\necho ${world.base}\n`, 0o755);
  const env = { HOME: world.home, PATH: path.dirname(npm) };
  assert.equal((await managerOf(world, `${world.base}/lib/${MAIN}`, { env })).uninstall, "npm uninstall -g rocup");
});

scenario("a project's dependency is updated in that project", async (world) => {
  world.write("package.json", "{}");
  assert.deepEqual((await managerOf(world, `${world.project}/${MAIN}`)).update, [
    `npm update rocup --prefix ${world.project}`,
    `if it came from a git URL: npm update rocup --prefix ${world.project} --allow-git=all`,
  ]);
});

scenario("the command that is given after deno install removes its shim", async (world) => {
  // A stand-in for rocup's source, whose dependencies Deno would download.
  const main = world.write("src/main.ts", "");
  const env = { PATH: `${path.dirname(DENO)}:/usr/bin:/bin` };
  await world.exec([DENO, "install", "-g", "-A", "--name", "rocup", main], { env });
  const { update, uninstall } = await managerOf(world, main);
  assert.deepEqual(update, [`git -C ${world.project} pull && deno install -g -A -f --name rocup ${main}`]);
  await world.exec(["sh", "-c", uninstall], { env });
  assert.ok(!fs.existsSync(path.join(world.home, ".deno/bin/rocup")));
}, { once: true });
