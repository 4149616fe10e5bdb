/** rocup's verdict on a package graph, held against a real compiler's. */
import assert from "node:assert/strict";
import { appHeader, packageHeader, platformHeader, publisher, randomProject } from "../support/graphs.ts";
import { SEED, seeded } from "../support/random.ts";
import { roc, VERSION, withRealCompiler } from "./real_compiler.ts";

const GRAPHS = Number(process.env.ROCUP_TEST_GRAPHS ?? 200);
const MiB = 2 ** 20;

/** The compiler gets a cache of its own, so that it downloads and judges everything itself. */
async function compilerAccepts(world, file: string, flags: string[] = []) {
  const { status, all } = await roc(world, ["check", file, ...flags], { env: { XDG_CACHE_HOME: `${world.base}/own` } });
  return { accepts: status === 0 || status === 2, output: all };
}

async function prepare(world) {
  world.write(".roc-version", VERSION);
  await world.ok(`install ${VERSION}`);
  // Hundreds of commands follow, and none of them needs a process of its own.
  world.endToEnd = process.env.ROCUP_TEST_BIN !== undefined;
}

/** Asserts that both judge each root alike, and returns rocup's objections. */
async function compare(world, folder: string, roots: string[]) {
  const { rejections } = JSON.parse((await world.run(`sync ${folder} --json`)).stdout);
  for (const file of roots) {
    const { accepts, output } = await compilerAccepts(world, file);
    const own = rejections.filter((each) => each.file === file);
    assert.equal(own.length === 0, accepts, `seed ${SEED}, ${file}:\n${JSON.stringify(own, null, 2)}\n${output}`);
  }
  return rejections;
}

withRealCompiler(`sync's verdict is the compiler's on ${GRAPHS} random graphs`, async (world) => {
  await prepare(world);
  const random = seeded(SEED);
  const counts = { roots: 0, rejected: 0, conflict: 0, invalid: 0 };
  for (let graph = 0; graph < GRAPHS; graph++) {
    const { roots } = randomProject(world, random, `g${graph}`, { oddities: graph % 2 === 1 });
    const rejections = await compare(world, `g${graph}`, roots);
    counts.roots += roots.length;
    counts.rejected += new Set(rejections.map(({ file }) => file)).size;
    for (const { kind } of rejections) counts[kind]++;
  }
  process.stdout.write(`${JSON.stringify(counts)}\n`);
  assert.ok(counts.conflict > 0 && counts.invalid > 0 && counts.rejected < counts.roots, JSON.stringify(counts));
});

withRealCompiler("what the compiler accepted, it still accepts after upgrade and add", async (world) => {
  await prepare(world);
  const random = seeded(SEED + 1);
  let changed = 0;
  for (let graph = 0; graph < GRAPHS / 4; graph++) {
    const { roots, names, libraries } = randomProject(world, random, `g${graph}`);
    const sound = [];
    for (const file of roots) if ((await compilerAccepts(world, file)).accepts) sound.push(file);
    const add = ["add", libraries[random(libraries.length)] ?? "", roots[random(roots.length)], "--as", "added"];
    for (const line of [add, ["upgrade", names[random(names.length)]], ["upgrade", "--latest"]]) {
      const before = roots.map((file) => world.read(file)).join();
      const { all } = await world.run(line, { cwd: `${world.project}/g${graph}` });
      if (roots.map((file) => world.read(file)).join() === before) continue;
      changed++;
      for (const file of sound) {
        const { accepts, output } = await compilerAccepts(world, file);
        assert.ok(accepts, `seed ${SEED}, ${file} after ${line.join(" ")}:\n${all}\n${output}`);
      }
    }
  }
  process.stdout.write(`${changed} edits\n`);
  assert.ok(changed > GRAPHS / 8);
});

withRealCompiler("both reject a graph that never settles, and take a package with no braces", async (world) => {
  await prepare(world);
  const publish = publisher(world);
  const needsNewer = publish("b", "1.0.0", packageHeader([publish("a", "1.1.0")]));
  const roots = [
    world.write("unsettled.roc", packageHeader([publish("a", "1.0.0", packageHeader([needsNewer]))])),
    world.write("bare.roc", packageHeader([publish("bare", "1.0.0", "package []\n")])),
  ];
  assert.deepEqual((await compare(world, ".", roots)).map(({ message }) => /never settles/.test(message)), [true]);
});

withRealCompiler("both hold packages to the size limits, and the flags that rocup names lift them", async (world) => {
  await prepare(world);
  const publish = publisher(world);
  const heavy = (name, mib, header?) => publish(name, "1.0.0", header, { extra: { data: Buffer.alloc(mib * MiB) } });
  const parts = Array.from({ length: 12 }, (_, at) => heavy(`part${at}`, 9));
  const roots = [
    world.write("large.roc", packageHeader([heavy("large", 11)])),
    world.write("tree.roc", packageHeader([publish("all", "1.0.0", packageHeader(parts))])),
    world.write("apart.roc", packageHeader(parts)),
    world.write("app.roc", appHeader(heavy("platform", 11, platformHeader()))),
  ];
  const rejections = await compare(world, ".", roots);
  assert.deepEqual(rejections.map(({ file }) => file), roots.slice(0, 2));
  for (const { file, hints } of rejections) {
    const { accepts, output } = await compilerAccepts(world, file, hints[0].match(/--\S+/));
    assert.ok(accepts, output);
  }
});
