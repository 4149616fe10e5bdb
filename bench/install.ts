import fs from "node:fs";
import { type Arena, clearCache } from "./arena.ts";
import { compilerArchive, publish, realArchive } from "./fixtures.ts";
import { peakMemory, race, shell } from "./measure.ts";
import type { Report } from "./report.ts";

const megabytes = (file: string): string => `${Math.round(fs.statSync(file).size / 1e6)} MB`;

export function install(arena: Arena, report: Report): void {
  const prepare = (): void => arena.clear(".cache/mise", ".local", "download", "top");
  const rocup = arena.rocup(["install", "nightly"], clearCache);
  const mise = { name: "mise", command: [arena.mise, "install"], prepare };
  const archive = compilerArchive(arena.served, 1);
  const work = `Cold install, ${megabytes(archive)}`;
  const { url, sum } = publish(arena, archive);
  const steps = `cd; curl -fsS -o download ${url}; echo "${sum}  download" | sha256sum -c; tar -xzf download`;
  const times = race([...rocup, shell("curl, sha256sum, tar", steps, prepare), mise], 9, arena);
  report.ratio(work, times, ["mise", { deno: 1, bun: 0.6 }]);
  report.ratio(work, times, ["curl, sha256sum, tar", { bun: 0.45 }]);
  report.sizes("Its peak memory", rocup.map((each) => peakMemory(each, arena)), 100);

  const bare = shell("curl", `curl -fsS -o /dev/null ${publish(arena, archive, "throttled").url}`);
  report.ratio("The same at 20 MB/s", race([...rocup, bare], 3, arena), ["curl", 1.05]);

  publish(arena, compilerArchive(arena.served, 10));
  report.growth("Cold install at ten times the size", times, race(rocup, 1, arena));
  report.sizes("Its peak memory", rocup.map((each) => peakMemory(each, arena)), 100);

  if (process.env.ROCUP_TEST_ROC) {
    const real = realArchive(arena.served, process.env.ROCUP_TEST_ROC);
    publish(arena, real);
    const realTimes = race([...rocup, mise], 9, arena);
    report.ratio(`Cold install of a real compiler, ${megabytes(real)}`, realTimes, ["mise", { deno: 1, bun: 0.6 }]);
  }
  prepare();
}
