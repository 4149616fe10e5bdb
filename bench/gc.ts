import { execFileSync } from "node:child_process";
import path from "node:path";
import { type Arena, type Build, clearCache, contestant } from "./arena.ts";
import { fillWithPackages } from "./fixtures.ts";
import { execute, race } from "./measure.ts";
import type { Report } from "./report.ts";

/** Far more than a real cache holds. Every run has to write them all again, which takes longer than the run. */
const PACKAGES = 2000;

export function gc(arena: Arena, report: Report): void {
  const peersCopy = path.join(arena.cwd, "..", "packages");
  function fill(folder: string): void {
    fillWithPackages(folder, PACKAGES);
    execFileSync("sync");
  }
  // As on a real machine, the tracker has seen the packages before.
  function fillAndTrack(build: Build): void {
    clearCache(build);
    fill(path.join(build.cache, "packages"));
    execute(contestant(build, ["cache", "list"]), arena);
  }
  const remove = { name: "rm -rf", command: ["rm", "-rf", peersCopy], prepare: () => fill(peersCopy) };
  const times = race([...arena.rocup(["cache", "gc", "--max-age", "0s"], fillAndTrack), remove], 3, arena);
  report(`\`cache gc\` of ${PACKAGES.toLocaleString("en")} packages`, times, { peer: "rm -rf" });
}
