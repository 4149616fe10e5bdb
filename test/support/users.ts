/** Running rocup as other users, which only root can do. */
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { ROCUP } from "./executables.ts";
import type { RunOptions, World } from "./world.ts";

export const [ALICE, BOB, TEAM] = [61_001, 61_002, 61_000];

const becoming = (user: number) => ["setpriv", `--reuid=${user}`, `--regid=${user}`, `--groups=${TEAM}`];

function canSwitchUser(): boolean {
  if (process.platform !== "linux") return false;
  const [program, ...args] = [...becoming(ALICE), "test", "-r", ROCUP.at(-1), "-a", "-x", ROCUP[0]];
  return spawnSync(program, args, { cwd: os.tmpdir() }).status === 0;
}

/** The options of a scenario that switches user. */
export const AS_ROOT = { needs: canSwitchUser() ? [] : ["root, and a checkout that other users can read"] };

/** Gives a user a home, and returns the options that run rocup as that user. */
export function user(world: World, id: number, { umask = "002", env = {} } = {}): RunOptions & { home: string } {
  const home = path.join(world.base, `user-${id}`);
  const denoCache = path.join(world.base, `deno-${id}`);
  fs.chmodSync(world.base, 0o755);
  for (const folder of [home, denoCache]) {
    fs.mkdirSync(folder, { recursive: true });
    fs.chownSync(folder, id, id);
  }
  return {
    home,
    under: [...becoming(id), "sh", "-c", `umask ${umask}; exec "$@"`, "sh"],
    env: { HOME: home, PATH: `${home}/.local/bin:/usr/bin:/bin`, DENO_DIR: denoCache, ...env },
  };
}
