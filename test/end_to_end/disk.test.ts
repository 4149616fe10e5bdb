/** Faults of the disk, made with private mounts and with strace's fault injection. */
import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { bundle, members } from "../support/archives.ts";
import { injecting, privateMounts } from "../support/mounts.ts";
import { TARGET } from "../support/server.ts";
import { standInMembers } from "../support/stand_in.ts";
import { MID, NEW, scenario, walk } from "../support/world.ts";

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
    for (const line of failing) await world.fails(line, /the disk is full: \/.*home/, { under });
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
      await world.fails(line, /read-only[^]*mount it for writing/, { under });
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
  await world.fails("use 0.1.0", /the system says that it is busy/, injecting("/^rename:error=EBUSY:when=2+"));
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

for (const code of ["EPERM", "ENOSYS", "EOPNOTSUPP"]) {
  scenario(`a disk that answers ${code} to a link is said to have none, by install and doctor alike`, async (world) => {
    world.publish();
    const withoutLinks = injecting(`/^symlink(at)?$:error=${code}`);
    const { stderr } = await world.fails("install nightly", /links cannot be made.*\n.*XDG_CACHE_HOME/, withoutLinks);
    assert.doesNotMatch(stderr, /permission|owner|\.tmp/);
    assert.match((await world.run("doctor", withoutLinks)).all, /links cannot be made on this disk\n/);
    await world.ok("install nightly");
  }, { needs: ["strace"] });
}

/** As a container gets a file: the host's copy is mounted over a placeholder. */
async function mountAlone(world, name: string, contents: string) {
  const { under, shell } = await privateMounts(world);
  const original = world.write(path.join(world.base, "host", name), contents);
  await shell(`mount --bind '${original}' '${world.write(name, "")}'`);
  return { under, shell, original };
}

const pinnedTo = (pin: string) => `app [main!] { roc: "${pin}" }\n\nmain! = |_| {}\n`;

scenario("a file that is mounted alone is written in place, also in a read-only folder", async (world) => {
  world.publish();
  const { under, shell, original } = await mountAlone(world, "my app/main.roc", pinnedTo("0.1.0"));
  await world.ok(["pin", NEW, "my app"], { under });
  assert.equal(world.read(original), pinnedTo(NEW));
  await shell(`mount --rbind ${world.project} ${world.project} && mount -o remount,bind,ro ${world.project}`);
  await world.ok(["pin", "0.1.0", "my app"], { under });
  assert.equal(world.read(original), pinnedTo("0.1.0"));
}, { needs: ["mounts", "nsenter"] });

scenario(
  "a kill at any step of writing in place leaves the old file or the new, after the next command",
  async (world) => {
    world.publish();
    await world.ok(`install 0.1.0 ${NEW}`);
    const { under, original } = await mountAlone(world, "main.roc", "");
    let wasTorn = false;
    for (let step = 1;; step++) {
      fs.writeFileSync(original, pinnedTo(NEW));
      const { status } = await world.run("pin 0.1.0", { under, env: { ROCUP_TEST_CRASH_AT: String(step) } });
      wasTorn ||= ![pinnedTo(NEW), pinnedTo("0.1.0")].includes(world.read(original));
      await world.ok("list", { under });
      assert.ok([pinnedTo(NEW), pinnedTo("0.1.0")].includes(world.read(original)), world.read(original));
      if (status === 0) break;
    }
    assert.ok(wasTorn);
  },
  { needs: ["mounts", "nsenter"] },
);

scenario("a file that is mounted alone is said to be, where it would have to be deleted", async (world) => {
  world.app({});
  const { under, original } = await mountAlone(world, ".roc-version", "0.1.0\n");
  await world.fails("unpin", /mounted on its own.*\.roc-version\nhint: mount the folder/, { under });
  assert.equal(world.read(original), "0.1.0\n");
}, { needs: ["mounts", "nsenter"] });
