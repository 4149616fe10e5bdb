import assert from "node:assert/strict";
import fs from "node:fs";
import { rocPackage } from "../support/caches.ts";
import { ROCUP, scenario } from "../support/world.ts";

scenario("an unfinished download is not counted as a compiler, though JSON keeps its kind", async (world) => {
  world.write(world.inCache(".rocup/partial/compiler-0123456789abcdef.part"), "half");
  assert.match((await world.ok("cache list")).stdout, /0 compilers\n[^]*1 leftover\n[^]*leftover +unfinished download/);
  const [{ kind, leftover }] = await world.json("cache list");
  assert.deepEqual([kind, leftover], ["compiler", "partial"]);
});

scenario("gc says that a size without a unit is in bytes, and with no terminal goes on", async (world) => {
  const { folder } = rocPackage(world, "a");
  assert.match((await world.ok("cache gc --max-size 5")).stderr, /means 5 bytes[^]*5GB/);
  assert.ok(!fs.existsSync(folder));
});

scenario("gc takes a size with a unit, zero or a large number as meant", async (world) => {
  for (const size of ["5B", "0", "2000000000"]) {
    assert.equal((await world.ok(`cache gc --max-size ${size}`)).stderr, "");
  }
});

for (const [answer, ending, stays] of [["", /Nothing was deleted/, true], ["y", /Freed/, false]]) {
  scenario(
    `on a terminal gc asks about five bytes, and ${stays ? "stops on Enter" : "goes on after yes"}`,
    async (world) => {
      const { folder } = rocPackage(world, "a");
      const terminal = await world.terminal(["sh", "-c", '"$@" cache gc --max-size 5; exec sleep 600', "sh", ...ROCUP]);
      await terminal.saw(/\[y\/N\]/);
      await terminal.type(answer, "Enter");
      await terminal.saw(ending);
      assert.equal(fs.existsSync(folder), stays);
    },
    { needs: ["tmux"] },
  );
}
