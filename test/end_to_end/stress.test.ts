import assert from "node:assert/strict";
import fs from "node:fs";
import { SEED, seeded } from "../support/random.ts";
import { endToEnd, MID, NEW, OLD } from "../support/world.ts";

const PROCESSES = 16;
const COMMANDS_EACH = 3;

endToEnd(
  "16 processes install, switch, fetch and collect at once, while a reader runs roc and reads packages",
  async (world) => {
    world.publish();
    const needed = world.server.package("Needed");
    const loose = [0, 1, 2, 3].map((n) =>
      world.server.package(`Loose${n}`, { needed: needed.url }, n % 2 ? "tar.br" : "tar.zst")
    );
    world.app({ needed: needed.url });
    for (const line of ["install nightly", "fetch"]) await world.ok(line);

    const random = seeded(SEED);
    const pick = (choices) => choices[random(choices.length)];
    const version = () => pick([NEW, MID, OLD, "0.1.0", "nightly"]);
    const commands = [
      () => `install ${version()}`,
      () => `install ${version()} --force`,
      () => `use ${version()}`,
      () => `use ${version()}`,
      () => `fetch . ${pick(loose).url} ${pick(loose).url}`,
      () => "cache gc --max-age 0s",
      () => pick(["cache list", "cache verify", "cache gc --max-size 1"]),
    ];

    // Status 70 is a stand-in that started, and was then switched away from and collected: gc never waits for a roc.
    const reader = world.spawn([
      "sh",
      "-c",
      `
    while [ ! -e stop ]; do
      roc version >/dev/null 2>&1 || [ $? = 70 ] || echo "roc was missing"
      read -r line <"${
        world.inCache("packages", needed.hash, "main.roc")
      }" && [ "$line" = "package [Needed] {  }" ] || echo "no package"
      rounds=$((rounds + 1))
    done
    echo "read $rounds times"`,
    ]);

    for (let round = 0; round < Number(process.env.ROCUP_TEST_ROUNDS ?? 1); round++) {
      const scripts = Array.from(
        { length: PROCESSES },
        () => Array.from({ length: COMMANDS_EACH }, () => pick(commands)()),
      );
      await Promise.all(scripts.map(async (lines) => {
        for (const line of lines) {
          await world.ok(line, { env: { ROCUP_CACHE_AUTO_CLEAN_FREQUENCY: "always" } });
        }
      }));
      await world.ok("cache verify");
    }
    world.write("stop", "");
    assert.match((await reader.done).all, /^read \d+ times\n$/);
    await world.ok("cache gc --max-age 0s");
    assert.equal(fs.readdirSync(world.inCache("compiler/.files")).length, 1);
  },
);
