/** The archives and caches that the benchmark works on. */
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { BUN, DENO } from "../scripts/tools.ts";
import { base58, blake3, type Bundle, bundle, members } from "../test/support/archives.ts";

/** How much of the two runtimes' machine code gzips to about 75 MB. */
const PAYLOAD_BYTES = 163_000_000;

/** A release whose `roc` is `true`, beside `copies` files of real machine code. */
export function compilerArchive(folder: string, copies: number): string {
  const top = path.join(folder, "top");
  fs.mkdirSync(top, { recursive: true });
  fs.copyFileSync("/bin/true", path.join(top, "roc"));
  const payload = Buffer.concat([fs.readFileSync(DENO), fs.readFileSync(BUN)], PAYLOAD_BYTES);
  for (let copy = 0; copy < copies; copy++) fs.writeFileSync(path.join(top, `code-${copy}`), payload);
  const archive = path.join(folder, `compiler-${copies}.tar.gz`);
  execFileSync("tar", ["-C", folder, "-czf", archive, "top"]);
  fs.rmSync(top, { recursive: true });
  return archive;
}

const MODULE = fs.readFileSync(new URL("../src/headers/header.ts", import.meta.url), "utf8");

/** Packages of ten files and about 55 kB, which is the size of a typical library. */
export function packageBundles(count: number): Bundle[] {
  return Array.from({ length: count }, (_, n) => {
    const modules = Array.from({ length: 9 }, (_, m) => [`Module${m}.roc`, `# ${n} ${m}\n${MODULE}`]);
    return bundle(members({ "main.roc": `package [] {} # ${n}\n`, ...Object.fromEntries(modules) }));
  });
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
