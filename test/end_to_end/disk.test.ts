/** Faults of the disk, made with private mounts and with strace's fault injection. */
import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { bundle, members } from "../support/archives.ts";
import { TARGET } from "../support/server.ts";
import { standInMembers } from "../support/stand_in.ts";
import { MID, NEW, scenario, walk } from "../support/world.ts";

/** Gives the rest of the test a mount table of its own, and returns a way to run shell commands in it. */
async function privateMounts(world) {
  const holder = world.spawn(["unshare", "-rm", "sh", "-c", "echo ready; exec sleep 3600"]);
  await holder.saw(/ready/);
  const under = [
    "nsenter",
    "-t",
    String(holder.child.pid),
    "-U",
    "-m",
    "--preserve-credentials",
    `--wdns=${world.project}`,
  ];
  async function shell(line: string) {
    const { status, all } = await world.exec([...under, "sh", "-c", line]);
    assert.equal(status, 0, all);
    return all;
  }
  return { under, shell };
}

const injecting = (fault) => ({
  under: [
    "strace",
    "-f",
    "--seccomp-bpf",
    "-o",
    "/dev/null",
    "-e",
    `trace=${fault.split(":")[0]}`,
    "-e",
    `inject=${fault}`,
  ],
});

scenario("a full disk is named, loses nothing, and the command works once there is room", async (world) => {
  const { under, shell } = await privateMounts(world);
  await shell(`mount -t tmpfs -o size=2m none ${world.home}`);
  world.publish();
  const blob = randomBytes(300_000);
  world.server.release("0.2.0", { members: [...standInMembers("0.2.0", TARGET), { name: "top/blob", body: blob }] });
  const { url } = world.server.serve(bundle(members({ "main.roc": "package [] {}", blob })));
  for (const line of [`install ${NEW} ${MID}`, "config set net.timeout 9"]) await world.ok(line, { under });

  const commands = ["install 0.2.0", `fetch ${url}`, `use ${MID}`, "config set net.timeout 10"];
  for (const [room, failing] of [["200k", commands.slice(0, 2)], ["0", commands]]) {
    await shell(`cat /dev/zero >> ~/filler 2>/dev/null; truncate -s -${room} ~/filler`);
    for (const line of failing) await world.fails(line, /the disk is full/, { under });
    for (const line of ["list", "cache list", "run version"]) {
      assert.equal((await world.ok(line, { under })).stderr, "");
    }
    assert.equal(
      await shell("roc version; find ~ -type f -empty ! -name '*.lock'; find ~ -name '*.tmp' -o -name '*.part'"),
      `Roc compiler version ${NEW}\n`,
    );
  }
  // Making room must not itself need any.
  assert.equal((await world.json("cache gc --keep-nightlies 1", { under })).removed.length, 1);
  await shell("rm ~/filler");
  for (const line of [...commands, "cache verify"]) await world.ok(line, { under });
}, { needs: ["mounts", "nsenter"] });

scenario("on a read-only cache, with or without a database, commands that only read work quietly", async (world) => {
  world.publish();
  world.app({ json: world.server.package("Json").url });
  for (const line of ["install nightly", "fetch", "cache build put main.roc main.roc"]) await world.ok(line);
  const { under, shell } = await privateMounts(world);
  await shell(`mount --bind -o ro ${world.cache} ${world.cache}`);

  const reading = ["list", "current", "which", "run version", "tree", "fetch", `install ${NEW}`, "list --remote"];
  const cacheCommands = ["list", "verify", "gc --dry-run", "build get main.roc main.roc"].map((words) =>
    `cache ${words}`
  );
  for (const withDatabase of [true, false]) {
    if (!withDatabase) fs.rmSync(world.inCache(".rocup"), { recursive: true });
    for (const line of [...reading, ...cacheCommands]) assert.equal((await world.ok(line, { under })).stderr, "", line);
    for (const line of ["install 0.1.0", "cache clean", "remove nightly"]) {
      await world.fails(line, /read-only/, { under });
    }
    assert.equal(await world.rocVersion(), NEW);
  }
}, { needs: ["mounts", "nsenter"] });

scenario("a temp folder, or a store, on another file system makes no difference", async (world) => {
  const { under, shell } = await privateMounts(world);
  const [temp, packages, builds] = [path.join(world.base, "temp"), world.inCache("packages"), world.inCache("build")];
  await shell(`for each in ${temp} ${packages} ${builds}; do mkdir -p $each && mount -t tmpfs none $each; done`);
  world.publish();
  world.app({ json: world.server.package("Json").url });
  for (const line of ["install nightly", "fetch", "cache build put main.roc main.roc", "cache verify", "cache clean"]) {
    await world.ok(line, { under, env: { TMPDIR: temp } });
  }
  assert.equal(await shell(`find ${temp} ${packages} ${builds} -mindepth 1`), "");
}, { needs: ["mounts", "nsenter"] });

scenario("a rename that is refused for a moment is tried again", async (world) => {
  world.publish();
  await world.ok("install nightly", injecting("/^rename:error=EBUSY:when=1+2"));
  assert.equal(await world.rocVersion(), NEW);
}, { needs: ["strace"] });

scenario("a rename that stays refused is named, and leaves the active compiler", async (world) => {
  world.publish();
  await world.ok("install nightly");
  await world.fails("use 0.1.0", /another program holds the file/, injecting("/^rename:error=EBUSY:when=2+"));
  assert.equal(await world.rocVersion(), NEW);
}, { needs: ["strace"] });

scenario("where hard links fail, packages are copied", async (world) => {
  const { url, hash } = world.server.package("Json");
  await world.ok(`fetch ${url}`, injecting("/^link(at)?$:error=EPERM"));
  const main = world.inCache("packages", hash, "main.roc");
  assert.deepEqual([fs.statSync(main).nlink, world.read(main)], [1, "package [Json] {  }\n"]);
}, { needs: ["strace"] });

function withoutLocks(world) {
  const { under } = injecting("fcntl:error=ENOSYS");
  const locks = ["cache.lock", "switch.lock"].flatMap((
    name,
  ) => ["-P", world.write(world.inCache(".rocup/locks", name), "")]);
  return { under: [...under, ...locks] };
}

scenario("where locks are unsupported, rocup warns once and goes on", async (world) => {
  world.publish();
  const { stderr } = await world.ok("install nightly", withoutLocks(world));
  assert.equal(stderr.match(/warning: going on without locks/g).length, 1);
  assert.equal(await world.rocVersion(), NEW);
}, { needs: ["strace"] });

scenario("where locks are unsupported, gc leaves what is being staged", async (world) => {
  // Another process may be filling this, and only a lock could tell.
  const staged = world.write(world.inCache("packages/.rocup-0123456789abcdef.tmp/file"), "x");
  await world.ok("cache gc", withoutLocks(world));
  assert.deepEqual(walk(path.dirname(staged)), ["file"]);
}, { needs: ["strace"] });
