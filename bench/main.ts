/**
 * `deno task bench [--against=CHECKOUT] [PART…]`: rocup beside its peers, on loopback. Linux only.
 * ROCUP_TEST_BIN names a `deno compile` executable to race in place of `deno run` on its bundle.
 * Another checkout, with its packages installed, adds its two builds to every race. It must have the commands raced.
 */
import os from "node:os";
import { fail, say } from "../scripts/tools.ts";
import { clearCache, openArena } from "./arena.ts";
import { check } from "./check.ts";
import { gc } from "./gc.ts";
import { install } from "./install.ts";
import { launch } from "./launch.ts";
import { fetchPackages } from "./packages.ts";
import { startReport } from "./report.ts";
import { sync } from "./sync.ts";

const PARTS = new Map(
  Object.entries({ sync, install, fetch: fetchPackages, check, launch, gc }),
);
const AGAINST = "--against=";
const words = process.argv.slice(2);
const named = words.filter((word) => !word.startsWith(AGAINST));
const chosen = (named.length > 0 ? named : [...PARTS.keys()])
  .map((name) => PARTS.get(name) ?? fail(`the benchmarks are ${[...PARTS.keys()].join(", ")}`, 2));

const arena = await openArena(words.find((word) => word.startsWith(AGAINST))?.slice(AGAINST.length));
say(`${os.cpus().length} × ${os.cpus()[0]?.model}, Linux ${os.release()}\n`);
const report = startReport(arena.builds);
for (const part of chosen) {
  part(arena, report);
  arena.builds.forEach(clearCache);
}
process.exit(0);
