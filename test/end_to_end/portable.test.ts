/** The main job, in terms that hold on Linux, macOS and Windows alike. */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { endToEnd, MID, NEW, ROCUP } from "../support/world.ts";

endToEnd("the executable, copied alone and with no runtime on PATH, installs, switches and removes", async (world) => {
  world.publish();
  const copy = path.join(world.base, path.basename(ROCUP[0]));
  fs.copyFileSync(ROCUP[0], copy);
  // The stand-in compiler needs readlink, and gets nothing else.
  const tools = path.join(world.base, "tools");
  fs.mkdirSync(tools);
  if (process.platform !== "win32") fs.symlinkSync("/usr/bin/readlink", path.join(tools, "readlink"));
  const alone = { rocup: [copy], env: { PATH: tools, DENO_DIR: undefined } };

  await world.ok(`install ${NEW} ${MID} 0.1.0`, alone);
  assert.equal(await world.rocVersion(), NEW);
  for (const version of ["0.1.0", MID]) {
    await world.ok(`use ${version}`, alone);
    assert.equal(await world.rocVersion(), version);
  }
  await world.ok(`remove ${MID}`, alone);
  assert.equal(await world.rocVersion(), NEW);
  assert.deepEqual(await world.installed(), ["db56022", "0.1.0"]);
}, { needs: ["executable"] });

endToEnd("a pinned project is fetched, run and kept", async (world) => {
  world.publish();
  const json = world.server.package("Json");
  world.app({ json: json.url });
  await world.ok("install nightly");
  await world.ok("pin 0.1.0");
  assert.equal((await world.ok(["run", "check", "two words"])).stdout, "stand-in 0.1.0: [check] [two words]\n");
  const [fetched] = await world.json("fetch");
  assert.match(world.read(path.join(fetched.path, "main.roc")), /Json/);

  assert.deepEqual((await world.json("cache gc --max-age 0s")).removed, []);
  fs.rmSync(path.join(world.project, "main.roc"));
  const { removed } = await world.json("cache gc --max-age 0s");
  assert.deepEqual(removed.map(({ name }) => name).sort(), ["0.1.0", json.hash].sort());
  await world.ok("cache verify");
});
