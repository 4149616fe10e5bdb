import { say } from "../scripts/tools.ts";
import type { Build } from "./arena.ts";

export type Times = Map<string, number>;

/** Prints each build's median, and its ratio to a peer's. `peaks` are bytes of memory, in the order of the builds. */
export type Report = (work: string, times: Times, against: { peer: string; peaks?: number[] }) => void;

const milliseconds = (time: number): string =>
  time < 1000 ? `${time.toFixed(time < 10 ? 1 : 0)} ms` : `${(time / 1000).toFixed(2)} s`;

/** Prints the heading of a Markdown table, and returns what prints its rows. */
export function startReport(builds: Build[]): Report {
  const row = (cells: string[]): void => say(`| ${cells.join(" | ")} |`);
  const heading = ["Work", "Peer", ...builds.map(({ name }) => name)];
  row(heading);
  row(heading.map(() => "---"));
  return (work, times, { peer, peaks = [] }) => {
    const base = times.get(peer);
    if (base === undefined) return row([work, `${peer} is not installed`]);
    const cells = builds.map(({ name }, index) => {
      const [time = NaN, peak] = [times.get(name), peaks[index]];
      return `${milliseconds(time)}, ${(time / base).toFixed(2)} ×${peak ? `, ${(peak / 1e6).toFixed(0)} MB` : ""}`;
    });
    row([work, `${peer}: ${milliseconds(base)}`, ...cells]);
  };
}
