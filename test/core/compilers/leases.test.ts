/** A compiler that rocup has handed to a command stays until that command ends, even while it is not running. */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { createContext } from "../../../src/core/cache/context.ts";
import { announceDeletion, findLeasedTrees, finishDeletion, takeLease } from "../../../src/core/compilers/leases.ts";
import { shellQuote } from "../../../src/system/base/shell_quote.ts";
import { after } from "../../support/caches.ts";
import { collect, listed } from "../../support/collecting.ts";
import { judged, publishJudges } from "../../support/judging.ts";
import { treeOf } from "../../support/trees.ts";
import { MID, NEW, OLD, ROCUP, scenario, until } from "../../support/world.ts";

const rocupLine = ROCUP.map(shellQuote).join(" ");
const leaseFiles = (world) => fs.readdirSync(world.inCache(".rocup/locks")).filter((name) => name.endsWith(".lease"));
const contextOf = (world) => createContext({ env: world.env, cwd: world.project });

/** Starts `rocup exec` on the older nightly. Its command waits for `finish`, and only then runs `roc`. */
async function startExec(world) {
  world.publish();
  await world.ok(`install ${NEW} ${MID}`);
  const script = "echo started; until [ -e go ]; do sleep 0.05; done; roc version";
  const exec = world.begin(["exec", `+${MID}`, "--", "sh", "-c", script]);
  await exec.saw(/started/);
  async function finish() {
    world.write("go", "");
    return (await exec.done).stdout;
  }
  return { exec, finish };
}

scenario("gc and clean keep the compiler of a running exec, and delete it afterwards", async (world) => {
  const { finish } = await startExec(world);
  for (const line of ["cache gc --keep-nightlies 1 --dry-run", "cache gc --keep-nightlies 1", "cache clean"]) {
    const { stdout, stderr } = await world.ok(`${line} --json`);
    assert.deepEqual(JSON.parse(stdout).removed, [], line);
    assert.match(stderr, new RegExp(`${MID} is in use`), line);
  }
  assert.equal((await listed(world))["90da19f"].keptBecause, "in use");
  assert.equal(await finish(), `started\nRoc compiler version ${MID}\n`);
  assert.deepEqual([await collect(world, "--keep-nightlies 1"), leaseFiles(world)], [["90da19f"], []]);
});

scenario("remove keeps the files of the compiler of a running exec", async (world) => {
  const { finish } = await startExec(world);
  assert.match((await world.ok(`remove ${MID}`)).stderr, /is in use/);
  await world.ok("cache gc");
  assert.deepEqual(await world.installed(), ["db56022"]);
  assert.equal(await finish(), `started\nRoc compiler version ${MID}\n`);
});

scenario("a lease ends when its command is killed", async (world) => {
  const { exec } = await startExec(world);
  exec.child.kill("SIGKILL");
  await exec.done;
  assert.deepEqual(await collect(world, "--keep-nightlies 1"), ["90da19f"]);
});

for (const deletion of ["cache gc --keep-nightlies 0", 'remove "$ROCUP_VERSION"']) {
  scenario(`bisect blames the right nightly when its command runs rocup ${deletion}`, async (world) => {
    world.publish();
    await world.ok("install 0.1.0");
    const script = `${rocupLine} ${deletion} >&2; ! roc version | grep -q -e ${NEW} -e 0.1.0`;
    const { firstBad } = await world.json(["bisect", "--good", OLD, "--bad", NEW, "--", "sh", "-c", script]);
    assert.deepEqual([firstBad, leaseFiles(world)], [NEW, []]);
  }, { once: true });
}

scenario("check keeps a compiler for the apps that are still waiting their turn", async (world) => {
  publishJudges(world, [OLD, MID, NEW]);
  await world.ok(`install ${NEW}`);
  judged(world, "a.roc", { entries: { roc: NEW }, check: `${rocupLine} cache clean` });
  judged(world, "b.roc", { entries: { roc: MID } });
  assert.deepEqual((await world.json("check --jobs 1")).map(({ status }) => status), ["passed", "passed"]);
  assert.deepEqual(leaseFiles(world), []);
});

scenario("a lease does not count for a later process that has the same id", async (world) => {
  world.publish();
  await world.ok(`install ${NEW} ${MID}`);
  takeLease(contextOf(world), treeOf(world, "90da19f"));
  assert.deepEqual(await collect(world, "--keep-nightlies 1"), []);
  const lease = world.inCache(".rocup/locks", leaseFiles(world)[0]);
  fs.renameSync(lease, lease.replace(/\w{16}(?=-\w{16}\.lease$)/, "0".repeat(16)));
  assert.deepEqual(await collect(world, "--keep-nightlies 1"), ["90da19f"]);
}, { needs: ["linux"] });

scenario("a lease from another container or machine lasts for a day", async (world) => {
  world.publish();
  await world.ok(`install ${NEW} ${MID}`);
  const zeros = "0".repeat(16);
  const name = `${path.basename(treeOf(world, "90da19f"))}-${zeros}-99999999-${zeros}-${zeros}.lease`;
  world.write(world.inCache(".rocup/locks", name), "");
  assert.deepEqual(await collect(world, "--keep-nightlies 1", after(0.9)), []);
  assert.deepEqual(await collect(world, "--keep-nightlies 1", after(1.1)), ["90da19f"]);
});

scenario("ended leases do not pile up when gc never runs", async (world) => {
  world.publish();
  await world.ok(`install ${NEW}`);
  await world.ok("exec -- true");
  const ended = world.inCache(".rocup/locks", leaseFiles(world)[0]);
  for (let copy = 0; copy < 100; copy++) {
    world.write(ended.replace(/\w{16}(?=\.lease$)/, String(copy).padStart(16, "0")), "");
  }
  await world.ok("exec -- true");
  assert.equal(leaseFiles(world).length, 1);
});

scenario("a lease that is taken after a deletion was announced says that it came too late", async (world) => {
  world.publish();
  await world.ok(`install ${NEW}`);
  const [context, tree] = [contextOf(world), treeOf(world, "roc")];
  announceDeletion(context, [tree]);
  assert.equal(takeLease(context, tree).isInTime, false);
  finishDeletion(context);
  assert.deepEqual([takeLease(context, tree).isInTime, findLeasedTrees(context)], [true, [tree, tree]]);
});

scenario("exec installs its compiler again when gc is deleting it at that moment", async (world) => {
  world.publish();
  await world.ok(`install ${NEW} ${MID}`);
  const tree = treeOf(world, "90da19f");
  // strace holds gc back when it is about to delete the link. By then gc has checked the leases.
  const pause = ["-e", "trace=/^(unlink|rename)", "-P", world.inCache("compiler/90da19f"), "-e"];
  const under = ["strace", "-f", "-o", "/dev/null", ...pause, "inject=/^(unlink|rename):delay_enter=1500000"];
  const gc = world.begin("cache gc --keep-nightlies 1", { under });
  await until(() => fs.existsSync(path.join(tree, ".rocup-unused")) || gc.child.exitCode !== null);
  const script = `while [ -e ${tree} ]; do sleep 0.05; done; roc version`;
  const { stdout } = await world.ok(["exec", `+${MID}`, "--", "sh", "-c", script]);
  assert.deepEqual([stdout, (await gc.done).status], [`Roc compiler version ${MID}\n`, 0]);
}, { needs: ["strace"], once: true });
