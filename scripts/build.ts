/** The two ways of making one executable out of the source. */
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import manifest from "../package.json" with { type: "json" };
import type { Target } from "../src/system/base/target.ts";
import { BUN, DENO, fail, run } from "./tools.ts";

export interface BuildOptions {
  output: string;
  /** This machine, if left out. */
  target?: Target;
  /** Where `self update` will look. */
  distUrl?: string;
  version?: string;
  /** The target's Bun, which Bun would otherwise download. */
  runtime?: string;
}

export const DENO_FLAGS = [
  // rocup writes anywhere that the user points it, runs compilers, and calls `execv`, so no narrower set would do.
  "--allow-all",
  "--no-config",
  // An executable would keep this cache in the shared temporary folder, where another user can plant one.
  "--no-code-cache",
  // A download's spent buffers are freed only by a collection, so a small heap saves far more than its own size.
  // src/system/host/memory.ts asks for more collections, each too small to be worth sharing between threads.
  "--v8-flags=--max-semi-space-size=1,--heap-growing-percent=15,--expose-gc,--no-parallel-scavenge",
];

const PARTS = "rocup-parts";

const TRIPLES: Record<Target, { deno: string; bun: string }> = {
  linux_x86_64: { deno: "x86_64-unknown-linux-gnu", bun: "bun-linux-x64" },
  linux_arm64: { deno: "aarch64-unknown-linux-gnu", bun: "bun-linux-arm64" },
  macos_x86_64: { deno: "x86_64-apple-darwin", bun: "bun-darwin-x64" },
  macos_apple_silicon: { deno: "aarch64-apple-darwin", bun: "bun-darwin-arm64" },
  windows_x86_64: { deno: "x86_64-pc-windows-msvc", bun: "bun-windows-x64" },
  windows_arm64: { deno: "aarch64-pc-windows-msvc", bun: "bun-windows-arm64" },
};

function bunBuild({ distUrl, version = manifest.version }: BuildOptions, flags: string[]): void {
  const info = JSON.stringify({ version, distUrl: distUrl ?? null });
  run([BUN, "build", "src/main.ts", "--define", `ROCUP_BUILD=${info}`, ...flags], { quiet: true });
}

/**
 * Bundles the program into the folder `output`, and returns its entry. This is what `deno compile` embeds: given the
 * source, it would embed all of node_modules, both runtimes included. With no code cache, whatever is loaded is parsed
 * at every start, so the bundle is in parts, and a command loads only its own.
 */
export function bundleForDeno(options: BuildOptions): string {
  const { output } = options;
  const entry = path.join(output, "rocup.mjs");
  fs.rmSync(path.join(output, PARTS), { recursive: true, force: true });
  const naming = ["--entry-naming=rocup.mjs", `--chunk-naming=${PARTS}/[name]-[hash].mjs`, `--outdir=${output}`];
  bunBuild(options, ["--target=node", "--splitting", "--minify-whitespace", "--minify-syntax", ...naming]);
  rewrite([entry, ...partsBeside(entry)]);
  return entry;
}

function partsBeside(entry: string): string[] {
  const folder = path.join(path.dirname(entry), PARTS);
  return fs.readdirSync(folder).map((name) => path.join(folder, name));
}

/** What the bundler has no option for. */
const REWRITES: [RegExp, string][] = [
  // Every part shares the bundler's `require`, whose import would load Node compatibility at once.
  [/import\{createRequire\}from"node:module";/g, "var createRequire=()=>(name)=>process.getBuiltinModule(name);"],
  // So would this look by the `ignore` library, which is only ever given forward slashes.
  [/typeof process<"u"&&process\.platform==="win32"/g, "false"],
];

function rewrite(files: string[]): void {
  let texts = files.map((file) => fs.readFileSync(file, "utf8"));
  for (const [pattern, replacement] of REWRITES) {
    if (!texts.some((text) => text.search(pattern) >= 0)) fail(`the bundle no longer holds ${pattern}`);
    texts = texts.map((text) => text.replace(pattern, replacement));
  }
  files.forEach((file, index) => fs.writeFileSync(file, texts[index] ?? ""));
}

export function compileWithDeno(options: BuildOptions): void {
  // Away from the checkout, where Deno would find package.json and its dependencies.
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "rocup-bundle-"));
  process.on("exit", () => fs.rmSync(folder, { recursive: true, force: true }));
  const entry = bundleForDeno({ ...options, output: folder });
  const target = options.target ? [`--target=${TRIPLES[options.target].deno}`] : [];
  fs.mkdirSync(path.dirname(options.output), { recursive: true });
  // Deno will not overwrite a file that it did not compile.
  const built = path.join(folder, path.basename(options.output));
  const flags = [...DENO_FLAGS, "--no-check", "--no-npm", `--include=${PARTS}`, ...target, `--output=${built}`];
  run([DENO, "compile", ...flags, entry], { quiet: true, cwd: folder });
  fs.rmSync(options.output, { force: true });
  fs.copyFileSync(built, options.output);
}

export function compileWithBun(options: BuildOptions): void {
  bunBuild(options, [
    "--compile",
    // Or the executable would obey the bunfig.toml and .env of whatever folder it is run in.
    "--no-compile-autoload-bunfig",
    "--no-compile-autoload-dotenv",
    // --aot and --trim-locales are experimental, so they are used only for a build that can be tested where it is made.
    ...options.target
      ? [`--target=${TRIPLES[options.target].bun}`, "--bytecode", "--format=esm"]
      : ["--aot", "--trim-locales=en"],
    ...options.runtime ? [`--compile-executable-path=${options.runtime}`] : [],
    `--outfile=${options.output}`,
  ]);
}
