import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { commandReference } from "../scripts/reference.ts";
import { SETTING_KEYS } from "../src/system/host/settings/settings.ts";
import { ROOT, scenario, walk } from "./support/world.ts";

/** A file imports only from its own layer and from those after it in this list. */
const LAYERS = ["main.ts", "mod.ts", "cli", "features", "core", "system"];
const read = (file) => fs.readFileSync(path.join(ROOT, file), "utf8");
const sources = walk(path.join(ROOT, "src")).map((file) => ({ file, text: read(`src/${file}`) }));
const layerOf = (file) => LAYERS.indexOf(file.split("/")[0]);
/** A folder directly inside a layer, such as `core/cache`. `cli` is one unit. */
const folderOf = (file) => file.split("/").slice(0, file.startsWith("cli/") ? 1 : 2).join("/");
const imports = sources.flatMap(({ file, text }) =>
  [...text.matchAll(/"(\.[^"]+\.ts)"/g)].map(([, target]) => [file, path.posix.join(path.posix.dirname(file), target)])
);
const withoutComments = (text) => text.replace(/\/\*\*[^]*?\*\/|^\s*\/\/.*/gm, "");

/** The edges that are left once everything that leads nowhere is taken away, again and again. */
function circlesIn(edges) {
  const starts = new Set(edges.map(([from]) => from));
  const ends = new Set(edges.map(([, to]) => to));
  const left = edges.filter(([from, to]) => starts.has(to) && ends.has(from));
  return left.length === edges.length ? left : circlesIn(left);
}

test("imports point down the layers, never up", () => {
  assert.ok(imports.length > sources.length);
  assert.deepEqual(imports.filter(([from, to]) => layerOf(from) < 0 || layerOf(to) < layerOf(from)), []);
});

test("the search for circles finds one", () => {
  assert.deepEqual(circlesIn([["a", "b"], ["b", "c"], ["c", "b"], ["c", "d"]]), [["b", "c"], ["c", "b"]]);
});

test("no files import each other in a circle, even for a type", () => {
  assert.deepEqual(circlesIn(imports), []);
});

test("no folders inside a layer import each other in a circle", () => {
  assert.deepEqual(circlesIn(imports.map((pair) => pair.map(folderOf)).filter(([from, to]) => from !== to)), []);
});

test("each folder of tests inside a layer has a folder of source with the same path", () => {
  const tested = walk(path.join(ROOT, "test")).filter((file) => layerOf(file) >= 0).map(folderOf);
  assert.ok(tested.length > 100);
  assert.deepEqual(tested.filter((folder) => !fs.existsSync(path.join(ROOT, "src", folder))), []);
});

test("only src/system/host reaches the system, or knows which runtime it is on", () => {
  const door = /"node:|(?<![\w.-])(process|Deno|Bun)(\.[a-z]|\[)|globalThis|\/runtime\//;
  const reaching = sources.filter(({ text }) => door.test(withoutComments(text))).map(({ file }) => file);
  assert.ok(reaching.length > 0);
  assert.deepEqual(reaching.filter((file) => folderOf(file) !== "system/host"), []);
});

test("the command reference is current; `deno task docs` rewrites it", async () => {
  assert.equal(read("docs/commands.md"), await commandReference());
});

scenario("help is reached in every way that people ask for it, and is the reference's", async (world) => {
  const lines = {
    "install --help": "install",
    "cache gc -h": "cache gc",
    "help run": "run",
    "cache help build put": "cache build put",
  };
  assert.match((await world.ok("--help")).stdout, /Examples:\n {2}\S/);
  for (const [line, name] of Object.entries(lines)) {
    const { stdout } = await world.ok(line);
    const summary = stdout.split("\n")[2];
    assert.match(stdout, /Examples:\n {2}\S/);
    assert.match(read("docs/commands.md"), new RegExp(`### \`${name}\\b.*\n\n${summary}`), line);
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

test("every export of the library has a comment, and every function an example", () => {
  const exported = [...read("src/mod.ts").matchAll(/export (?:type )?\{([^}]+)\} from "\.\/(.+)"/g)]
    .flatMap(([, names, file]) => names.match(/\w+(?=\s*(,|$))/g).map((name) => ({ name, text: read(`src/${file}`) })));
  assert.ok(exported.length > 40);
  const undocumented = exported.filter(({ name, text }) => {
    const declaration = new RegExp(`(/\\*\\*(?:(?!\\*/)[^])*\\*/)\\nexport (?:async )?(\\w+) ${name}\\b`);
    const [, comment, kind] = declaration.exec(text) ?? [];
    return !comment || (kind === "function" && !comment.includes("@example"));
  });
  assert.deepEqual(undocumented.map(({ name }) => name), []);
});

test("every source file that the architecture page names exists", () => {
  const named = [...read("docs/architecture.md").matchAll(/`((?:cli|features|core|system)\/[\w/.]+)`/g)];
  assert.ok(named.length > 40);
  assert.deepEqual(named.map(([, file]) => file).filter((file) => !fs.existsSync(path.join(ROOT, "src", file))), []);
});

test("every record in the cache's state folder is on the architecture page", () => {
  const names = [...read("src/core/cache/layout.ts").matchAll(/path\.join\(state, "(.+)"\)/g)].map(([, name]) => name);
  assert.ok(names.length > 5);
  assert.deepEqual(names.filter((name) => !read("docs/architecture.md").includes(`\`.rocup/${name}`)), []);
  const ownPaths = sources.filter(({ text }) => /path\.join\((context\.)?layout\.state\b/.test(text));
  assert.deepEqual(ownPaths.map(({ file }) => file), []);
});
