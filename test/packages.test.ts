import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { bundle, members } from "./support/archives.ts";
import { ROOT, scenario, until, walk } from "./support/world.ts";

const inode = (file) => fs.statSync(file).ino;
const hostWithPort = (world) => new URL(world.server.url).host;

scenario("archives hashed by b3sum land where each compiler looks", async (world) => {
  // Made with zstd, brotli and gzip, and named by b3sum. One hash starts with a zero byte, and one with `-`.
  const folder = path.join(ROOT, "test/fixtures/packages");
  const names = fs.readdirSync(folder);
  assert.equal(names.length, 5);
  for (const name of names) world.server.files.set(`/Org/v1+x/${name}`, fs.readFileSync(path.join(folder, name)));
  const fetched = await world.json(["fetch", ...names.map((name) => `${world.server.url}/Org/v1%2Bx/${name}`)]);

  for (const name of names) {
    const hash = name.split(".")[0];
    const src = world.inCache("packages/127.0.0.1", hash, "src");
    const view = world.inCache("packages", name.endsWith(".zst") ? "" : `${hostWithPort(world)}/Org/v1%2Bx`, hash);
    assert.deepEqual(fetched.find((row) => row.hash === hash), {
      url: `${world.server.url}/Org/v1%2Bx/${name}`,
      hash,
      path: src,
    });
    assert.deepEqual(walk(view), ["lib/Greeting.roc", "main.roc"]);
    assert.equal(fs.lstatSync(path.join(view, "main.roc")).ino, inode(path.join(src, "main.roc")));
    assert.match(world.read(path.join(view, "lib/Greeting.roc")), /hello = "Hello"/);
  }
});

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

scenario("a warm fetch makes no request, and restores whatever is missing", async (world) => {
  const json = world.server.package("Json");
  world.app({ json: json.url });
  const times = () => ["mtimeMs", "ctimeMs"].map((time) => fs.statSync(path.join(world.project, "main.roc"))[time]);
  const written = times();
  await world.ok("fetch");
  assert.deepEqual(times(), written);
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

scenario("what roc downloaded itself is used, and never damaged", async (world) => {
  const [current, old] = [world.server.package("Json"), world.server.package("Old", {}, "tar.gz")];
  const own = [
    world.write(world.inCache("packages", current.hash, "main.roc"), "package [Json] {}"),
    world.write(world.inCache("packages", current.hash, current.name), current.bytes),
    world.write(world.inCache("packages", `${current.hash}.deps.json`), "{}"),
    world.write(world.inCache("packages", hostWithPort(world), "Old/1.0.0", old.hash, "main.roc"), "package [Old] {}"),
  ];
  const state = () => own.map((file) => [inode(file), world.read(file)]);
  const before = state();
  world.app({ json: current.url, old: old.url });
  assert.equal((await world.json("fetch --offline")).length, 2);
  await world.ok("fetch");
  assert.deepEqual(world.server.take(), [new URL(old.url).pathname]);
  assert.deepEqual(state(), before);
});

scenario("an alpha's URL with no path shares a folder with src/, unless the package has its own", async (world) => {
  const plain = bundle(members({ "entry.roc": "package [] {}" }), "tar.br");
  const clashing = bundle(members({ "main.roc": "package [] {}", "src/lib.rs": "" }), "tar.br");
  for (const { name, bytes } of [plain, clashing]) world.write(`mirror/example.com/${name}`, bytes);
  const env = { ROCUP_MIRROR: "mirror" };
  await world.ok(`fetch https://example.com/${plain.name}#entry.roc`, { env });
  await world.fails(`fetch https://example.com/${clashing.name}`, /has a `src` of its own/, { env });
  const files = [".rocup-receipt.json", "entry.roc", "src/entry.roc"];
  assert.deepEqual(world.contents(), files.map((file) => `packages/example.com/${plain.hash}/${file}`));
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

scenario(
  "a malformed header gets file, line and cause, and a package cannot name files outside itself",
  async (world) => {
    const file = world.write("broken.roc", '# comment\napp [main!] {\n  json "x",\n}');
    await world.fails(
      "fetch broken.roc",
      new RegExp(`${file}:3: the header is malformed: expected \`:\` after \`json\``),
    );
    await world.fails("tree broken.roc", /broken\.roc:3/);
    await world.fails(`fetch ${world.server.package("Nosy", { secret: file }).url}`, /leads out of its package/);
    await world.fails("fetch missing.roc", /does not exist/);
  },
);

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
  await world.fails("fetch examples", /no \.roc files[^]*--recursive/);
  assert.equal((await world.json("fetch --recursive")).length, 2);
});

scenario("with ROCUP_CACHE_DIR set, nothing is cached outside it, and fetch warns", async (world) => {
  const { stderr } = await world.ok(`fetch ${world.server.package("A").url}`, { env: { ROCUP_CACHE_DIR: "cache" } });
  assert.match(stderr, /warning: roc will not look[^]*XDG_CACHE_HOME/);
  assert.deepEqual(walk(world.home), []);
});

scenario("tree shows what is cached, missing or unusable in place, and never downloads", async (world) => {
  const leaf = world.server.package("Leaf");
  const [parent, absent] = [world.server.package("Parent", { leaf: leaf.url }), world.server.package("Absent")];
  await world.ok(`fetch ${parent.url}`);
  world.server.take();
  const file = world.write(
    "main.roc",
    `app [main!] {
    a: "${parent.url}", a: "${absent.url}", gone: "x/main.roc", bad: "http://example.com/\x1b[2J", self: "main.roc", roc: "0.1.0" }`,
  );

  const tree = await world.json("tree");
  const shape = ({ name, source, cached, dependencies }) => [name, source, cached, dependencies.map(shape)];
  assert.deepEqual([tree.file, tree.roc], [file, "0.1.0"]);
  assert.deepEqual(tree.dependencies.map(shape), [
    ["a", parent.url, true, [["leaf", leaf.url, true, []]]],
    ["a", absent.url, false, []],
    ["gone", "x/main.roc", false, []],
    ["bad", "http://example.com/\x1b[2J", false, []],
    ["self", "main.roc", true, []],
  ]);
  const { stdout } = await world.ok("tree");
  assert.match(
    stdout,
    /│ {2}└─ leaf .* \d+ B\n├─ a .* missing\n├─ gone .* there is no file.*\n├─ bad .*\\u001b\[2J.* not a package URL/,
  );
  assert.doesNotMatch(stdout, /\x1b/);
  assert.deepEqual(world.server.take(), []);
});

scenario("tree stays small when sharing would make it exponential", async (world) => {
  for (let level = 0; level < 40; level++) {
    world.write(`${level}.roc`, `package [] { a: "${level + 1}.roc", b: "${level + 1}.roc" }`);
  }
  world.write("40.roc", "package [] {}");
  assert.equal((await world.ok("tree 0.roc")).stdout.trim().split("\n").length, 81);
});
