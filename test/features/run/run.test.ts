import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { STAND_IN } from "../../support/stand_in.ts";
import { ROCUP, scenario } from "../../support/world.ts";

for (const mode of ["run", "auto mode"]) {
  const prepare = async (world): Promise<string[]> => {
    world.publish();
    await world.ok("install nightly 0.1.0");
    world.write(".roc-version", "0.1.0");
    if (mode === "run") return [...ROCUP, "run"];
    await world.ok("auto on");
    return [path.join(world.bin, "roc")];
  };

  scenario(`${mode} passes arguments, stdin and exit status through`, async (world) => {
    const roc = await prepare(world);
    const args = ["--help", "", "--json", "--", "--version", "a b", "$HOME", "ü", "+x"];
    const echoed = await world.exec([...roc, ...args]);
    assert.equal(echoed.all, `stand-in 0.1.0:${args.map((arg) => ` [${arg}]`).join("")}\n`);
    assert.equal((await world.exec([...roc, "sh", "cat"], { stdin: "typed" })).stdout, "typed");
    assert.equal((await world.exec([...roc, "sh", "exit 42"])).status, 42);
  });

  scenario(`${mode} passes signals through`, async (world) => {
    const roc = await prepare(world);
    assert.equal((await world.exec([...roc, "sh", "kill -TERM $$"])).signal, "SIGTERM");
    assert.equal((await world.exec([...roc, "sh", "kill -PIPE $$; echo ignored"])).signal, "SIGPIPE");

    const running = world.spawn([...roc, "sh", 'trap "exit 7" INT; echo "pid $$"; while :; do sleep 0.05; done']);
    await running.saw(/pid \d+\n/);
    process.kill(running.child.pid, "SIGINT");
    const { status, stdout } = await running.done;
    // The compiler is the very process that was started.
    assert.deepEqual([status, stdout], [7, `pid ${running.child.pid}\n`]);
  });

  scenario(`${mode} passes the terminal and Ctrl-C through`, async (world) => {
    const roc = (await prepare(world)).join(" ");
    const terminal = await world.terminal(["sh"]);
    const script =
      '[ -t 0 ] && [ -t 1 ] && echo on-a-$((1+1)); trap "echo caught-$((1+2)); exit 9" INT; read x; echo got-$x; read x';
    await terminal.type(`${roc} sh '${script}'; echo status-$?`, "Enter");
    await terminal.saw(/on-a-2/);
    await terminal.type("word", "Enter");
    await terminal.saw(/got-word/);
    await terminal.type("C-c");
    await terminal.saw(/caught-3/);
  }, { needs: ["tmux"] });
}

scenario("a link that leads back to rocup does not loop", async (world) => {
  world.write("build/lib/version", "dev\n");
  await world.ok(`link dev ${world.write("build/roc", STAND_IN, 0o755)}`);
  await world.ok("auto on");
  world.write("build/roc", `#!/bin/sh\nexec ${world.bin}/roc "$@"\n`, 0o755);
  await world.fails("run version", /keeps leading back to rocup/);
});

scenario("run says when a linked build is gone", async (world) => {
  world.write("build/lib/version", "dev\n");
  await world.ok(`link dev ${world.write("build/roc", STAND_IN, 0o755)}`);
  fs.rmSync(path.join(world.project, "build/roc"));
  await world.fails("run version", /linked build dev is gone/);
});

scenario("rocup's executable, started as roc, is the project's compiler", async (world) => {
  world.publish();
  world.write(".roc-version", "0.1.0");
  fs.symlinkSync(ROCUP[0], path.join(world.base, "roc"));
  assert.equal((await world.exec([path.join(world.base, "roc"), "list"])).stdout, "stand-in 0.1.0: [list]\n");
}, { needs: ["executable"] });

for (const [chosen, pin] of [["active", undefined], ["pinned", "0.1.0"]]) {
  const prepare = async (world) => {
    world.publish();
    await world.ok("install 0.1.0");
    if (pin) world.write(".roc-version", pin);
    return path.dirname(fs.realpathSync(world.inCache("compiler/0.1.0")));
  };

  scenario(`run repairs the ${chosen} compiler, or offline says what it lacks`, async (world) => {
    fs.rmSync(path.join(await prepare(world), "lib/version"));
    await world.fails("--offline run version", /lib.version is missing/);
    assert.match((await world.ok("run version")).stdout, /version 0\.1\.0/);
  });

  scenario(`run finds the ${chosen} compiler offline after its link was flattened`, async (world) => {
    const tree = await prepare(world);
    for (const name of ["roc", "0.1.0"]) {
      fs.rmSync(world.inCache("compiler", name));
      fs.copyFileSync(path.join(tree, "roc"), world.inCache("compiler", name));
    }
    assert.match((await world.ok("--offline run version")).stdout, /version 0\.1\.0/);
  }, { needs: ["sh"] });
}
