/** Both sides' view of their own process, each in a process of its own. */
import assert from "node:assert/strict";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { BUN, DENO, ROOT } from "../../../../scripts/tools.ts";
import { deno } from "../../../../src/system/host/runtime/deno.ts";
import { scenario } from "../../../support/world.ts";

const source = (file) => JSON.stringify(pathToFileURL(path.join(ROOT, "src/system/host", file)));
/** Node's side runs on Bun, as it does in use: Deno's `node:fs` repeats bytes on a pipe that does not block. */
const SIDES = {
  "Node's API": [BUN, "--no-env-file"],
  ...deno && { "Deno's API": [DENO, "run", "--allow-all", "--no-config"] },
};
const LARGE = 2_000_000;

for (const [side, runtime] of Object.entries(SIDES)) {
  const check = (name, program, body, needs = ["sh"]) =>
    scenario(`${side}: ${name}`, (world) => {
      const file = world.write(
        "program.mjs",
        `import { thisProcess as self } from ${source("runtime/runtime.ts")};
         import { write } from ${source("streams.ts")};
         ${program}`,
      );
      return body(world, [...runtime, file]);
    }, { needs });

  check(
    "it knows its arguments, variables, folder and user",
    `self.setVariable("B", "set");
     const facts = [self.os, self.arch, self.args(), self.env().A, self.env().B, self.cwd(), self.userId(), self.isTerminal(1)];
     write(1, JSON.stringify(facts));
     self.exit(7);`,
    async (world, command) => {
      const { stdout, status } = await world.exec([...command, "two words", "é"], { env: { A: "given" } });
      const { platform, arch } = process;
      const expected = [platform, arch, ["two words", "é"], "given", "set", world.project, process.getuid(), false];
      assert.deepEqual([JSON.parse(stdout), status], [expected, 7]);
    },
  );

  check("it reads its input", "for await (const chunk of self.stdin()) write(1, chunk);", async (world, command) => {
    assert.equal((await world.exec(command, { stdin: "typed" })).stdout, "typed");
  });

  check(
    "a large write to a stdout that does not block arrives whole",
    `write(2, "writing"); for (let n = 0; n < 20; n++) write(1, "01234\\n6789".repeat(${LARGE / 200}));`,
    async (world, command) => {
      const unblock = "fcntl(STDOUT, F_SETFL, O_NONBLOCK) or die; exec @ARGV";
      // The reader starts late, so that the pipe fills.
      const line = `mkfifo go; perl -MFcntl -e '${unblock}' "$@" 2>go | { head -c 7 go >&2; sleep 0.1; cat; }`;
      const { stdout } = await world.exec(["sh", "-c", line, "sh", ...command]);
      assert.ok(stdout === "01234\n6789".repeat(LARGE / 10), `${stdout.length} bytes arrived`);
    },
    ["sh", "perl"],
  );

  check(
    "a large write to a stdout that nobody reads is dropped",
    `write(1, "x".repeat(${LARGE})); write(2, "went on");`,
    async (world, command) => {
      assert.equal((await world.exec(["sh", "-c", '"$@" | true', "sh", ...command])).stderr, "went on");
    },
  );

  check(
    "a large write to a closed stdout does not end the program",
    `write(1, "x".repeat(${LARGE})); write(2, "went on");`,
    async (world, command) => {
      assert.equal((await world.exec(["sh", "-c", '"$@" >&-', "sh", ...command])).stderr, "went on");
    },
  );
}
