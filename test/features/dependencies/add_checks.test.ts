/** `add` and `new --platform` run the compiler on a release before they take it. */
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { exposedModules } from "../../../src/core/headers/imports.ts";
import { publishJudges } from "../../support/judging.ts";
import { packageRepository, snapshot } from "../../support/repositories.ts";
import { MID, NEW, scenario, until } from "../../support/world.ts";

const EARLIER = "nightly-2026-08-10-aaaaaaa";
const PLATFORM = 'platform "" requires {} { main! : {} } exposes [Stdout] packages';

/**
 * Publishes acme/json from 1.0.0 upward, and pins the project to MID. Each release is `ok` or `bad`, and can be
 * followed by the compiler that it pins. The stand-in logs each release that it checks.
 */
function publish(world, releases: string[], start = "package [Json]") {
  publishJudges(world, [MID, NEW]);
  world.write(".roc-version", MID);
  const { release } = packageRepository(world, "acme/json");
  const urls = releases.map((each, minor) => {
    const [result, pin] = each.split(" ");
    const check = `echo 1.${minor}.0 >>${world.base}/checked${
      result === "bad" ? "; echo error: no such name; exit 1" : ""
    }`;
    return release(`1.${minor}.0`, { header: `${start} {${pin ? ` roc: "${pin}" ` : ""}}\n# check: ${check}\n` });
  });
  const checked = () => fs.readFileSync(`${world.base}/checked`, "utf8").trim().split("\n");
  return { urls, checked };
}

test("the exposed modules are read from every form of header", () => {
  const headers = [
    "package\n\t[\n\t\tA, # B,\n\t\tC.D,\n\t]\n\t{}",
    'package "x" exposes [A, C.D] packages {}',
    'platform "exposes [X]" requires { [Model : model] for main : [E] } exposes [A, C.D] packages {} provides [f]',
  ];
  for (const header of headers) assert.deepEqual(exposedModules(header), ["A", "C.D"]);
});

scenario("add takes the newest release if it has only warnings, and ends with the import line", async (world) => {
  const { checked } = publish(world, ["ok", `ok ${NEW}`]);
  world.app({});
  assert.match(
    (await world.ok("add acme/json --as j")).stdout,
    /^Added acme\/json 1\.1\.0 [^]*\n {2}import j\.Json\n$/,
  );
  assert.deepEqual(checked(), ["1.1.0"]);
  assert.match((await world.ok("add acme/json")).stdout, /is already in[^]*\n {2}import j\.Json\n$/);
});

scenario("add tries releases that pin its compiler first, and those that pin a newer one last", async (world) => {
  const { checked, urls } = publish(world, ["ok", `bad ${MID}`, `bad ${EARLIER}`, `ok ${NEW}`, `bad ${NEW}`]);
  world.app({});
  const { stdout, stderr } = await world.ok("add acme/json --json");
  assert.equal(JSON.parse(stdout).url, urls[0]);
  assert.deepEqual(checked(), ["1.4.0", "1.1.0", "1.2.0", "1.0.0"]);
  assert.match(stderr, new RegExp(`Skipped acme/json 1\\.4\\.0: .* fails with ${MID}; it pins ${NEW}`));
  assert.match(stderr, /Did not try acme\/json 1\.3\.0/);
});

scenario("add finds a release that pins its compiler beyond the five next ones", async (world) => {
  const { checked } = publish(world, [`ok ${MID}`, ...Array(7).fill(`bad ${EARLIER}`)]);
  world.app({});
  await world.ok("add acme/json");
  assert.deepEqual(checked(), ["1.7.0", "1.0.0"]);
});

scenario("add writes nothing if the newest and five older releases fail, and its hints work", async (world) => {
  const { checked } = publish(world, ["ok", ...Array(5).fill("bad"), `bad ${NEW}`]);
  world.app({});
  const before = snapshot(world);
  const { stderr } = await world.fails(
    "add acme/json --as j",
    new RegExp(`none of the 6 releases[^]*1\\.6\\.0, pins ${NEW}`),
  );
  assert.deepEqual([checked().length, snapshot(world)], [6, before]);
  assert.match(stderr, new RegExp(`no such name[^]*rocup pin ${NEW} && rocup add acme/json --as j\\n`));
  const anyway = await world.ok(/anyway: rocup (.*)/.exec(stderr)[1]);
  assert.match(anyway.stderr, new RegExp(`warning: acme/json@1\\.6\\.0 does not compile with ${MID}`));
});

scenario("add skips an older release that is gone", async (world) => {
  const { urls } = publish(world, ["ok", "ok", "bad"]);
  world.server.files.delete(new URL(urls[1]).pathname);
  world.app({});
  assert.match((await world.ok("add acme/json")).all, /Added acme\/json 1\.0\.0[^]*Skipped acme\/json 1\.1\.0: .*\n$/);
});

scenario("a URL or a path that does not compile is added with a warning", async (world) => {
  const { urls } = publish(world, ["ok", "bad"]);
  world.app({});
  world.write("lib/main.roc", "package [Lib] {}\n# check: exit 1\n");
  for (const source of [urls[1], "./lib"]) assert.match((await world.ok(`add ${source}`)).stderr, /does not compile/);
  assert.ok(world.read("main.roc").includes(`json: "${urls[1]}",\n\tlib: "lib/main.roc"`));
});

