/** What the compilers leave in a cache, and ways of making it old. */
import fs from "node:fs";
import path from "node:path";
import { base58, blake3 } from "./archives.ts";
import type { World } from "./world.ts";

export const DAY = 86_400;
export const now = () => Math.floor(Date.now() / 1000);

/** Options that run rocup this many days from now. */
export const after = (days: number, env = {}) => ({ env: { ROCUP_TEST_NOW: String(now() + days * DAY), ...env } });

export function age(place: string, days: number, from = now()) {
  if (fs.lstatSync(place).isDirectory()) {
    for (const name of fs.readdirSync(place)) age(path.join(place, name), days, from);
  }
  fs.lutimesSync(place, from - days * DAY, from - days * DAY);
}

/** A package as today's compiler downloads it. Its files and sidecar add up to `bytes`. */
export function rocPackage(world: World, seed: string, { bytes = 100, hash = base58(blake3(seed)) } = {}) {
  const folder = world.inCache("packages", hash);
  world.write(path.join(folder, "main.roc"), "package [] {}".padEnd(bytes - 2));
  world.write(`${folder}.deps.json`, "{}");
  return { hash, folder };
}

export function alphaPackage(world: World, seed: string) {
  const hash = blake3(seed).toString("base64url");
  const folder = world.inCache("packages/github.com/roc-lang/basic-cli/releases/download/0.20.0", hash);
  world.write(path.join(folder, "main.roc"), "package [] {}".padEnd(200));
  return { hash, folder };
}

export function artifactFolder(world: World, name: string, root = world.cache) {
  world.write(path.join(root, name, "mod/ab/cdef"), "x".repeat(300));
  world.write(path.join(root, name, "test/result"), "x".repeat(100));
  return path.join(root, name);
}
