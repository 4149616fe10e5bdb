/** The commands that take milliseconds, and what rocup adds to a launch of `roc`. */
import fs from "node:fs";
import path from "node:path";
import { type Arena, type Build, contestant } from "./arena.ts";
import { installSmallCompilers, TAG } from "./fixtures.ts";
import { type Contestant, execute, race } from "./measure.ts";
import { ownPeer, type Report, type Times } from "./report.ts";

const RUNS = 41;
const EMPTY = "an empty program";

export function launch(arena: Arena, report: Report): void {
  installSmallCompilers(arena);
  execute({ command: [arena.mise, "install"] }, arena);
  const empties = arena.builds.map((build) => ({ name: ownPeer(EMPTY, build), command: arena.empty[build.runtime] }));
  const peers: Contestant[] = [{ name: "mise ls", command: [arena.mise, "ls"] }];
  if (arena.rustup) peers.push({ name: "rustup toolchain list", command: [arena.rustup, "toolchain", "list"] });

  for (const line of ["list", "list --json", "which", "current"]) {
    const times = race([...arena.rocup(line.split(" ")), ...empties, ...peers], RUNS, arena);
    report.ratio(`\`${line}\``, times, [EMPTY, { deno: 2 }]);
    if (line !== "list" && line !== "which") continue;
    for (const peer of ["mise ls", "rustup toolchain list"]) report.ratio(`\`${line}\``, times, [peer, { bun: 1 }]);
  }
  function switchAway(build: Build): void {
    execute(contestant(build, ["use", "other"]), arena);
  }
  const switching = race([...arena.rocup(["use", "nightly"], switchAway), ...peers], RUNS, arena);
  for (const peer of ["mise ls", "rustup toolchain list"]) report.ratio("`use`", switching, [peer, { bun: 1 }]);

  fs.writeFileSync(path.join(arena.cwd, "main.roc"), `app [main!] { roc: "${TAG}" }\n`);
  const running = addedToLaunch(arena, arena.rocup(["run", "check", "main.roc"]), empties);
  report.ratio("What `run` adds to a launch", running, [EMPTY, { deno: 2 }]);
  report.ratio("What `run` adds to a launch", running, ["mise exec", { bun: 0.75 }]);

  arena.setUp(["auto", "on"]);
  const launchers = arena.builds.map(({ name, home }) => ({
    name,
    command: [path.join(home, ".local/bin/roc"), "check", "main.roc"],
    env: { HOME: home },
  }));
  report.ratio("What auto mode adds to a launch", addedToLaunch(arena, launchers), ["mise exec", 0.25]);
  arena.setUp(["auto", "off"]);
}

/** The launchers' times and mise's, less that of the compiler alone. */
function addedToLaunch(arena: Arena, launchers: Contestant[], others: Contestant[] = []): Times {
  const all = [...launchers, { name: "mise exec", command: [arena.mise, "exec", "--", "roc", "check", "main.roc"] }];
  const times = race([...all, ...others, { name: "bare", command: ["/bin/true"] }], RUNS, arena);
  for (const { name } of all) times.set(name, (times.get(name) ?? NaN) - (times.get("bare") ?? NaN));
  return times;
}
