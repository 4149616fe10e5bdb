import assert from "node:assert/strict";
import path from "node:path";
import { endToEnd, MID, NEW, OLD } from "../../support/world.ts";

const shell = (line: string, ...before: string[]) => ["exec", ...before, "--", "sh", "-c", line];

endToEnd("exec gives any command the project's compiler, with auto mode off", async (world) => {
  world.publish();
  await world.ok("install nightly");
  world.write(".roc-version", MID);
  assert.equal((await world.ok(shell("cd / && roc version"))).stdout, `Roc compiler version ${MID}\n`);
  assert.equal((await world.ok("exec -- roc --help")).stdout, `stand-in ${MID}: [--help]\n`);
  const { stdout } = await world.ok(shell('roc version; echo "$ROCUP_VERSION"', `+${OLD}`));
  assert.equal(stdout, `Roc compiler version ${OLD}\n123c5d7\n`);
  assert.equal(await world.rocVersion(), NEW);

  const build = world.write(path.join(world.base, "build/my-roc"), "#!/bin/sh\necho local\n", 0o755);
  await world.ok(`link dev ${build}`);
  assert.equal((await world.ok("exec +dev -- roc")).stdout, "local\n");
});

endToEnd("exec passes on input, the exit status and signals", async (world) => {
  world.publish();
  await world.ok("install nightly");
  assert.equal((await world.run(shell("read status; exit $status"), { stdin: "42\n" })).status, 42);
  assert.equal((await world.run(shell("kill -TERM $$"))).signal, "SIGTERM");
  const waiting = world.begin(shell("trap 'exit 7' HUP; echo ready; while :; do sleep 0.05; done"));
  await waiting.saw(/ready/);
  process.kill(waiting.child.pid, "SIGHUP");
  assert.equal((await waiting.done).status, 7);

  world.write("own-script", "#!/bin/sh\n");
  await world.fails("exec -- own-script", /write \.\/own-script/, { status: 127 });
  await world.fails("exec -- ./own-script", /chmod \+x/, { status: 126 });
  world.write("bare", "exit 3\n", 0o755);
  assert.equal((await world.run("exec -- ./bare")).status, 3);
  world.write("orphan", "#!/no/such/shell\n", 0o755);
  await world.fails("exec -- ./orphan", /needs \/no\/such\/shell/, { status: 126 });
  await world.fails("exec", /rocup exec -- COMMAND/, { status: 2 });
});
