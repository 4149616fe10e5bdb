/** Scenarios with the real compiler that ROCUP_TEST_ROC names. It is served as a release, and installed by rocup. */
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import zlib from "node:zlib";
import { tar } from "../support/archives.ts";
import { TARGET } from "../support/server.ts";
import { endToEnd, walk } from "../support/world.ts";

const REAL = process.env.ROCUP_TEST_ROC && fs.realpathSync(process.env.ROCUP_TEST_ROC);

export const VERSION = REAL && execFileSync(REAL, ["version"], { encoding: "utf8" }).trim().split(" ").at(-1);

let archive: Buffer | undefined;

function packRelease(): Buffer {
  const folder = path.dirname(REAL);
  const beside = walk(path.join(folder, "darwin")).map((name) => [`darwin/${name}`, path.join(folder, "darwin", name)]);
  const files = [["roc", REAL], ...beside].map(([name, file]) => ({
    name: `top/${name}`,
    body: fs.readFileSync(file),
    mode: 0o755,
  }));
  return zlib.gzipSync(tar(files), { level: 0 });
}

export function withRealCompiler(name: string, body) {
  endToEnd(name, async (world) => {
    archive ??= packRelease();
    world.server.release(VERSION, { archive, targets: [TARGET] });
    await body(world);
  }, { needs: REAL ? [] : ["ROCUP_TEST_ROC"] });
}

/** Runs the compiler itself, with nothing of rocup's in between. */
export const roc = (world, args: string[], options?) => world.exec([REAL, ...args], options);

export async function rocPasses(world, args: string[], options?) {
  const { status, all } = await roc(world, args, options);
  assert.equal(status, 0, all);
}

const record = (entries) => Object.entries(entries).map(([name, url]) => `${name}: "${url}"`).join(", ");

/** Has `roc bundle` pack a package of one module. */
export function bundlePackage(world, name: string, { needs = {}, value = "1", imports = "" } = {}) {
  return bundleFiles(world, {
    "main.roc": `package [${name}] { ${record(needs)} }\n`,
    [`${name}.roc`]: `${imports && `${imports}\n\n`}${name} := [].{\n\tvalue : U8\n\tvalue = ${value}\n}\n`,
  });
}

export function bundlePlatform(world) {
  const header =
    'platform "" requires { main : U8 } exposes [] packages {} provides { "roc_main": for_host } targets: {}';
  return bundleFiles(world, { "main.roc": `${header}\n\nfor_host : () -> U8\nfor_host = || main\n` });
}

async function bundleFiles(world, files: Record<string, string>) {
  const cwd = fs.mkdtempSync(path.join(world.base, "bundle-"));
  for (const [name, text] of Object.entries(files)) world.write(path.join(cwd, name), text);
  // A cache of its own, so that nothing that bundling downloads is later taken for rocup's work.
  await rocPasses(world, ["bundle", "main.roc"], { cwd, env: { XDG_CACHE_HOME: path.join(cwd, "cache") } });
  const name = fs.readdirSync(cwd).find((each) => each.endsWith(".tar.zst"));
  return { name, hash: name.split(".")[0], bytes: fs.readFileSync(path.join(cwd, name)) };
}

export const packageText = (entries = {}) => `package [] { ${record(entries)} }\n`;

/** An app that takes its `main` from a module, such as `json.Words`. */
export const appText = (platform: string, entries, module: string) =>
  `app [main] { pf: platform "${platform}", ${record(entries)} }\n\nimport ${module}\n\nmain : U8\n` +
  `main = ${module.split(".").at(-1)}.value\n`;
