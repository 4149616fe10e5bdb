import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { type Arena, type Build, clearCache, contestant } from "./arena.ts";
import { fillWithPackages } from "./fixtures.ts";
import { execute, race } from "./measure.ts";
import type { Report } from "./report.ts";

const PACKAGES = 10_000;

export function gc(arena: Arena, report: Report): void {
  const peersCopy = path.join(arena.cwd, "..", "packages");
  function fill(folder: string): void {
    fillWithPackages(folder, PACKAGES);
    execFileSync("sync");
  }
  function fillCache(build: Build): void {
    clearCache(build);
    fill(path.join(build.cache, "packages"));
  }
  // As on a real machine, the tracker has seen the packages before.
  function fillAndTrack(build: Build): void {
    fillCache(build);
    execute(contestant(build, ["cache", "list"]), arena);
  }
  const everything = ["cache", "gc", "--max-age", "0s"];
  const dryRuns = [...arena.rocup([...everything, "--dry-run"]), { name: "du", command: ["du", "-s", peersCopy] }];
  arena.builds.forEach(fillCache);
  fill(peersCopy);
  const atFirstSight = race(dryRuns, 9, arena);
  arena.setUp(["cache", "list"]);
  const tracked = race(dryRuns, 9, arena);
  fs.rmSync(peersCopy, { recursive: true });

  const remove = { name: "rm -rf", command: ["rm", "-rf", peersCopy], prepare: () => fill(peersCopy) };
  const real = race([...arena.rocup(everything, fillAndTrack), remove], 3, arena);
  report.ratio("gc of 10,000 packages", real, ["rm -rf", 1.5]);
  report.ratio("Its dry run", tracked, ["du", { bun: 1.5 }]);
  report.ratio("Its dry run at first sight", atFirstSight, ["du", { bun: 1.5 }]);
}
