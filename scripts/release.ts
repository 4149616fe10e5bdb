/** `deno task release`: writes the archives, their checksums and both installers to dist/release/. */
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import zlib from "node:zlib";
import { zipSync } from "fflate";
import { packTar } from "modern-tar";
import { archiveFormat, TARGETS } from "../src/system/base/target.ts";
import { createHost } from "../src/system/host/host.ts";
import { machineTarget } from "../src/system/host/machine_target.ts";
import { compileWithBun, compileWithDeno } from "./build.ts";
import { DIST, fail, ROOT, say } from "./tools.ts";

const USAGE = "usage: deno task release --url URL [--runtime deno|bun] [--target TARGET]... [--out FOLDER]";

function readOptions() {
  try {
    return parseArgs({
      options: {
        url: { type: "string" },
        runtime: { type: "string", default: "deno" },
        target: { type: "string", multiple: true },
        out: { type: "string", default: path.join(DIST, "release") },
      },
    }).values;
  } catch (error) {
    return fail(`${(error as Error).message}\n${USAGE}`, 2);
  }
}

const options = readOptions();
// The address is pasted into both installers, between single quotes.
const url = /^https?:\/\/[^\s'"]+$/.exec(options.url ?? "")?.[0].replace(/\/$/, "") ??
  fail(`--url must be the address that the files will be served from\n${USAGE}`, 2);
if (!["deno", "bun"].includes(options.runtime)) fail(`--runtime is deno or bun\n${USAGE}`, 2);
const here = await machineTarget(createHost());
const targets = (options.target ?? (options.runtime === "bun" ? [here] : TARGETS))
  .map((name) => TARGETS.find((target) => target === name) ?? fail(`--target is one of ${TARGETS.join(", ")}`, 2));

const out = path.resolve(options.out);
fs.mkdirSync(out, { recursive: true });
for (const name of fs.readdirSync(out)) if (/^rocup-\w+\.(tar\.gz|zip)$/.test(name)) fs.rmSync(path.join(out, name));

const sums: string[] = [];
for (const target of targets) {
  const format = archiveFormat(target);
  const program = format === "zip" ? "rocup.exe" : "rocup";
  const output = path.join(out, program);
  const compile = options.runtime === "bun" ? compileWithBun : compileWithDeno;
  compile({ output, distUrl: url, target: target === here ? undefined : target });
  const files = { [program]: fs.readFileSync(output), LICENSE: fs.readFileSync(path.join(ROOT, "LICENSE")) };
  fs.rmSync(output);

  const entries = Object.entries(files).map(([name, body]) => ({
    header: { name, size: body.length, mode: name === program ? 0o755 : 0o644, mtime: new Date(0) },
    body,
  }));
  const archive = format === "zip" ? zipSync(files, { level: 9 }) : zlib.gzipSync(await packTar(entries), { level: 9 });
  const name = `rocup-${target}.${format}`;
  fs.writeFileSync(path.join(out, name), archive);
  sums.push(`${createHash("sha256").update(archive).digest("hex")}  ${name}\n`);
  say(`${name}  ${(archive.length / 1e6).toFixed(1)} MB`);
}
fs.writeFileSync(path.join(out, "SHA256SUMS"), sums.join(""));

for (const [name, blank] of [["install.sh", "default_dist_url=''"], ["install.ps1", "$defaultDistUrl = ''"]] as const) {
  const script = fs.readFileSync(path.join(ROOT, name), "utf8");
  if (!script.includes(blank)) fail(`${name} has no line ${blank}`);
  fs.writeFileSync(path.join(out, name), script.replace(blank, () => `${blank.slice(0, -1)}${url}'`), { mode: 0o755 });
}
say(`Serve ${out} at ${url}`);
