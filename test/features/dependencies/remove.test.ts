import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { packageRepository } from "../../support/repositories.ts";
import { judgingMembers } from "../../support/stand_in.ts";
import { NEW, scenario } from "../../support/world.ts";

const HELLO = 'main! = |_args| {\n\techo!("Hi")\n\tOk({})\n}\n';
const PLATFORM = 'platform "" requires { main! : A => B } exposes [] packages {}';
const LATER = "nightly-2026-10-01-1234abc";

function publish(world) {
  world.write(".roc-version", NEW);
  packageRepository(world, "acme/json").release("1.0.0");
  return packageRepository(world, "acme/cli").release("1.0.0", { header: PLATFORM });
}

const bytesOf = (world, name = "main.roc") => fs.readFileSync(path.join(world.project, name));

scenario("a file with no header gets one with its platform, after any #! line, and is told of echo!", async (world) => {
  const url = publish(world);
  world.write("script", `#!/usr/bin/env roc\r\n## Greets.\r\n${HELLO}`);
  assert.match((await world.ok("add acme/cli script")).stderr, /rejects script until[^]*replace `echo!`/);
  assert.equal(
    world.read("script"),
    `#!/usr/bin/env roc\r\napp [main!] {\r\n\tpf: platform "${url}",\r\n}\r\n\r\n## Greets.\r\n${HELLO}`,
  );
  world.write("only.roc", "main! = |_| Ok({})\n");
  fs.rmSync(path.join(world.project, "script"));
  assert.match((await world.ok("add acme/cli")).stderr, /^note: `echo!` belongs to the built-in platform/m);
});

