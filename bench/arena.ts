/** Sets up what every benchmark shares: both builds, the peers, a scratch home and the server. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { BUN, DENO, DIST, ROOT, run } from "../scripts/tools.ts";
import { type Contestant, execute, type Setting } from "./measure.ts";

/** One way of running rocup. Each has a home of its own, so that none works on what another has stored. */
export interface Build {
  name: string;
  command: string[];
  home: string;
  cache: string;
}

export interface Arena extends Setting {
  url: string;
  /** The folder that the server serves. */
  served: string;
  /** This checkout's two builds, Deno's first, and then any to compare them with. */
  builds: Build[];
  mise: string;
  rustup: string | undefined;
  /** The same rocup command on every build. */
  rocup(args: string[], prepare?: (build: Build) => void): Contestant[];
  /** Runs it once on every build, untimed. */
  setUp(args: string[]): void;
  /** Deletes these places in the peers' home. */
  clear(...places: string[]): void;
}

const MISE_VERSION = "2026.9.15";

export function contestant(build: Build, args: string[]): Contestant {
  return { name: build.name, command: [...build.command, ...args], env: { HOME: build.home } };
}

export function clearCache({ cache }: Build): void {
  fs.rmSync(cache, { recursive: true, force: true });
}

/** Builds a checkout with its own scripts. */
async function buildsOf(checkout: string, base: string, label: string): Promise<Build[]> {
  const scripts = await import(pathToFileURL(path.resolve(checkout, "scripts/build.ts")).href);
  const folder = fs.mkdtempSync(path.join(base, "build-"));
  const executable = path.join(folder, "rocup");
  scripts.compileWithBun({ output: executable });
  const bundle = scripts.bundleForDeno({ output: path.join(folder, "bundle") });
  function build(name: string, runtime: string, command: string[]): Build {
    const home = path.join(folder, `home-${runtime}`);
    fs.mkdirSync(home);
    return { name: name + label, command, home, cache: path.join(home, ".cache", "roc") };
  }
  const compiled = checkout === ROOT ? process.env.ROCUP_TEST_BIN : undefined;
  const onDeno = compiled ? [path.resolve(compiled)] : [DENO, "run", ...scripts.DENO_FLAGS, bundle];
  return [build(compiled ? "The executable" : "`deno run`", "deno", onDeno), build("Bun", "bun", [executable])];
}

export async function openArena(otherCheckout: string | undefined): Promise<Arena> {
  const base = fs.mkdtempSync(path.join(os.tmpdir(), "rocup-bench-"));
  const [home = "", served = "", cwd = ""] = ["home", "served", "project"].map((name) => path.join(base, name));
  for (const folder of [home, served, cwd]) fs.mkdirSync(folder);
  const builds = await buildsOf(ROOT, base, "");
  if (otherCheckout) builds.push(...await buildsOf(otherCheckout, base, ", other checkout"));

  const server = spawn(BUN, [path.join(ROOT, "bench", "server.ts"), served], { stdio: ["ignore", "pipe", "inherit"] });
  process.on("exit", () => {
    server.kill();
    fs.rmSync(base, { recursive: true, force: true });
  });
  const url = String(await once(server.stdout, "data")).trim();
  const rustup = (process.env.PATH ?? "").split(":").map((folder) => `${folder}/rustup`).find((file) =>
    fs.existsSync(file)
  );
  const arena: Arena = {
    cwd,
    url,
    served,
    builds,
    rustup,
    mise: installMise(),
    env: {
      HOME: home,
      PATH: "/usr/bin:/bin",
      DENO_DIR: path.join(base, "deno-cache"),
      DENO_NO_UPDATE_CHECK: "1",
      RUSTUP_HOME: process.env.RUSTUP_HOME ?? path.join(os.homedir(), ".rustup"),
      MISE_TRUSTED_CONFIG_PATHS: base,
      MISE_USE_VERSIONS_HOST: "false",
      MISE_DISABLE_UPDATE_WARNING: "true",
      // Anything that asks for another host reaches only the benchmark's own server, which refuses it.
      HTTPS_PROXY: url,
    },
    rocup: (args, prepare) => builds.map((build) => ({ ...contestant(build, args), prepare: () => prepare?.(build) })),
    setUp: (args) => arena.rocup(args).forEach((each) => execute(each, arena)),
    clear(...places) {
      for (const place of places) fs.rmSync(path.resolve(home, place), { recursive: true, force: true });
    },
  };
  return arena;
}

/** mise is no dependency of the project, so it goes into dist/. */
function installMise(): string {
  const prefix = path.join(DIST, "bench");
  const name = `@jdxcode/mise-linux-${process.arch}`;
  const mise = path.join(prefix, "node_modules", name, "bin", "mise");
  if (!fs.existsSync(mise)) run(["npm", "install", "--prefix", prefix, `${name}@${MISE_VERSION}`], { quiet: true });
  return mise;
}
