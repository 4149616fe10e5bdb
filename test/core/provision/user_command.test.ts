import assert from "node:assert/strict";
import fs from "node:fs";
import { resolveUserCommand } from "../../../src/core/provision/user_command.ts";
import { NEW, OLD, ROCUP, scenario } from "../../support/world.ts";

const BISECT = ["bisect", "--good", OLD, "--bad", NEW, "--"];

function publishEnds(world) {
  for (const tag of [OLD, NEW]) world.server.release(tag);
}

scenario("bisect runs a script with no #! line, and explains one with CRLF line endings", async (world) => {
  publishEnds(world);
  world.write("bare", `roc version | grep -q ${OLD}\n`, 0o755);
  assert.equal((await world.json([...BISECT, "./bare"])).firstBad, NEW);
  world.write("crlf", "#!/usr/bin/env sh\r\ntrue\r\n", 0o755);
  await world.fails([...BISECT, "./crlf"], /CRLF/);
  await world.fails(["exec", `+${NEW}`, "--", "./crlf"], /CRLF/, { status: 127 });
});

scenario("a command gets its arguments unchanged when they name rocup's own executable", async (world) => {
  publishEnds(world);
  const own = fs.realpathSync(ROCUP[0]);
  const record = world.write("record", `#!/bin/sh\nprintf '%s\\n' "$@" > arguments\nexit 3\n`, 0o755);
  for (const args of [["it's", "", own, "test.roc", "a  b"], ["-c", '"$OWN" test.roc']]) {
    await world.fails([...BISECT, record, ...args], /exited with status 3/, { env: { OWN: own } });
    assert.deepEqual(world.read("arguments").split("\n").slice(0, -1), args);
  }
});

scenario("each reason why a command cannot start has its own message and shell status", (world) => {
  const resolve = (contents: string, mode = 0o755) => {
    fs.rmSync(`${world.project}/script`, { force: true });
    world.write("script", contents, mode);
    return resolveUserCommand({ os: "linux", cwd: world.project, env: world.env }, ["./script", "x"]);
  };
  assert.throws(() => resolve("#!/bin/sh\n", 0o644), { hints: ["chmod +x ./script"], shellStatus: 126 });
  assert.throws(() => resolve("#!/bin/sh\r\n"), { message: /CRLF/, shellStatus: 126 });
  assert.throws(() => resolve("#! /no/shell -e\n"), { message: /needs \/no\/shell,/, shellStatus: 126 });
  // Some interpreters accept a carriage return after an option. The last line is longer than rocup reads.
  for (const start of ["#!/bin/sh -e\r\n", "#!/usr/bin/env -Ssh\r\n", "\x7fELF\0", `#!${"/".repeat(252)}bin/sh\n`]) {
    assert.deepEqual(resolve(start), [`${world.project}/script`, "x"]);
  }
});

scenario("on Windows a program's path needs no extension, and no file is given to sh", (world) => {
  const host = { os: "win32", cwd: world.project, env: { PATH: `${world.project}/tools` } };
  const [batch, com] = ["tools/check.cmd", "tools/tree.com"].map((name) => world.write(name, "text"));
  assert.deepEqual(resolveUserCommand(host, ["./tools/check"]), [batch]);
  assert.deepEqual(resolveUserCommand(host, ["tree"]), [com]);
});
