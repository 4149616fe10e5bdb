import assert from "node:assert/strict";
import path from "node:path";
import { commitOn } from "../../../support/repositories.ts";
import { MID, NEW, OLD, scenario } from "../../../support/world.ts";

scenario("sync says when a shallow clone hides the last change to the code", async (world) => {
  for (const tag of [OLD, MID, NEW]) world.server.release(tag);
  const git = async (script: string) => {
    const { status, all } = await world.exec(["sh", "-ec", script], { cwd: world.base });
    assert.equal(status, 0, all);
  };
  const inFolder = (name: string) => ({ cwd: path.join(world.base, name) });
  const reason = async (name: string) => (await world.json("sync", inFolder(name))).compilers[0].reason;
  const completeReason = (day: string) => `chosen from the day of the last commit, ${day}, that changed a Roc file`;

  world.app({});
  await commitOn(world, "2026-08-01", ["main.roc"]);
  await git(`git clone -q --depth 1 file://${world.project} first`);
  world.write("main.roc", `${world.read("main.roc")}# changed\n`);
  await commitOn(world, "2026-08-21", ["main.roc"]);
  await commitOn(world, "2026-08-23");
  await git(`for depth in 1 3; do git clone -q --depth $depth file://${world.project} depth$depth; done
    git -C depth1 worktree add -q --detach ../worktree
    git clone -q project complete && git -C complete checkout -q HEAD~1
    git clone -q --depth 1 file://${world.base}/complete same-day`);

  for (const name of ["depth1", "worktree"]) {
    const text = await reason(name);
    assert.match(text, /shallow clone.*2026-08-23.*git fetch --unshallow.*fetch-depth: 0.*pin/);
    assert.doesNotMatch(text, /changed a Roc file/);
  }
  assert.match((await world.ok("sync", inFolder("depth1"))).stdout, /shallow clone/);
  // git marks both of these clones as shallow, but each has the commit that last changed the code, and its parents.
  assert.equal(await reason("depth3"), completeReason("2026-08-21"));
  assert.equal(await reason("first"), completeReason("2026-08-01"));

  const key = async (name: string) => (await world.json("cache key", inFolder(name))).key;
  assert.equal(await key("same-day"), await key("complete"));
}, { needs: ["git"], once: true });
