/** The journal of an edit holds the user's files, and says which to write. In a shared cache both matter. */
import assert from "node:assert/strict";
import fs from "node:fs";
import { snapshot } from "../../support/repositories.ts";
import { ALICE, AS_ROOT } from "../../support/users.ts";
import { MID, NEW, scenario, walk } from "../../support/world.ts";

/** Leaves the project with a newer pin on trial, and returns the journal that would put it back. */
async function killMidTrial(world): Promise<string> {
  world.publish();
  world.app({ roc: MID });
  const line = ["upgrade", "--", "sh", "-c", `if grep -q ${NEW} main.roc; then kill -KILL $PPID; fi`];
  const { signal } = await world.run(line, { under: ["sh", "-c", 'umask 002 && exec "$@"', "sh"] });
  const journals = walk(world.inCache(".rocup/edits")).filter((name) => name.endsWith(".json"));
  assert.deepEqual([signal, journals.length, world.read("main.roc").includes(NEW)], ["SIGKILL", 1, true]);
  return world.inCache(".rocup/edits", journals[0]);
}

scenario("a journal that another user owns changes no file, and is left for its owner", async (world) => {
  const journal = await killMidTrial(world);
  const onTrial = snapshot(world);
  const { uid, gid } = fs.statSync(journal);
  fs.chownSync(journal, ALICE, ALICE);
  assert.doesNotMatch((await world.ok("list")).stderr, /restored/);
  assert.deepEqual(snapshot(world), onTrial);

  fs.chownSync(journal, uid, gid);
  assert.match((await world.ok("list")).stderr, /restored 1 file/);
  assert.ok(world.read("main.roc").includes(MID));
}, AS_ROOT);

scenario("a journal is for its user's eyes only, whatever the umask", async (world) => {
  assert.equal(fs.statSync(await killMidTrial(world)).mode & 0o077, 0);
}, { needs: ["sh"] });

scenario("a journal is on the disk before the file that it restores is replaced", async (world) => {
  world.publish();
  world.app({ roc: MID });
  const log = `${world.base}/calls`;
  await world.ok("upgrade -- true", { under: ["strace", "-f", "-y", "-o", log, "-e", "trace=fsync,/^rename"] });
  const calls = world.read(log).split("\n");
  const edit = calls.findIndex((line) => /rename.*project\/main\.roc"/.test(line));
  const steps = calls.slice(0, edit).filter((line) => line.includes(".rocup/edits")).slice(-3)
    .map((line) => /rename/.test(line) ? "rename" : /\.tmp>/.test(line) ? "flush the file" : "flush the folder");
  assert.deepEqual(steps, ["flush the file", "rename", "flush the folder"]);
}, { needs: ["strace"] });
