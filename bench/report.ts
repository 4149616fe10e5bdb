import { say } from "../scripts/tools.ts";
import { BUILDS } from "./arena.ts";

const milliseconds = (time: number): string => time < 1000 ? `${time.toFixed(1)} ms` : `${(time / 1000).toFixed(2)} s`;

export function printHeading(): void {
  say(`| Work | Peer | Target | ${BUILDS.join(" | ")} |\n| --- | --- | --- | --- | --- |`);
}

/** One row: each build's median, and its ratio to a peer's. A second target is Deno's. */
export function printRatio(
  work: string,
  times: Map<string, number>,
  [peer, ...targets]: [string, number, number?],
): void {
  const base = times.get(peer);
  if (base === undefined) return say(`| ${work} | ${peer}: not installed | | | |`);
  const cells = BUILDS.map((build, index) => {
    const time = times.get(build) ?? NaN;
    return `${milliseconds(time)}, ${(time / base).toFixed(2)} ×${
      !(time / base <= (targets[index] ?? Infinity)) ? " **missed**" : ""
    }`;
  });
  say(`| ${work} | ${peer}: ${milliseconds(base)} | ${targets.join(" ×; Deno ")} × | ${cells.join(" | ")} |`);
}

/** Each build's time for a job ten times the size, against its own time for the usual one. */
export function printGrowth(work: string, usual: Map<string, number>, tenfold: Map<string, number>): void {
  const cells = BUILDS.map((build, index) => {
    const growth = (tenfold.get(build) ?? NaN) / (usual.get(build) ?? NaN);
    return `${milliseconds(tenfold.get(build) ?? NaN)}, ${growth.toFixed(1)} ×${
      index === 0 && !(growth <= 10) ? " **missed**" : ""
    }`;
  });
  say(`| ${work} | the usual size | 10 × | ${cells.join(" | ")} |`);
}

export function printSizes(work: string, bytes: number[], targetMegabytes = Infinity): void {
  const cells = BUILDS.map((_, index) => {
    const megabytes = (bytes[index] ?? NaN) / 1e6;
    return megabytes
      ? `${megabytes.toFixed(0)} MB${index === 0 && megabytes > targetMegabytes ? " **missed**" : ""}`
      : "";
  });
  say(`| ${work} | | ${targetMegabytes < Infinity ? `${targetMegabytes} MB` : ""} | ${cells.join(" | ")} |`);
}
