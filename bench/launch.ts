/** The commands that take milliseconds, and what rocup adds to a launch of `roc`. */
import fs from "node:fs";
import path from "node:path";
import type { Arena } from "./arena.ts";
import { installSmallCompilers, TAG } from "./fixtures.ts";
import { type Contestant, execute, race } from "./measure.ts";
import type { Report, Times } from "./report.ts";

const RUNS = 41;

export function launch(arena: Arena, report: Report): void {
  installSmallCompilers(arena);
  execute({ command: [arena.mise, "install"] }, arena);
  const peers: Contestant[] = [{ name: "mise ls", command: [arena.mise, "ls"] }];
  if (arena.rustup) peers.push({ name: "rustup toolchain list", command: [arena.rustup, "toolchain", "list"] });
  const lists = race([...arena.rocup(["list"]), ...peers], RUNS, arena);
  for (const peer of ["mise ls", "rustup toolchain list"]) report("`list`", lists, { peer });

  fs.writeFileSync(path.join(arena.cwd, "main.roc"), `app [main!] { roc: "${TAG}" }\n`);
  report("What `run` adds to a launch", addedToLaunch(arena, arena.rocup(["run", "check", "main.roc"])), {
    peer: "mise exec",
  });

  arena.setUp(["auto", "on"]);
  const launchers = arena.builds.map(({ name, home }) => ({
    name,
    command: [path.join(home, ".local/bin/roc"), "check", "main.roc"],
    env: { HOME: home },
  }));
  report("What auto mode adds to a launch", addedToLaunch(arena, launchers), { peer: "mise exec" });
  arena.setUp(["auto", "off"]);
}

/** The launchers' times and mise's, less that of the compiler alone. */
function addedToLaunch(arena: Arena, launchers: Contestant[]): Times {
  const all = [...launchers, { name: "mise exec", command: [arena.mise, "exec", "--", "roc", "check", "main.roc"] }];
  const times = race([...all, { name: "bare", command: ["/bin/true"] }], RUNS, arena);
  for (const { name } of all) times.set(name, (times.get(name) ?? NaN) - (times.get("bare") ?? NaN));
  return times;
}
