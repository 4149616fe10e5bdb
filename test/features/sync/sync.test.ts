import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { snapshot } from "../../support/repositories.ts";
import { endToEnd, MID, NEW, OLD, ROCUP, scenario } from "../../support/world.ts";

/** A package with examples, one of which pins another compiler than the rest. */
function repository(world) {
  world.publish();
  const leaf = world.server.package("Leaf");
  const [json, cli] = [world.server.package("Json", { leaf: leaf.url }), world.server.package("Cli")];
  world.write(".roc-version", MID);
  world.write("package/main.roc", `package [] { json: "${json.url}" }`);
  world.app({ pf: cli.url, own: "../package/main.roc" }, "examples/a.roc");
  world.app({ pf: cli.url, roc: NEW }, "examples/b.roc");
  return [cli, json, leaf];
}

endToEnd("sync installs every compiler and package that the roots need, and edits nothing", async (world) => {
  const packages = repository(world);
  const before = snapshot(world);
  assert.deepEqual(await world.json("sync"), {
    compilers: [
      { name: "90da19f", version: MID, reason: `pinned by ${world.project}/.roc-version:1`, certainty: "pinned" },
      { name: "db56022", version: NEW, reason: `pinned by ${world.project}/examples/b.roc:3`, certainty: "pinned" },
    ],
    packages: packages.map(({ url, hash }) => ({ url, hash, path: world.inCache("packages/127.0.0.1", hash, "src") })),
    rejections: [],
  });
  assert.deepEqual(snapshot(world), before);
  assert.equal(await world.rocVersion(), MID);
});

scenario("a second sync makes no request, and works offline", async (world) => {
  repository(world);
  const first = await world.json("sync");
  world.server.take();
  assert.deepEqual([await world.json("sync"), await world.json("sync --offline")], [first, first]);
  assert.deepEqual(world.server.take(), []);
});

scenario("a channel in .roc-version costs no request once it is installed", async (world) => {
  world.publish();
  world.app({});
  world.write(".roc-version", "nightly");
  await world.ok("sync");
  world.server.take();
  assert.equal((await world.json("sync")).compilers[0].version, NEW);
  assert.deepEqual(world.server.take(), []);
});

scenario("gc keeps all that sync brought", async (world) => {
  repository(world);
  await world.ok(`install ${OLD}`);
  await world.ok(["sync", "project"], { cwd: world.base });
  assert.deepEqual((await world.json("cache gc --max-age 0s")).removed, []);
});

scenario("a broken root, a bad pin and a dead address are all reported, and stop nothing else", async (world) => {
  const packages = repository(world);
  world.write("broken.roc", "app [] {\n oops }");
  world.app({ roc: "0.9.0" }, "unpublished.roc");
  world.app({ roc: "../evil" }, "evil.roc");
  const dead = world.server.package("Dead");
  world.server.files.delete(new URL(dead.url).pathname);
  world.app({ dead: dead.url }, "dead.roc");
  const { stdout, stderr } = await world.fails("sync --json", /broken\.roc:2: the header is malformed/);
  for (const words of [/cannot install 0\.9\.0/, /evil\.roc:2: the pin/, /404[^]*dead\.roc:2/]) {
    assert.match(stderr, words);
  }
  const result = JSON.parse(stdout);
  assert.deepEqual([result.compilers.length, result.packages.length], [2, packages.length]);
});

scenario("a path dependency that the clone lacks is a warning", async (world) => {
  repository(world);
  world.app({ sibling: "../../other/main.roc" }, "examples/c.roc");
  for (const line of ["sync", "tree", "fetch"]) {
    assert.match((await world.ok(line)).stderr, /warning: .*c\.roc:2: there is no file/, line);
  }
});

scenario("Roc files with no header still get their compiler", async (world) => {
  world.publish();
  world.write("hello.roc", "main! = |_| Ok({})");
  world.write(".roc-version", MID);
  assert.equal((await world.json("sync")).compilers[0].version, MID);
});

