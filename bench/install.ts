import { type Arena, clearCache } from "./arena.ts";
import { compilerArchive, megabytes, publish, realArchive } from "./fixtures.ts";
import { peaksOf, race, shell } from "./measure.ts";
import type { Report } from "./report.ts";

export function install(arena: Arena, report: Report): void {
  const prepare = (): void => arena.clear(".cache/mise", ".local", "download", "top");
  const rocup = arena.rocup(["install", "nightly"], clearCache);
  const mise = { name: "mise", command: [arena.mise, "install"], prepare };
  const archive = compilerArchive(arena.served, "large");
  const work = `\`install\` of ${megabytes(archive)}`;
  const { url, sum } = publish(arena, archive);
  const steps = `cd; curl -fsS -o download ${url}; echo "${sum}  download" | sha256sum -c; tar -xzf download`;
  const times = race([...rocup, shell("curl, sha256sum, tar", steps, prepare), mise], 9, arena);
  report(work, times, { peer: "mise", peaks: peaksOf(rocup, arena) });
  report(work, times, { peer: "curl, sha256sum, tar" });

  if (process.env.ROCUP_TEST_ROC) {
    const real = realArchive(arena.served, process.env.ROCUP_TEST_ROC);
    publish(arena, real);
    const realTimes = race([...rocup, mise], 9, arena);
    report(`\`install\` of a real compiler, ${megabytes(real)}`, realTimes, {
      peer: "mise",
      peaks: peaksOf(rocup, arena),
    });
  }
  prepare();
}
