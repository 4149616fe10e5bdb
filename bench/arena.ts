/** Sets up what every benchmark shares: both builds, the peers, a scratch home and the server. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { bundleForDeno, compileWithBun, DENO_FLAGS } from "../scripts/build.ts";
import { BUN, DENO, DIST, ROOT, run } from "../scripts/tools.ts";
import type { Contestant, Setting } from "./measure.ts";

export interface Arena extends Setting {
  url: string;
  /** The folder that the server serves. */
  served: string;
  cache: string;
  executable: string;
  mise: string;
  rustup: string | undefined;
  /** The same rocup command on both builds. */
  rocup(args: string[], extra?: Partial<Contestant>): Contestant[];
  clear(...places: string[]): void;
}

export const BUILDS = ["Bun executable", "deno run"] as const;

const MISE_VERSION = "2026.9.15";

export async function openArena(): Promise<Arena> {
  const base = fs.mkdtempSync(path.join(os.tmpdir(), "rocup-bench-"));
  const [home, served, cwd] = ["home", "served", "project"].map((name) => path.join(base, name)) as [
    string,
    string,
    string,
  ];
  for (const folder of [home, served, cwd]) fs.mkdirSync(folder);
  const executable = path.join(base, "rocup");
  compileWithBun({ output: executable });
  const builds = [[executable], [DENO, "run", ...DENO_FLAGS, bundleForDeno({ output: path.join(base, "bundle") })]];

  const server = spawn(BUN, [path.join(ROOT, "bench", "server.ts"), served], { stdio: ["ignore", "pipe", "inherit"] });
  process.on("exit", () => {
    server.kill();
    fs.rmSync(base, { recursive: true, force: true });
  });
  const url = String(await once(server.stdout, "data")).trim();
  const rustup = (process.env.PATH ?? "").split(":").map((folder) => `${folder}/rustup`).find((file) =>
    fs.existsSync(file)
  );
  return {
    cwd,
    url,
    served,
    executable,
    rustup,
    mise: installMise(),
    cache: path.join(home, ".cache", "roc"),
    env: {
      HOME: home,
      PATH: "/usr/bin:/bin",
      DENO_NO_UPDATE_CHECK: "1",
      RUSTUP_HOME: process.env.RUSTUP_HOME ?? path.join(os.homedir(), ".rustup"),
      MISE_TRUSTED_CONFIG_PATHS: base,
      MISE_USE_VERSIONS_HOST: "false",
      MISE_DISABLE_UPDATE_WARNING: "true",
      // Anything that asks for another host reaches only the benchmark's own server, which refuses it.
      HTTPS_PROXY: url,
    },
    rocup: (args, extra) =>
      BUILDS.map((name, index) => ({ name, command: [...builds[index] ?? [], ...args], ...extra })),
    clear(...places) {
      for (const place of places) fs.rmSync(path.resolve(home, place), { recursive: true, force: true });
    },
  };
}

/** mise is no dependency of the project, so it goes into dist/. */
function installMise(): string {
  const prefix = path.join(DIST, "bench");
  const name = `@jdxcode/mise-linux-${process.arch}`;
  const mise = path.join(prefix, "node_modules", name, "bin", "mise");
  if (!fs.existsSync(mise)) run(["npm", "install", "--prefix", prefix, `${name}@${MISE_VERSION}`], { quiet: true });
  return mise;
}