scenario("a package goes into a file with no header only if its compiler takes that", async (world) => {
  publish(world);
  world.write("main.roc", HELLO);
  await world.fails(
    "add acme/json",
    /platform, which must come first\nhint: .*rocup add roc-lang\/basic-cli main\.roc/,
  );
  const body = '#!/bin/sh\n[ "$1" = version ]\n';
  world.server.release("0.1.0", { members: [{ name: "top/roc", body, mode: 0o755 }] });
  world.write(".roc-version", "0.1.0");
  await world.fails("add acme/json", /must come first/);
  assert.equal(world.read("main.roc"), HELLO);

  world.server.release(LATER, { members: judgingMembers(LATER) });
  world.write(".roc-version", LATER);
  await world.ok("add acme/json");
  assert.match(world.read("main.roc"), /^app \[main!\] \{\n\tjson: "http[^"]*",\n\}\n\nmain!/);
  await world.ok("remove --package json");
  assert.equal(world.read("main.roc"), HELLO);
});

scenario("an app with no header in this folder is nearer than a header above or below", async (world) => {
  publish(world);
  for (const file of ["main.roc", "examples/lib/main.roc"]) world.write(file, "package [] {}\n");
  const hello = world.write("examples/hello.roc", HELLO);
  const cwd = path.dirname(hello);
  assert.equal((await world.json("add acme/cli", { cwd })).file, hello);
  await world.ok("remove --package pf hello.roc", { cwd });
  world.write("examples/other.roc", HELLO);
  await world.fails("add acme/cli", /hello\.roc\n.*other\.roc/, { cwd });
});

scenario("a module is said to be one", async (world) => {
  publish(world);
  world.write("Util.roc", "Util := []\n");
  await world.fails("add acme/json Util.roc", /Util\.roc has no app, package or platform header/);
});

scenario("a local package is named by the path of its file, from the file that uses it", async (world) => {
  publish(world);
  const { url, hash } = world.server.package("Deep");
  world.write("libs/roc-words/package/main.roc", `package [] { deep: "${url}" }\n`);
  world.write("libs/extra/main.roc", "package [] {}\n");
  world.write("app/main.roc", "package [] {}\n");
  for (const line of ["./libs/roc-words app", "libs/extra app"]) await world.ok(`add ${line}`);
  assert.equal((await world.json("add libs/extra/main.roc app")).added, false);
  assert.equal(
    world.read("app/main.roc"),
    'package [] { words: "../libs/roc-words/package/main.roc", extra: "../libs/extra/main.roc" }\n',
  );
  assert.ok(fs.existsSync(world.inCache("packages", hash)));
  await world.fails("add ./app app", /cannot depend on itself/);
  await world.fails("add ./app libs/extra", /it depends on libs\/extra\/main\.roc/);
  fs.symlinkSync(
    path.dirname(world.write(path.join(world.base, "far/main.roc"), "package [] {}")),
    path.join(world.project, "near"),
  );
  assert.equal((await world.json("add ./near app")).url, "../near/main.roc");
  world.write("w$x/main.roc", "package [] {}");
  await world.fails("add ./w$x app", /cannot hold the path/);
  await world.fails("add ./gone app", /gone does not exist/);
  await world.fails("add ./libs app", /libs has no main\.roc/);
});

const PACKAGE_HEADERS = [
  "package [A]\n",
  "package [A] {}",
  "package [A] { }\n",
  "package [A] {\n}\n",
  "package [A] { # none yet\r\n}\r\n",
  `package [A] {roc: "${NEW}"}\n`,
  `package [A] {\n    roc: "${NEW}" # why\n}\n`,
  `package [A] {\n\troc: "${NEW}", }\n`,
  'platform "" requires {} { a : B } exposes [] packages {} provides {}\n',
];
const APP_HEADERS = [
  HELLO,
  `#!/usr/bin/env roc\n\n${HELLO}`,
  "app [main!] {}\n",
  `app [main!] {\n\t# pin\n\troc: "${NEW}"\n}\n`,
];
const ENCODINGS = [(text) => Buffer.from(text), (text) => Buffer.from(`\uFEFF${text}`, "utf16le")];

scenario("remove --package undoes add to the byte, in either order", async (world) => {
  publish(world);
  world.write("lib/main.roc", "package [] {}");
  const cases = [
    ...PACKAGE_HEADERS.flatMap((
      text,
    ) => [[text, ["acme/json", "./lib"], ["json", "lib"]], [text, ["acme/json", "./lib"], ["lib", "acme/json"]]]),
    ...APP_HEADERS.map((text) => [text, ["acme/cli --as pf", "acme/json"], ["json", "pf"]]),
  ];
  for (const [index, [text, added, removed]] of cases.entries()) {
    const original = ENCODINGS[index % 3 === 0 ? 1 : 0](text);
    world.write("main.roc", original);
    for (const words of added) await world.ok(`add ${words}`);
    for (const name of removed) await world.ok(`remove --package ${name}`);
    assert.equal(bytesOf(world).toString("latin1"), original.toString("latin1"));
  }
});

scenario(
  "remove --package needs no record of add, and leaves no app that the compiler rejects unsaid",
  async (world) => {
    const url = publish(world);
    world.write(
      "main.roc",
      `app [main!] {\n\tpf: platform "${url}",\n\tlib: "lib/main.roc",\n}\n\nimport lib.Words\n${HELLO}`,
    );
    world.write("Util.roc", "import lib.Words\n");
    await world.fails("remove --package pf", /rejects this header without one/);
    await world.fails("remove --package lob", /no package of that name\nhint: it has pf, lib/);
    assert.match(
      (await world.ok("remove --package lib main.roc")).stderr,
      /main\.roc:5 still imports from `lib`.*\n +so does Util\.roc:1/,
    );
    await world.ok("remove --package pf");
    assert.equal(world.read("main.roc"), `import lib.Words\n${HELLO}`);
  },
);

scenario("remove suggests no compiler to delete", async (world) => {
  world.publish();
  await world.ok("install nightly");
  for (const word of ["json", "acme/json"]) {
    await world.fails(`remove ${word}`, new RegExp(`hint: .*rocup remove --package ${word}\n`));
  }
  assert.doesNotMatch((await world.fails("remove db56023", /rocup list/)).stderr, /db56022/);
});

scenario("a record of add that another user has changed puts no code into the file", async (world) => {
  publish(world);
  world.write("main.roc", "package [] { }\n");
  await world.ok("add acme/json");
  const [name] = fs.readdirSync(world.inCache(".rocup/added"));
  const record = world.inCache(".rocup/added", name);
  world.write(record, JSON.stringify({ ...JSON.parse(world.read(record)), insert: 'evil: "../evil/main.roc"' }));
  await world.ok("remove --package json");
  assert.doesNotMatch(world.read("main.roc"), /evil|json/);
});

scenario("remove --package warns of an import in a module that an app other than main.roc uses", async (world) => {
  publish(world);
  world.write("lib/main.roc", "package [Words] {}\n");
  world.write("tool.roc", 'package [Util] { lib: "lib/main.roc" }\n');
  world.write("Util.roc", "import lib.Words\n");
  assert.match((await world.ok("remove --package lib tool.roc")).stderr, /Util\.roc:1 still imports from `lib`/);
});

const WITH_COMMENTS = [
  ['{\n\ta: "a.roc", # about a\n\tb: "b.roc", # about b\n}', '{\n\tb: "b.roc", # about b\n}'],
  ['{\r\n  b: "b.roc", # about b\r\n  a: "a.roc" # about a\r\n}', '{\r\n  b: "b.roc" # about b\r\n}'],
  ['{ a: "a.roc", # about a\n\tb: "b.roc" }', '{\n\tb: "b.roc" }'],
  ['{\n\t# Heading\n\ta: "a.roc",\t## docs\n\tb: "b.roc",\n}', '{\n\t# Heading\n\tb: "b.roc",\n}'],
  ['{\n\tb: "b.roc", a: "a.roc", # about both\n}', '{\n\tb: "b.roc", # about both\n}'],
  ['{ a: "a.roc" } # about the header', "{} # about the header"],
];

scenario("an entry's trailing comment goes with it, for `remove --package` and for `unpin`", async (world) => {
  for (const [before, after] of WITH_COMMENTS) {
    for (const [entry, command] of [['a: "a.roc"', "remove --package a"], ['roc: "0.1.0"', "unpin"]]) {
      world.write("main.roc", `package [] ${before.replace('a: "a.roc"', entry)}\n`);
      await world.ok(command);
      assert.equal(world.read("main.roc"), `package [] ${after}\n`, command);
    }
  }
});

scenario("`remove --package roc` points to `unpin`", async (world) => {
  world.app({ roc: "0.1.0" });
  for (const line of ["remove --package roc", "rm --package=roc main.roc"]) {
    await world.fails(line, /hint: .*rocup unpin\n$/);
  }
});

scenario("packages that are added to a new package get a line each, and can be removed again", async (world) => {
  world.publish();
  await world.ok("init --package");
  const before = world.read("main.roc");
  const urls = ["json", "csv"].map((name) => packageRepository(world, `acme/${name}`).release("1.0.0"));
  for (const name of ["json", "csv"]) await world.ok(`add acme/${name}`);
  assert.equal(world.read("main.roc"), before.replace("{}", `{\n\t\tjson: "${urls[0]}",\n\t\tcsv: "${urls[1]}",\n\t}`));
  // As in another clone, which has no record of how the header was spaced.
  await world.ok("cache clean");
  for (const name of ["json", "csv"]) await world.ok(`remove --package ${name}`);
  assert.equal(world.read("main.roc"), before);
});
