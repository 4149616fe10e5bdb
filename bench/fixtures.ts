/** The archives and caches that the benchmark works on. */
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { BUN, DENO } from "../scripts/tools.ts";
import { base58, blake3, bundle, members } from "../test/support/archives.ts";
import { TARGET } from "../test/support/server.ts";
import type { Arena } from "./arena.ts";

/** How much of the two runtimes' machine code gzips to about 75 MB. */
const PAYLOAD_BYTES = 163_000_000;
const LIBRARY_BYTES = 19_000_000;

function machineCode(bytes: number): Buffer {
  return Buffer.concat([fs.readFileSync(DENO), fs.readFileSync(BUN)], bytes);
}

/** A release whose `roc` is `true`. A large one has real machine code beside that, and is the size of a nightly. */
export function compilerArchive(folder: string, size: "small" | "large"): string {
  const top = path.join(folder, "top");
  fs.mkdirSync(top, { recursive: true });
  fs.copyFileSync("/bin/true", path.join(top, "roc"));
  if (size === "large") fs.writeFileSync(path.join(top, "code"), machineCode(PAYLOAD_BYTES));
  return pack(folder, `compiler-${size}.tar.gz`);
}

/** Serves a platform with five prebuilt libraries, and returns its file. */
export function servePlatform({ served }: Arena): string {
  const code = machineCode(5 * LIBRARY_BYTES);
  const libraries = [0, 1, 2, 3, 4].map((
    n,
  ) => [`targets/${n}/libhost.a`, code.subarray(n * LIBRARY_BYTES, (n + 1) * LIBRARY_BYTES)]);
  const header = 'platform "" requires {} exposes [] packages {} provides {} targets: {}\n';
  const { name, bytes } = bundle(members({ "main.roc": header, ...Object.fromEntries(libraries) }));
  fs.writeFileSync(path.join(served, name), bytes);
  return path.join(served, name);
}

export const megabytes = (file: string): string => `${Math.round(fs.statSync(file).size / 1e6)} MB`;

/** A release that holds a real compiler. */
export function realArchive(folder: string, roc: string): string {
  const top = path.join(folder, "top");
  fs.mkdirSync(top, { recursive: true });
  fs.copyFileSync(roc, path.join(top, "roc"));
  return pack(folder, "compiler-real.tar.gz");
}

function pack(folder: string, name: string): string {
  const archive = path.join(folder, name);
  execFileSync("tar", ["-C", folder, "-czf", archive, "top"]);
  fs.rmSync(path.join(folder, "top"), { recursive: true });
  return archive;
}

export const TAG = "nightly-2026-08-22-db56022";

/** Publishes an archive as the latest nightly, and names it in mise's settings too. */
export function publish(arena: Arena, archive: string, mode = "direct"): { url: string; sum: string } {
  const url = `${arena.url}/${mode}/${path.basename(archive)}`;
  const sum = execFileSync("sha256sum", [archive], { encoding: "utf8" }).slice(0, 64);
  const { size } = fs.statSync(archive);
  const asset = { name: `roc_nightly-${TARGET}-x.tar.gz`, size, browser_download_url: url, digest: `sha256:${sum}` };
  const release = { tag_name: TAG, assets: [asset] };
  // A name that ends in `?` answers any query.
  const answers = {
    "nightlies/releases/latest": release,
    "nightlies/releases?": [release],
    [`nightlies/releases/tags/${TAG}`]: release,
    "roc/releases?": [],
  };
  for (const [name, answer] of Object.entries(answers)) {
    const file = path.join(arena.served, "repos/roc-lang", name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, JSON.stringify(answer));
  }
  const tool = `{ version = "1.0.0", url = "${url}", checksum = "sha256:${sum}", strip_components = 1 }`;
  fs.writeFileSync(path.join(arena.cwd, "mise.toml"), `[tools]\n"http:roc" = ${tool}\n`);
  arena.env.ROCUP_GITHUB_API = `${arena.url}/direct`;
  return { url, sum };
}

/** Two compilers that do nothing. */
export function installSmallCompilers(arena: Arena): void {
  publish(arena, compilerArchive(arena.served, "small"));
  arena.setUp(["install", "nightly"]);
  arena.setUp(["link", "other", "/bin/true"]);
}

const MODULE = fs.readFileSync(new URL("../src/core/headers/header.ts", import.meta.url), "utf8");

/** Serves packages of ten files and about 55 kB, which is the size of a typical library, and returns their addresses. */
export function servePackages(arena: Arena, count: number, mode: string): string[] {
  return Array.from({ length: count }, (_, n) => {
    const modules = Array.from({ length: 9 }, (_, m) => [`Module${m}.roc`, `# ${n} ${m}\n${MODULE}`]);
    const { name, bytes } = bundle(members({ "main.roc": `package [] {} # ${n}\n`, ...Object.fromEntries(modules) }));
    fs.writeFileSync(path.join(arena.served, name), bytes);
    return `${arena.url}/${mode}/${name}`;
  });
}

export function writeApp(file: string, urls: string[]): void {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, `app [main!] { ${urls.map((url, n) => `p${n}: "${url}"`).join(", ")} }\n`);
}

/** Packages of five files, as the compiler leaves them: a folder and a sidecar. */
export function fillWithPackages(packages: string, count: number): void {
  for (let n = 0; n < count; n++) {
    const folder = path.join(packages, base58(blake3(String(n))));
    fs.mkdirSync(folder, { recursive: true });
    for (const name of ["main", "A", "B", "C", "D"]) {
      fs.writeFileSync(path.join(folder, `${name}.roc`), "package [] {}\n");
    }
    fs.writeFileSync(`${folder}.deps.json`, "{}");
  }
}
