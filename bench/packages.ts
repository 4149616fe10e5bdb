import path from "node:path";
import { type Arena, clearCache } from "./arena.ts";
import { megabytes, servePackages, servePlatform, writeApp } from "./fixtures.ts";
import { peaksOf, race, shell } from "./measure.ts";
import type { Report } from "./report.ts";

export function fetchPackages(arena: Arena, report: Report): void {
  const prepare = (): void => arena.clear("unpacked");
  const platform = servePlatform(arena);
  const url = `${arena.url}/direct/${path.basename(platform)}`;
  const inTurn =
    `mkdir ~/unpacked; cd ~/unpacked; curl -fsS -o p.tar.zst ${url}; b3sum p.tar.zst; zstd -qd p.tar.zst; tar -xf p.tar`;
  const large = arena.rocup(["fetch", url], clearCache);
  const times = race([shell("curl, b3sum, zstd, tar", inTurn, prepare), ...large], 9, arena);
  report(`\`fetch\` of a platform of ${megabytes(platform)}`, times, {
    peer: "curl, b3sum, zstd, tar",
    peaks: peaksOf(large, arena),
  });

  const urls = servePackages(arena, 50, "distant");
  writeApp(path.join(arena.cwd, "main.roc"), urls);
  const steps = urls.map((each, n) =>
    `mkdir -p ~/unpacked/${n}; curl -fsS ${each} | zstd -dc | tar -xC ~/unpacked/${n}`
  );
  const many = arena.rocup(["fetch"], clearCache);
  const cold = race([shell("curl, zstd, tar", steps.join("\n"), prepare), ...many], 5, arena);
  report("`fetch` of 50 packages, 50 ms away", cold, { peer: "curl, zstd, tar", peaks: peaksOf(many, arena) });
}