scenario("add says that the package was not checked when the compiler is missing or cannot start", async (world) => {
  publish(world, ["ok", "bad"]);
  const unchecked = /Added acme\/json 1\.1\.0[^]*warning: acme\/json 1\.1\.0 was not checked/;
  world.app({});
  assert.match((await world.ok("add acme/json", { env: { ROCUP_AUTO_INSTALL: "false" } })).all, unchecked);

  const body = `#!/bin/sh\n[ ! -e ${world.base}/broken ] || exit 127\n`;
  world.server.release(MID, { members: [{ name: "top/roc", body, mode: 0o755 }] });
  await world.ok(`install ${MID}`);
  world.write(`${world.base}/broken`, "");
  world.app({});
  assert.match((await world.ok("add acme/json")).all, unchecked);
});

scenario("offline, add chooses among the releases in the cache, with no request", async (world) => {
  const { urls } = publish(world, ["ok", "ok", "bad", "ok"]);
  await world.ok(["fetch", ...urls.slice(0, 3)]);
  await world.ok(`install ${MID}`);
  world.server.take();
  for (const [source, index] of [["Acme/JSON", 1], ["acme/json@v1.0.0", 0]]) {
    world.app({});
    assert.equal((await world.json(`add ${source} --offline`)).url, urls[index]);
  }
  world.app({});
  for (const source of ["acme/json@1.3.0", "acme/other"]) await world.fails(`add ${source} --offline`, /offline/);
  assert.deepEqual(world.server.take(), []);
});

scenario("new --platform skips a release that does not compile, and creates nothing if none does", async (world) => {
  const { urls } = publish(world, ["bad", "ok", `bad ${NEW}`], PLATFORM);
  assert.match((await world.ok("new app --platform acme/json")).stderr, /Skipped acme\/json 1\.2\.0/);
  assert.ok(world.read("app/main.roc").includes(urls[1]));
  assert.match((await world.ok("new named --platform acme/json@1.0.0")).stderr, /does not compile/);
  fs.rmSync(world.inCache("packages"), { recursive: true });
  world.server.files.delete(new URL(urls[1]).pathname);
  await world.fails(
    "new none --platform acme/json",
    new RegExp(`rocup pin ${NEW} \\.roc-version && rocup new none --platform acme/json`),
  );
  assert.ok(!fs.existsSync(`${world.project}/none`));
});

scenario("add does not take an older release that is a platform in place of a package", async (world) => {
  publishJudges(world, [MID]);
  const { release } = packageRepository(world, "acme/json");
  release("1.0.0", { header: `${PLATFORM} {}` });
  release("2.0.0", { header: "package [] {}\n# check: exit 1\n" });
  world.app({ roc: MID });
  await world.fails("add acme/json", /acme\/json 2\.0\.0 does not compile/);
});

scenario("add does not let the compiler download dependencies that ROCUP_CACHE_DIR hides from it", async (world) => {
  publishJudges(world, [MID]);
  const header = `package [] { text: "${world.server.package("Text").url}" }\n# check: exit 1\n`;
  packageRepository(world, "acme/json").release("1.0.0", { header });
  world.app({ roc: MID });
  const { stderr } = await world.ok("add acme/json", { env: { ROCUP_CACHE_DIR: `${world.base}/cache` } });
  assert.match(stderr, /was not checked: roc does not look for its dependencies/);
});

scenario("Ctrl-C during the check adds nothing", async (world) => {
  publishJudges(world, [MID]);
  const header = `package [] {}\n# check: touch ${world.base}/started; exec sleep 60\n`;
  packageRepository(world, "acme/json").release("1.0.0", { header });
  world.app({ roc: MID });
  const before = snapshot(world);
  const { child, done } = world.begin("add acme/json");
  await until(() => fs.existsSync(`${world.base}/started`));
  child.kill("SIGINT");
  const { signal, stderr } = await done;
  assert.deepEqual([signal, snapshot(world)], ["SIGINT", before]);
  assert.doesNotMatch(stderr, /not checked/);
});

scenario(
  "offline, github.com/OWNER/REPO never means the Enterprise server's repository of that name",
  async (world) => {
    const { urls } = publish(world, ["ok"]);
    await world.ok(["fetch", urls[0]]);
    world.app({});
    const env = { ROCUP_GITHUB_API: `${world.server.url}/api/v3` };
    await world.fails("add github.com/acme/json --offline", /offline/, { env });
    await world.ok("add acme/json --offline", { env });
  },
);

scenario("add skips a newest release that is malformed or lacks a dependency, offline too", async (world) => {
  const { urls } = publish(world, ["ok"]);
  const gone = world.server.package("Gone").url;
  world.server.files.delete(new URL(gone).pathname);
  const { release } = packageRepository(world, "acme/json");
  release("1.0.0", {
    archive: { name: urls[0].split("/").at(-1), bytes: world.server.files.get(new URL(urls[0]).pathname) },
  });
  release("1.1.0", { header: "package [] { oops }" });
  release("1.2.0", { header: `package [] { gone: "${gone}" }` });
  for (const flags of ["", " --offline"]) {
    world.app({});
    const { all } = await world.ok(`add acme/json${flags}`);
    assert.match(all, /Added acme\/json 1\.0\.0[^]*Skipped acme\/json 1\.2\.0[^]*Skipped acme\/json 1\.1\.0/);
  }
});

scenario("for a nightly, releases that pin a later stable compiler are tried last", async (world) => {
  const { checked } = publish(world, ["ok", ...Array(6).fill("bad 0.1.0")]);
  world.server.release("0.1.0", { publishedAt: "2026-10-01T00:00:00Z" });
  world.app({});
  await world.ok("add acme/json");
  assert.deepEqual(checked(), ["1.6.0", "1.0.0"]);
});

scenario("add does not suggest the compiler that has just failed", async (world) => {
  publish(world, [`bad ${MID}`]);
  world.app({});
  assert.doesNotMatch((await world.fails("add acme/json", /does not compile/)).stderr, /rocup pin/);
});
