import { say } from "../scripts/tools.ts";
import type { Build } from "./arena.ts";

export type Times = Map<string, number>;
/** One for both builds, or each one's own. */
type Targets = number | Partial<Record<Build["runtime"], number>>;

export interface Report {
  /** Each build's median, and its ratio to a peer's: the one that `ownPeer` names for it, or else everyone's. */
  ratio(work: string, times: Times, against: [peer: string, targets?: Targets]): void;
  /** Each build's time for a job ten times the size, against its own time for the usual one. */
  growth(work: string, usual: Times, tenfold: Times): void;
  /** In the order of the builds. */
  sizes(work: string, bytes: number[], targetMegabytes?: number): void;
}

/** The name of a peer that each build has its own of. */
export function ownPeer(peer: string, build: Build): string {
  return `${peer} on ${build.name}`;
}

const milliseconds = (time: number): string => time < 1000 ? `${time.toFixed(1)} ms` : `${(time / 1000).toFixed(2)} s`;
const verdict = (value: number, target = Infinity): string => value <= target ? "" : " **missed**";

function describeTargets(targets: Targets): string {
  if (typeof targets === "number") return `${targets} ×`;
  return [targets.deno && `Deno ${targets.deno} ×`, targets.bun && `Bun ${targets.bun} ×`].filter(Boolean).join("; ");
}

/** Prints the heading of a Markdown table, and returns what prints its rows. */
export function startReport(builds: Build[]): Report {
  const row = (cells: string[]): void => say(`| ${cells.join(" | ")} |`);
  const heading = ["Work", ...builds.map(({ name }) => name), "Against", "Target"];
  row(heading);
  row(heading.map(() => "---"));
  return {
    ratio(work, times, [peer, targets = {}]) {
      const bases = builds.map((build) => times.get(ownPeer(peer, build)) ?? times.get(peer) ?? NaN);
      if (bases.some(Number.isNaN)) return row([work, ...builds.map(() => ""), `${peer}: not installed`, ""]);
      const cells = builds.map(({ name, runtime }, index) => {
        const time = times.get(name) ?? NaN;
        const ratio = time / (bases[index] ?? NaN);
        const target = typeof targets === "number" ? targets : targets[runtime];
        return `${milliseconds(time)}, ${ratio.toFixed(2)} ×${verdict(ratio, target)}`;
      });
      row([work, ...cells, `${peer}: ${[...new Set(bases)].map(milliseconds).join("; ")}`, describeTargets(targets)]);
    },
    growth(work, usual, tenfold) {
      const cells = builds.map(({ name }) => {
        const time = tenfold.get(name) ?? NaN;
        const growth = time / (usual.get(name) ?? NaN);
        return `${milliseconds(time)}, ${growth.toFixed(1)} ×${verdict(growth, 10)}`;
      });
      row([work, ...cells, "the usual size", "10 ×"]);
    },
    sizes(work, bytes, target) {
      const cells = bytes.map((size) => size ? `${(size / 1e6).toFixed(0)} MB${verdict(size / 1e6, target)}` : "");
      row([work, ...cells, "", target ? `${target} MB` : ""]);
    },
  };
}
