import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { requiredNames } from "../../../src/core/headers/requires.ts";
import { injecting } from "../../support/mounts.ts";
import { packageRepository, serveSource, snapshot } from "../../support/repositories.ts";
import { judgingMembers } from "../../support/stand_in.ts";
import { MID, NEW, scenario, walk } from "../../support/world.ts";

const PLATFORM = 'platform "" requires { [Model : model] for main : model } exposes [] packages {}';

async function withCompiler(world) {
  world.server.release(NEW, { members: judgingMembers(NEW) });
  await world.ok("install nightly");
  world.server.take();
}

function publishPlatform(world, examples: Record<string, string>) {
  const { release } = packageRepository(world, "acme/games");
  const url = release("1.0.0", { header: PLATFORM });
  serveSource(world, "acme/games", { "1.0.0": examples });
  return url;
}

const example = (body: string, entries = 'w4: platform "../platform/main.roc"') =>
  `app [main] { ${entries} }\n\n${body}\n`;

test("what a platform requires is read in each form", () => {
  for (
    const [requires, names] of [
      ["{} { main! : List(Str) => Try({}, [Exit(I8), ..]) }", ["main!"]],
      ["{ Model, Msg } { init! : A, B -> C, render : { a : Str } }", ["Model", "Msg", "init!", "render"]],
      ["{\n# a : b\n[Context : context] for program : { init! : [A(B)] },\n}", ["Context", "program"]],
      ["{ main : [Ok, Err] }", ["main"]],
      ["{ main : (", ["main"]],
    ]
  ) assert.deepEqual(requiredNames(`platform "x" requires ${requires} exposes []`), names);
});

scenario("new makes a pinned hello world with no request, and prints what runs it", async (world) => {
  await withCompiler(world);
  assert.match((await world.ok(["new", "apps/my app"])).stdout, /To run it: roc 'apps\/my app\/main.roc'\n$/);
  assert.deepEqual(walk(world.project), ["apps/my app/.roc-version", "apps/my app/main.roc"]);
  assert.equal(world.read("apps/my app/.roc-version"), `${NEW}\n`);
  assert.deepEqual(world.server.take(), []);
  assert.equal((await world.json("new other", { env: { PATH: "/usr/bin:/bin" } })).run, "rocup run other/main.roc");
});

scenario("new takes stable if no compiler is active, and says when one rejects the files", async (world) => {
  const body = '#!/bin/sh\n[ "$1" = version ] || { echo "no such thing: echo!"; exit 1; }\n';
  world.server.release("0.1.0", { members: [{ name: "top/roc", body, mode: 0o755 }] });
  const { all } = await world.ok("new hello");
  assert.match(all, /warning: 0\.1\.0 rejects these files\n +no such thing/);
  assert.doesNotMatch(all, /To run it/);
});

scenario("nothing is overwritten, and init keeps the folder's own pin", async (world) => {
  world.publish();
  await world.ok("install nightly");
  world.write("examples/greet.roc", "mine");
  world.write(".roc-version", `${MID}\r\n`);
  world.write("taken", "");
  const before = snapshot(world);
  await world.fails("init --package", /greet\.roc exists already/);
  await world.fails("new examples", /is not empty[^]*cd examples && rocup init/);
  await world.fails("new taken", /is not a folder/);
  await world.fails("init hello", /hint: rocup new hello/, { status: 2 });
  await world.fails("init", /all of your projects/, { cwd: world.home });
  assert.deepEqual(snapshot(world), before);
  assert.equal((await world.json("init")).version, MID);
  assert.equal(world.read(".roc-version"), `${MID}\r\n`);
});

scenario("a failure leaves nothing behind", async (world) => {
  await withCompiler(world);
  packageRepository(world, "acme/json").release("1.0.0");
  await world.fails("new a/b --platform acme/missing", /no repository acme\/missing/);
  await world.fails("new a/b --platform acme/json", /is a package, and not a platform/);
  const { under } = injecting("write:error=ENOSPC");
  const last = ["-P", path.join(world.project, "a/b/.roc-version")];
  await world.fails("new a/b --package", /the disk is full/, { under: [...under, ...last] });
  assert.deepEqual(fs.readdirSync(world.project), []);
}, { needs: ["strace"] });

scenario("an app for WebAssembly alone is to be built, and a hint repeats new", async (world) => {
  await withCompiler(world);
  const header = `${PLATFORM}\ntargets: {\n\twasm32: { inputs: [app] },\n}`;
  packageRepository(world, "acme/games").release("1.0.0", { header });
  await world.fails("new game --platform acme/games@9", /rocup new game --platform acme\/games@1\.0\.0/);
  assert.equal((await world.json("new game --platform acme/games")).run, "roc build game/main.roc");
});

scenario("--platform starts from the smallest example that stands alone, on the release and as pf", async (world) => {
  await withCompiler(world);
  const long = `# ${"x".repeat(200)}`;
  const url = publishPlatform(world, {
    "tests/tiny.roc": example(""),
    "examples/Helper.roc": "a = 1",
    "examples/a.roc": example("import Helper"),
    "examples/b.roc": example('import "data.txt" as data : Str'),
    "examples/c.roc": example("", 'pf: platform "../platform/main.roc", lib: "../lib/main.roc"'),
    "examples/ball/main.roc": example(
      `import w4.Screen\n${long}`,
      `w4: platform "../../platform/main.roc", roc: "${MID}"`,
    ),
    "examples/huge.roc": example(long + long),
  });
  const from = `${world.server.url}/acme/games/tree/1.0.0/examples/ball/main.roc`;
  assert.ok((await world.ok("new game --platform acme/games@1.0.0")).stdout.includes(`comes from ${from}`));
  assert.equal(
    world.read("game/main.roc"),
    `# From ${from}\napp [main] {\n\tpf: platform "${url}",\n}\n\nimport pf.Screen\n${long}\n`,
  );
});

for (
  const [why, examples] of [
    [/has no example/, {}],
    [/examples\/a\.roc, does not check/, { "examples/a.roc": example("# check: exit 1") }],
  ]
) {
  scenario(`--platform writes the header alone, and links to the platform: ${why.source}`, async (world) => {
    await withCompiler(world);
    const url = publishPlatform(world, examples);
    const { stderr } = await world.ok("init --platform acme/games");
    assert.match(stderr, why);
    assert.match(stderr, /define Model and main; see http.*acme\/games\/tree\/1\.0\.0\n/);
    assert.equal(world.read("main.roc"), `app [Model, main] {\n\tpf: platform "${url}",\n}\n`);
  });
}
