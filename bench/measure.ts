import { spawnSync } from "node:child_process";
import fs from "node:fs";

export interface Contestant {
  name: string;
  command: string[];
  /** Untimed, before each run. */
  prepare?(): void;
  env?: Record<string, string>;
  cwd?: string;
}

/** A shell's line as a contestant. */
export function shell(name: string, line: string, prepare?: () => void): Contestant {
  return { name, command: ["sh", "-ec", line], prepare };
}

export interface Setting {
  cwd: string;
  env: Record<string, string>;
}

/** Runs a command to its end, and returns the milliseconds that it took. Any failure ends the benchmark. */
export function execute({ command, env, cwd }: Omit<Contestant, "name">, setting: Setting): number {
  const [program = "", ...args] = command;
  const started = performance.now();
  const { status, stderr } = spawnSync(program, args, {
    cwd: cwd ?? setting.cwd,
    env: { ...setting.env, ...env },
    stdio: ["ignore", "ignore", "pipe"],
    maxBuffer: Infinity,
  });
  if (status !== 0) throw new Error(`${program} ${args.join(" ")} failed:\n${stderr}`);
  return performance.now() - started;
}

/** The median of each contestant's runs. They take turns, so that drift hits all alike; a first round only warms up. */
export function race(contestants: Contestant[], runs: number, setting: Setting): Map<string, number> {
  const times = contestants.map((): number[] => []);
  for (let run = 0; run <= runs; run++) {
    contestants.forEach((contestant, index) => {
      contestant.prepare?.();
      const time = execute(contestant, setting);
      if (run > 0) times[index]?.push(time);
    });
  }
  return new Map(contestants.map(({ name }, index) => [name, times[index]?.sort((a, b) => a - b)[runs >> 1] ?? NaN]));
}

/** The largest resident size in bytes, as GNU time reports it. */
function peakMemory(contestant: Contestant, setting: Setting): number {
  const report = `${setting.env.HOME}/peak`;
  contestant.prepare?.();
  execute({ ...contestant, command: ["/usr/bin/time", "-f", "%M", "-o", report, ...contestant.command] }, setting);
  return Number(fs.readFileSync(report, "utf8")) * 1024;
}

/** The largest of three runs for each. */
export function peaksOf(contestants: Contestant[], setting: Setting): number[] {
  return contestants.map((each) => Math.max(...[1, 2, 3].map(() => peakMemory(each, setting))));
}
