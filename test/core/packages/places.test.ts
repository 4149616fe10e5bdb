import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { bundle, members } from "../../support/archives.ts";
import { endToEnd, ROOT, scenario, walk } from "../../support/world.ts";

const inode = (file) => fs.statSync(file).ino;
const hostWithPort = (world) => new URL(world.server.url).host;

endToEnd("archives hashed by b3sum land where each compiler looks", async (world) => {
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

scenario("with ROCUP_CACHE_DIR set, nothing is cached outside it, and fetch warns", async (world) => {
  const { stderr } = await world.ok(`fetch ${world.server.package("A").url}`, { env: { ROCUP_CACHE_DIR: "cache" } });
  assert.match(stderr, /warning: roc will not look[^]*XDG_CACHE_HOME/);
  assert.deepEqual(walk(world.home), []);
});
