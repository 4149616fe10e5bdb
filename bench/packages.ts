import path from "node:path";
import { type Arena, clearCache, contestant } from "./arena.ts";
import { installSmallCompilers, servePackages, writeApp } from "./fixtures.ts";
import { type Contestant, peakMemory, race, shell } from "./measure.ts";
import { ownPeer, type Report } from "./report.ts";

export const LIST = "`list`";

export function lists({ builds }: Arena): Contestant[] {
  return builds.map((build) => ({ ...contestant(build, ["list"]), name: ownPeer(LIST, build) }));
}

export function fetchPackages(arena: Arena, report: Report): void {
  const app = path.join(arena.cwd, "main.roc");
  const urls = servePackages(arena, 50, "distant");
  writeApp(app, urls);
  const steps = urls.map((url, n) => `mkdir -p ~/unpacked/${n}; curl -fsS ${url} | zstd -dc | tar -xC ~/unpacked/${n}`);
  const oneByOne = shell("curl, zstd, tar", steps.join("\n"), () => arena.clear("unpacked"));
  const rocup = arena.rocup(["fetch"], clearCache);
  const cold = race([oneByOne, ...rocup], 5, arena);
  report.ratio("Cold fetch, 50 packages at 50 ms", cold, ["curl, zstd, tar", 0.2]);

  installSmallCompilers(arena);
  report.ratio("Warm fetch of those", race([...arena.rocup(["fetch"]), ...lists(arena)], 41, arena), [LIST, 1.5]);

  writeApp(app, servePackages(arena, 500, "distant"));
  report.growth("Cold fetch of 500", cold, race(rocup, 3, arena));
  report.sizes("Its peak memory", rocup.map((each) => peakMemory(each, arena)), 100);
}

/** As many packages as one graph may hold. No one header has room for them all. */
export function fetchMany(arena: Arena, report: Report): void {
  const urls = servePackages(arena, 10_000, "direct");
  const folder = path.join(arena.cwd, "..", "many");
  for (let n = 0; n < 100; n++) writeApp(path.join(folder, `app${n}.roc`), urls.slice(n * 100, (n + 1) * 100));
  const peaks = arena.rocup(["fetch", folder], clearCache).map((each) => peakMemory(each, arena));
  report.sizes("Peak memory of a cold fetch of 10,000", peaks, 150);
}
