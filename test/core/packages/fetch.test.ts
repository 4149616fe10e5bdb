import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { bundle, members } from "../../support/archives.ts";
import { scenario, until } from "../../support/world.ts";

const inode = (file) => fs.statSync(file).ino;

scenario("fetch follows paths and packages' headers, takes each hash once, and ends cycles", async (world) => {
  const leaf = world.server.package("Leaf");
  const twin = world.server.serve({ ...leaf, name: `leaf-2.0.0-${leaf.hash}` }, "/again");
  const old = world.server.package("Old", {}, "tar.br");
  const nested = world.server.serve(bundle(members({
    "main.roc": 'package [] { inner: "inner/main.roc" }',
    "inner/main.roc": `package [] { back: "../main.roc", leaf: "${twin.url.replace("127.0.0.1", "localhost")}" }`,
  })));
  world.app({ leaf: leaf.url, util: "util/main.roc" });
  world.write(
    "util/main.roc",
    `package "util" exposes [] packages { nested: "${nested.url}", old: "${old.url}", app: "../main.roc" }`,
  );

  const fetched = await world.json("fetch");
  assert.deepEqual(fetched.map(({ hash }) => hash).sort(), [leaf.hash, nested.hash, old.hash].sort());
  assert.equal(world.server.take().length, 3);
  const [first, second] = ["127.0.0.1", "localhost"].map((host) =>
    inode(world.inCache("packages", host, leaf.hash, "src/main.roc"))
  );
  assert.equal(first, second);
  assert.equal((await world.json("cache list")).length, 3);
});

scenario("packages are downloaded in parallel", async (world) => {
  const packages = ["A", "B", "C", "D", "E", "F"].map((name) => world.server.package(name));
  // No request is answered until all have arrived.
  world.server.intercept = () => until(() => world.server.requests.length === packages.length);
  assert.equal((await world.json(["fetch", ...packages.map(({ url }) => url)])).length, 6);
});

scenario("fetch does not touch the project's file", async (world) => {
  const json = world.server.package("Json");
  world.app({ json: json.url });
  const times = () => ["mtimeMs", "ctimeMs"].map((time) => fs.statSync(path.join(world.project, "main.roc"))[time]);
  const written = times();
  await world.ok("fetch");
  assert.deepEqual(times(), written);
});

scenario("a warm fetch makes no request, and restores whatever is missing", async (world) => {
  const json = world.server.package("Json");
  world.app({ json: json.url });
  await world.ok("fetch");
  const whole = world.contents();
  world.server.take();
  const home = `127.0.0.1/${json.hash}`;
  for (const lost of [json.hash, `${json.hash}/lib/Json.roc`, `${home}/src`, `${home}/src/main.roc`, "../.rocup"]) {
    fs.rmSync(world.inCache("packages", lost), { recursive: true });
    assert.equal((await world.ok("fetch")).all, "1 package ready, 0 downloaded\n", lost);
    assert.deepEqual(world.contents(), whole, lost);
  }
  assert.deepEqual(world.server.take(), []);
});

scenario("one bad package keeps nothing, says who asked for it, and does not stop the others", async (world) => {
  const [good, swapped, swappedOld] = [
    world.server.package("Good"),
    world.server.package("Bad"),
    world.server.package("Old", {}, "tar"),
  ];
  world.server.files.set(new URL(swapped.url).pathname, good.bytes);
  world.server.files.set(new URL(swappedOld.url).pathname, bundle([], "tar").bytes);
  const parent = world.server.package("Parent", { bad: swapped.url });
  const main = world.app({
    parent: parent.url,
    good: good.url,
    old: swappedOld.url,
    url: "https://example.com/x.zip",
    gone: "no/main.roc",
  });

  const { stderr, stdout } = await world.fails("fetch --json", /BLAKE3 hash does not match/);
  for (
    const expected of [
      `cannot fetch ${swapped.url}`,
      `expected  ${swapped.hash}\n  received  ${good.hash}`,
      `asked for by ${parent.url}#main.roc:1`,
      `expected  ${swappedOld.hash}`,
      `asked for by ${main}:4`,
      `${main}:5: \`https://example.com/x.zip\` is not a package URL`,
      `${main}:6: there is no file \`no/main.roc\``,
    ]
  ) assert.ok(stderr.includes(expected), `${expected} is not in ${stderr}`);
  assert.deepEqual(JSON.parse(stdout).map(({ hash }) => hash), [good.hash, parent.hash]);
  assert.deepEqual(world.contents().filter((file) => !file.includes(good.hash) && !file.includes(parent.hash)), []);
});

scenario("a malformed header gets its file, line and cause", async (world) => {
  const file = world.write("broken.roc", '# comment\napp [main!] {\n  json "x",\n}');
  await world.fails(
    "fetch broken.roc",
    new RegExp(`${file}:3: the header is malformed: expected \`:\` after \`json\``),
  );
  await world.fails("tree broken.roc", /broken\.roc:3/);
});

scenario("a package cannot name files outside itself", async (world) => {
  const file = world.write("secret.roc", "package [] {}");
  await world.fails(`fetch ${world.server.package("Nosy", { secret: file }).url}`, /leads out of its package/);
});

scenario("fetch names a file that does not exist", async (world) => {
  await world.fails("fetch missing.roc", /does not exist/);
});

scenario("--offline lists all that is missing", async (world) => {
  const [a, b] = ["A", "B"].map((name) => world.server.package(name));
  world.app({ a: a.url, b: b.url });
  const { stderr } = await world.fails("fetch --offline", /rocup is offline/);
  for (const { url } of [a, b]) assert.ok(stderr.includes(`cannot fetch ${url}: it is not in the cache`));
  assert.deepEqual(world.server.take(), []);
});

scenario("a folder means its .roc files, and --recursive goes deeper", async (world) => {
  const [a, b, c] = ["A", "B", "C"].map((name) => world.server.package(name));
  world.app({ a: a.url }, "one.roc");
  world.write("Module.roc", "module [x]\n\nx = 1\n");
  world.app({ b: b.url }, "examples/deep/two.roc");
  world.app({ c: c.url }, ".git/three.roc");
  fs.symlinkSync(world.project, path.join(world.project, "examples/loop"));
  assert.equal((await world.json("fetch")).length, 1);
  world.write("../empty/notes.txt", "");
  await world.fails("fetch ../empty", /no \.roc files[^]*--recursive/);
  assert.equal((await world.json("fetch --recursive")).length, 2);
});
