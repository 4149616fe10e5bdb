import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { commandReference } from "../scripts/reference.ts";
import { SETTING_KEYS } from "../src/host/settings/settings.ts";
import { ROOT, scenario, walk } from "./support/world.ts";

const LAYERS = [
  ["main.ts", "mod.ts"],
  ["cli"],
  ["setup", "upgrade"],
  ["gc", "mirror", "builds"],
  ["projects"],
  ["compilers", "packages"],
  ["releases", "launcher"],
  ["headers"],
  ["cache"],
  ["net", "archive"],
  ["host"],
  ["base"],
];
const read = (file) => fs.readFileSync(path.join(ROOT, file), "utf8");
const sources = walk(path.join(ROOT, "src")).map((file) => ({ file, text: read(`src/${file}`) }));
const layerOf = (file) => LAYERS.findIndex((names) => names.includes(file.split("/")[0]));

test("imports point down the layers, never up", () => {
  const imports = sources.flatMap(({ file, text }) =>
    [...text.matchAll(/"(\.[^"]+\.ts)"/g)].map((
      [, target],
    ) => [file, path.posix.join(path.posix.dirname(file), target)])
  );
  assert.ok(imports.length > sources.length);
  assert.deepEqual(imports.filter(([from, to]) => layerOf(from) < 0 || layerOf(to) < layerOf(from)), []);
});

test("only src/host knows which runtime it is on", () => {
  const knowing = sources.filter(({ text }) => /\b(Deno|Bun)\.\w|\/deno\.ts"/.test(text));
  assert.deepEqual([...new Set(knowing.map(({ file }) => path.dirname(file)))], ["host"]);
});

test("the command reference is what --help prints; `deno task docs` rewrites it", async () => {
  assert.equal(read("docs/commands.md"), await commandReference());
});

scenario("the executable's --help is in the reference", async (world) => {
  for (const line of ["--help", "install --help", "cache gc -h", "help run", "cache help build put"]) {
    const { stdout } = await world.ok(line);
    assert.match(stdout, /Examples:\n {2}\S/);
    assert.ok(read("docs/commands.md").includes(stdout), line);
  }
});

test("every setting is documented, and every link in the docs leads somewhere", () => {
  for (const key of SETTING_KEYS) assert.ok(read("docs/settings.md").includes(`\`${key}\``), key);
  for (const page of ["README.md", ...walk(path.join(ROOT, "docs")).map((name) => `docs/${name}`)]) {
    for (const [, target] of read(page).matchAll(/\]\(([^)#:]+)[#)]/g)) {
      assert.ok(fs.existsSync(path.join(ROOT, path.dirname(page), target)), `${page}: ${target}`);
    }
  }
});
