import assert from "node:assert/strict";
import { randomProject } from "../../support/graphs.ts";
import { SEED, seeded } from "../../support/random.ts";
import { scenario } from "../../support/world.ts";

const GRAPHS = Math.ceil(Number(process.env.ROCUP_TEST_RUNS ?? 400) / 16);

scenario("no edit turns a graph that resolves into one that does not", async (world) => {
  const compiler = "nightly-2026-09-20-abcdef1";
  world.server.release(compiler);
  world.write(".roc-version", compiler);
  const random = seeded(SEED);
  const seen = { edits: 0, raises: 0, refusals: 0 };
  for (let graph = 0; graph < GRAPHS; graph++) {
    // Each repository wraps the one before it, and thousands would overflow the stack.
    world.server.intercept = () => false;
    const options = { platformsInPackages: true, oddities: graph % 4 === 3 };
    const { roots, names, libraries } = randomProject(world, random, `g${graph}`, options);
    const here = { cwd: `${world.project}/g${graph}` };
    const rejected = async () => JSON.parse((await world.run("sync --json", here)).stdout).rejections;
    const contents = () => roots.map((file) => world.read(file)).join();
    const add = ["add", libraries[random(libraries.length)] ?? "", roots[random(roots.length)], "--as", "added"];
    let before = await rejected();
    for (const line of [add, ["upgrade", names[random(names.length)]], ["upgrade"], ["upgrade", "--latest"]]) {
      const written = contents();
      const { status, all } = await world.run(line, here);
      const where = `seed ${SEED}, graph ${graph}, ${line.join(" ")}:\n${all}`;
      assert.doesNotMatch(all, /add --verbose/, where);
      seen.raises += Number(/, because /.test(all));
      seen.refusals += Number(/would reject/.test(all));
      if (contents() === written) continue;
      seen.edits++;
      const after = await rejected();
      assert.deepEqual([status, after.filter(({ file }) => !before.some((old) => old.file === file))], [0, []], where);
      before = after;
    }
  }
  assert.ok(seen.edits >= GRAPHS / 2 && seen.raises > 0 && seen.refusals > 0, JSON.stringify(seen));
});
