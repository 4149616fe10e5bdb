import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import type { Arena } from "./arena.ts";
import { installSmallCompilers, servePackages, TAG, writeApp } from "./fixtures.ts";
import { type Contestant, peakMemory, race } from "./measure.ts";
import { LIST, lists } from "./packages.ts";
import type { Report } from "./report.ts";

/** A git repository with a `.gitignore`, whose apps lie ten to a folder and need three packages each. */
function writeRepository(folder: string, roots: number, urls: string[]): void {
  for (let n = 0; n < roots; n++) {
    const needs = [0, 1, 2].map((step) => urls[(n + step * 7) % urls.length] ?? "");
    writeApp(path.join(folder, "examples", `group${Math.floor(n / 10)}`, `app${n}.roc`), needs);
  }
  fs.writeFileSync(path.join(folder, ".gitignore"), "/build/\n*.o\ngenerated-docs\n");
  const author = ["-c", "user.name=bench", "-c", "user.email=bench@localhost"];
  for (const args of [["init"], ["add", "."], [...author, "commit", "-m", "Start"]]) {
    execFileSync("git", args, { cwd: folder, env: { PATH: process.env.PATH }, stdio: "ignore" });
  }
}

export function sync(arena: Arena, report: Report): void {
  installSmallCompilers(arena);
  const [usual = "", tenfold = ""] = [1, 10].map((scale) => {
    const folder = path.join(arena.cwd, "..", `repository-${scale}`);
    writeRepository(folder, 300 * scale, servePackages(arena, 50 * scale, "direct"));
    return folder;
  });
  const syncIn = (cwd: string): Contestant[] => arena.rocup(["sync"]).map((each) => ({ ...each, cwd }));

  // Unpinned, it goes by the day of the last commit, for which it starts git.
  for (const state of ["unpinned", "pinned"]) {
    if (state === "pinned") {
      for (const folder of [usual, tenfold]) fs.writeFileSync(path.join(folder, ".roc-version"), `${TAG}\n`);
    }
    const times = race([...syncIn(usual), ...lists(arena)], 41, arena);
    report.ratio(`Warm \`sync\`, 300 roots and 50 packages, ${state}`, times, [LIST, 3]);
    report.growth("The same at ten times that", times, race(syncIn(tenfold), 9, arena));
  }
  report.sizes("Its peak memory", syncIn(tenfold).map((each) => peakMemory(each, arena)), 100);
}