scenario("a header pin that the compiler rejects gets a warning with the fix", async (world) => {
  world.publish();
  for (const roc of ["nightly", "2026-08-21", "90da19f", "v0.1.0"]) {
    const main = world.app({ roc });
    for (const line of ["sync", "install", "use", "pin --check", "run version"]) {
      assert.ok((await world.ok(line)).stderr.includes(`hint: rocup pin ${roc} ${main}`), `${line} with ${roc}`);
    }
  }
  await world.ok("pin v0.1.0 main.roc");
  assert.equal((await world.ok("sync")).stderr, "");
});

const lastLine = async (world, options?) => (await world.ok("sync", options)).stdout.trim().split("\n").at(-1);

/** Runs the command that sync ends with, which has to leave nothing more to do. */
async function followAdvice(world, expected: string, version: string) {
  const advice = /: (rocup .*)$/.exec(await lastLine(world))?.[1];
  assert.equal(advice, expected);
  for (const line of advice.split(" && ")) await world.ok(line.replace("rocup ", ""));
  assert.deepEqual([await lastLine(world), await world.rocVersion()], [`roc here now runs ${version}`, version]);
}

scenario("sync ends with the command that makes roc obey a pin", async (world) => {
  repository(world);
  await world.ok("install 0.1.0");
  await followAdvice(world, "rocup auto on", MID);
});

scenario("sync ends with the command that makes roc run a compiler chosen from evidence", async (world) => {
  world.publish();
  world.app({});
  world.app({ roc: MID }, "examples/a.roc");
  await world.ok("install 0.1.0");
  await followAdvice(world, `rocup use ${MID}`, MID);
});

scenario("in auto mode that command is a bare pin", async (world) => {
  world.publish();
  world.app({});
  world.app({ roc: MID }, "examples/a.roc");
  for (const line of ["install 0.1.0", "auto on"]) await world.ok(line);
  await followAdvice(world, "rocup pin", MID);
});

scenario("sync does not claim a roc that another on PATH hides", async (world) => {
  repository(world);
  fs.rmSync(path.join(world.project, "examples/b.roc"));
  const other = world.write("../other/roc", "#!/bin/sh\n", 0o755);
  const line = await lastLine(world, { env: { PATH: `${path.dirname(other)}:${world.env.PATH}` } });
  assert.match(line, /^roc here runs \S+other\/roc, which is not rocup's\. To run \S+: export PATH=/);
});

scenario("a bare install with no pin takes stable, says so, and names sync", async (world) => {
  world.publish();
  assert.match((await world.ok("install")).stderr, /takes stable.*rocup sync/);
  assert.deepEqual(await world.installed(), ["0.1.0"]);
});

scenario("a switch names what really runs here, under a pin or behind another roc", async (world) => {
  world.publish();
  world.app({ roc: MID });
  for (const line of ["sync", "auto on"]) await world.ok(line);
  assert.match(
    (await world.ok("use 0.1.0")).stdout,
    new RegExp(`active compiler is now 0.1.0; but roc here runs ${MID}, pinned`),
  );
  assert.match((await world.ok("use 0.1.0", { cwd: world.home })).stdout, /^roc is now 0\.1\.0\n$/);
  const other = world.write("../other/roc", "#!/bin/sh\n", 0o755);
  const hidden = { cwd: world.home, env: { PATH: `${path.dirname(other)}:${world.env.PATH}` } };
  for (const line of ["use nightly", `install ${OLD} --use`, `remove ${OLD}`]) {
    assert.ok((await world.ok(line, hidden)).stdout.includes(`; but roc here runs ${other}`), line);
  }
});

scenario("the compiler and the packages download at the same time, under one progress display", async (world) => {
  world.publish();
  world.app({ roc: NEW, json: world.server.package("Json").url });
  // Neither download ends until the screen has shown both.
  const held = [];
  world.server.intercept = ({ url }, response) => {
    const bytes = world.server.files.get(url);
    if (!bytes) return false;
    response.writeHead(200, { "content-length": bytes.length }).write(bytes.subarray(0, 20));
    held.push(() => response.end(bytes.subarray(20)));
    return true;
  };
  const terminal = await world.terminal(["sh", "-c", '"$@"; sleep 600', "sh", ...ROCUP, "sync"]);
  await terminal.saw(/0\/1 packages, db56022 +[█░]+ +40 B of/);
  for (const finish of held) finish();
  await terminal.saw(/1 package ready/);
}, { needs: ["tmux"] });
