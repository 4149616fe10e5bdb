/** How `check` and `test` collect and show what the compiler prints. */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { packageHeader, publisher } from "../../support/graphs.ts";
import { judged, publishJudges } from "../../support/judging.ts";
import { MID, scenario } from "../../support/world.ts";

function start(world) {
  publishJudges(world, [MID]);
  world.write(".roc-version", MID);
}

const outputs = async (world, line, options?) =>
  JSON.parse((await world.run(`${line} --json`, options)).stdout).map(({ output }) => output);

scenario("the output has both stdout and stderr", async (world) => {
  start(world);
  judged(world, "a.roc", { check: "echo out; echo err >&2" });
  assert.deepEqual((await outputs(world, "check"))[0].trim().split("\n").sort(), ["err", "out"]);
});

scenario("a process that the compiler leaves running does not keep check waiting", async (world) => {
  start(world);
  judged(world, "a.roc", { check: `echo before; sleep 600 & echo $! >${world.base}/pid` });
  world.defer(() => process.kill(Number(world.read("../pid")), "SIGKILL"));
  assert.deepEqual(await outputs(world, "check"), ["before\n"]);
});

scenario("noisy roots keep the start and end of their output, within a bound and off the disk", async (world) => {
  start(world);
  const noise = `echo first; yes noise | head -c 3000000; du -sk ${world.cache} >>${world.base}/sizes; echo last`;
  for (const name of "abcdef") judged(world, `${name}.roc`, { check: noise });
  judged(world, "z.roc", { check: `${noise}; exit 1` });
  const all = await outputs(world, "check --jobs 1");
  for (const output of all) {
    assert.match(output, /^first\n[^]*\n\(\d\.\d MB of output is left out here\)\n[^]*\nlast\n$/);
  }
  assert.ok(all.join("").length < 5_000_000);
  assert.ok(all.at(-1).length > 1_000_000, "passing roots use none of a failure's allowance");
  assert.ok(fs.readFileSync(`${world.base}/sizes`, "utf8").match(/^\d+/gm).every((size) => Number(size) < 1000));
});

const heading = (title: string, place: string) => `echo "── ✗ ${title} ───── ${place}"; echo "about ${title}"`;

scenario("an error in a downloaded package gets the package's name and version", async (world) => {
  start(world);
  const publish = publisher(world);
  const deep = publish("deep", "2.1.0");
  const hash = path.basename(deep, ".tar.zst");
  const check = `${heading("mismatch", `${world.cache}/packages/${hash}/A.roc:1:2`)}; echo '${deep}'; exit 1`;
  judged(world, "a.roc", { entries: { kit: publish("kit", "1.0.0", packageHeader([deep])) }, check });
  const [output] = await outputs(world, "check");
  assert.match(output, /A\.roc:1:2\n\(in the package acme\/deep 2\.1\.0\)\nabout mismatch\nhttp\S+\n$/);
});

scenario("an error that several roots share is printed once, and JSON keeps it for each", async (world) => {
  start(world);
  const shared = heading("shared", "Lib.roc:1:1");
  judged(world, "a.roc", { check: `${shared}; echo '── 1 error ── a.roc'; exit 1` });
  judged(world, "b.roc", { check: `${shared}; ${heading("own", "b.roc:2:1")}; exit 1` });
  for (const name of ["c.roc", "d.roc"]) judged(world, name, { check: "echo plain; exit 1" });
  const { stdout } = await world.run("check");
  assert.deepEqual(stdout.match(/^(about.*|plain|\(.*)$/gm), [
    "about shared",
    "(1 error shown above, for a.roc)",
    "about own",
    "plain",
    "(the same output as for c.roc)",
  ]);
  assert.match((await outputs(world, "check"))[1], /about shared/);
});
