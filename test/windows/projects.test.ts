import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { bundle, members } from "../support/archives.ts";
import { NEW, walk } from "../support/world.ts";
import { fromWindows, toWindows, underWine } from "./wine_world.ts";

const APP = '\uFEFFapp [main!] {\r\n    util: "../util/main.roc",\r\n}\r\n';

underWine("pin edits a header and keeps its line ends, and run obeys it", async (world) => {
  world.publish();
  world.write("src/app.roc", APP);
  world.write("util/main.roc", "package [] {}\r\n");
  await world.ok("pin 0.1.0 src\\app.roc");
  assert.equal(world.read("src/app.roc"), APP.replace("\r\n}", '\r\n    roc: "0.1.0",\r\n}'));
  assert.equal((await world.ok("run check src\\app.roc")).stdout, "stand-in 0.1.0: [check] [src\\app.roc]\n");
});

underWine("pin leaves a read-only file alone", async (world) => {
  world.publish();
  world.write("main.roc", APP, 0o444);
  await world.fails("pin 0.1.0", /permission denied|read-only/);
  assert.deepEqual([world.read("main.roc"), walk(world.project)], [APP, ["main.roc"]]);
});

underWine("fetch puts packages where each compiler looks, and tree shows them", async (world) => {
  const [json, old] = [world.server.package("Json"), world.server.package("Old", {}, "tar.br")];
  world.app({ json: json.url });
  world.app({ old: old.url }, "examples/old.roc");
  const fetched = await world.json("fetch --recursive");
  assert.deepEqual(walk(path.join(world.home, "AppData/Local/roc/packages", json.hash)), ["lib/Json.roc", "main.roc"]);
  assert.deepEqual(fetched.map((each) => fs.existsSync(path.join(fromWindows(each.path), "main.roc"))), [true, true]);
  assert.deepEqual((await world.json("tree")).dependencies.map(({ cached }) => cached), [true]);
});

underWine("gc keeps what a project needs until the project is gone", async (world) => {
  world.publish();
  const json = world.server.package("Json");
  world.app({ json: json.url });
  for (const line of [`install ${NEW}`, "pin 0.1.0", "run check", "fetch"]) await world.ok(line);
  assert.deepEqual((await world.json("cache gc --max-age 0s")).removed, []);
  fs.rmSync(path.join(world.project, "main.roc"));
  const { removed } = await world.json("cache gc --max-age 0s");
  assert.deepEqual(removed.map(({ name }) => name).sort(), ["0.1.0", json.hash].sort());
});

underWine("cache list shows a package, and cache clean deletes it", async (world) => {
  const json = world.server.package("Json");
  await world.ok(["fetch", json.url]);
  assert.deepEqual((await world.json("cache list")).map(({ name }) => name), [json.hash]);
  await world.ok("cache clean");
  assert.deepEqual(walk(world.home).filter((file) => file.includes(json.hash)), []);
});

underWine("cache dir is under APPDATA", async (world) => {
  assert.equal((await world.ok("cache dir")).stdout, `${toWindows(world.cache)}\n`);
});

underWine("the build store gives back what was put in it, until the source changes", async (world) => {
  world.publish();
  world.app({});
  world.write("lib/Util.roc", "module []\r\n");
  await world.ok("install 0.1.0");
  const stdin = "bytes\r\n\x1a\0\n";
  await world.ok("cache build put main.roc lib\\Util.roc", { stdin });
  assert.equal((await world.ok("cache build get main.roc lib/Util.roc")).stdout, stdin);
  assert.equal((await world.json("cache build status main.roc")).filter(({ cached }) => cached).length, 1);
  world.write("lib/Util.roc", "module [changed]\r\n");
  assert.equal((await world.json("cache build prune main.roc")).removed.length, 1);
});

underWine("config set and unset edit the settings file", async (world) => {
  await world.ok("config set cache.max-size 5GB");
  await world.ok("config set cache.max-build-age 2 weeks");
  await world.ok("config unset cache.max-size");
  assert.match(world.read(world.settings), /2 weeks/);
  assert.doesNotMatch(world.read(world.settings), /5GB/);
  assert.match((await world.ok("config")).stdout, /cache\.max-build-age +(2 weeks|14 days)/);
});

underWine("a package whose paths pass 260 characters is fetched, verified and deleted", async (world) => {
  const deep = `${"a".repeat(45)}/${"b".repeat(45)}.roc`;
  const env = { LOCALAPPDATA: toWindows(path.join(world.home, "c".repeat(120))) };
  const { url, hash } = world.server.serve(bundle(members({ "main.roc": "package [] {}\n", [deep]: "module []\n" })));
  const [fetched] = await world.json(["fetch", url], { env });
  assert.ok(fs.existsSync(path.join(fromWindows(fetched.path), deep)));
  await world.ok("cache verify", { env });
  await world.ok("cache clean", { env });
  assert.deepEqual(walk(world.home).filter((file) => file.includes(hash)), []);
});

underWine("a password in the settings is no fault, though Windows gives every file an open mode", async (world) => {
  const mirror = world.server.url.replace("//", "//user:secret@");
  const { all } = await world.ok(["config", "set", "mirror", mirror]);
  assert.doesNotMatch(all + (await world.run("--offline doctor")).all, /secret|chmod/);
});

underWine("a package that is large enough for a second thread is fetched and verified", async (world) => {
  const files = { "main.roc": "package [] {}", "libhost.a": randomBytes(13 * 2 ** 20) };
  const { url } = world.server.serve(bundle(members(files)));
  assert.doesNotMatch((await world.ok(`fetch --verbose ${url}`)).stderr, /worker thread/);
  await world.ok("cache verify");
});
