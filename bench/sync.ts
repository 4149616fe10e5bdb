import fs from "node:fs";
import path from "node:path";
import { type Arena, clearCache } from "./arena.ts";
import { compilerArchive, megabytes, publish, servePlatform, TAG } from "./fixtures.ts";
import { peaksOf, race, shell } from "./measure.ts";
import type { Report } from "./report.ts";

/** What a new machine or a CI job waits for, on a link that limits each connection. */
export function sync(arena: Arena, report: Report): void {
  const [compiler, platform] = [compilerArchive(arena.served, "large"), servePlatform(arena)];
  const { url } = publish(arena, compiler, "throttled");
  const header = `app [main!] { pf: platform "${arena.url}/throttled/${path.basename(platform)}", roc: "${TAG}" }\n`;
  fs.writeFileSync(path.join(arena.cwd, "main.roc"), header);
  const rocup = arena.rocup(["sync"], clearCache);
  const peer = "curl, of the compiler alone";
  const times = race([...rocup, shell(peer, `curl -fsS -o /dev/null ${url}`)], 3, arena);
  const work = `First \`sync\`: a compiler of ${megabytes(compiler)} and a platform of ${
    megabytes(platform)
  }, at 12 MB/s each`;
  report(work, times, { peer, peaks: peaksOf(rocup, arena) });
}
