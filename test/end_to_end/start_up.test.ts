/** On Deno, Node compatibility takes longer to load than these commands take to run. */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { bundle, members } from "../support/archives.ts";
import { ON_DENO } from "../support/executables.ts";
import { NEW, OLD, scenario } from "../support/world.ts";

/** Deno loads it as soon as one of these is read. */
const WATCH = `
for (const name of ["process", "Buffer", "setTimeout", "setInterval", "setImmediate", "clearTimeout"]) {
  const { get, value } = Object.getOwnPropertyDescriptor(globalThis, name);
  Object.defineProperty(globalThis, name, {
    get() {
      Deno.stderr.writeSync(new TextEncoder().encode(new Error("touched " + name).stack));
      return get ? get.call(globalThis) : value;
    },
  });
}`;
const BUNDLED = { needs: process.env.ROCUP_TEST_DENO_BUNDLE ? ["sh", "git"] : ["deno task test"] };
const onDeno = (name, body) => "Deno" in globalThis && scenario(name, body, BUNDLED);

/** The options that run this code before rocup's. */
function preloading(world, code: string) {
  return { rocup: [...ON_DENO.slice(0, -1), "--preload", world.write("../preload.mjs", code), ON_DENO.at(-1)] };
}

async function watched(world, line) {
  return (await world.ok(line, preloading(world, WATCH))).stderr;
}

onDeno("the watch notices a command that loads Node compatibility", async (world) => {
  world.publish();
  assert.match(await watched(world, `install ${NEW}`), /touched process/);
});

onDeno("everyday commands load no Node compatibility", async (world) => {
  world.publish();
  const { name, bytes } = bundle(members({ "main.roc": "package [] {}\n" }));
  world.server.files.set(`/${name}`, bytes);
  world.app({ library: `${world.server.url}/${name}` });
  world.write(".gitignore", "build\n");
  world.write(world.settings, "[net]\nretries = 0\n");
  const commit = "git init && git -c user.name=test -c user.email=test@localhost commit --allow-empty -m Start";
  assert.equal((await world.exec(["sh", "-c", commit])).status, 0);
  for (const line of [`install ${OLD}`, `install ${NEW}`, "sync"]) await world.ok(line);
  assert.doesNotMatch(await watched(world, "sync"), /touched/);

  world.write(".roc-version", `${NEW}\n`);
  for (const line of ["list", "which", "current", `use ${OLD}`, "sync"]) {
    for (const flags of ["", " --json"]) assert.doesNotMatch(await watched(world, line + flags), /touched/);
  }
  assert.doesNotMatch(await watched(world, "run version"), /touched/);
});

onDeno("the bundle imports no Node module but SQLite, which loads alone", () => {
  const folder = path.dirname(ON_DENO.at(-1));
  const texts = fs.readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".mjs"))
    .map((name) => fs.readFileSync(path.join(folder, name), "utf8"));
  const imported = texts.flatMap((text) => [...text.matchAll(/\b(?:from|import)\(?"(node:[^"]+)"/g)]);
  assert.deepEqual(imported.map(([, name]) => name), ["node:sqlite"]);
});
