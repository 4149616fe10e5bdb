import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { needsShell, rocUnder, SHELLS, turnAutoOn } from "../../support/auto_mode.ts";
import { findTool, MID, scenario } from "../../support/world.ts";

/** Perl, unlike a shell, leaves its environment as it was given. */
const reporter = () =>
  `#!${findTool("perl")}\nexit if "@ARGV" eq "version";\n` +
  'if (@ARGV) { print join("\\0", @ARGV); exit }\nopen(F, "/proc/self/environ"); print <F>;\n';

async function prepare(world) {
  world.server.release("0.1.0", { members: [{ name: "top/roc", body: reporter(), mode: 0o755 }] });
  await world.ok("install 0.1.0");
  return turnAutoOn(world);
}

const SHELLS_NAMES =
  "PWD OLDPWD _ IFS OPTARG OPTERR PPID LINENO PS1 PS2 PS4 BASH BASH_VERSION BASHPID RANDOM SECONDS " +
  "EPOCHSECONDS HISTCMD HOSTNAME HOSTTYPE UID EUID GROUPS FUNCNAME PIPESTATUS CDPATH GLOBIGNORE MAIL _rocup_carried1";
const SCRIPTS_NAMES = "file folder cache bin line name words setup first named depth program role version here chosen";

const ENVIRONMENTS = {
  "nothing of its own": { PATH: undefined },
  "names that are no shell's": {
    "INPUT_MY-NAME": 'it\'s\n a "${secret}" \\ # *',
    "db.host": "",
    "1st": "=",
    "-u": "PATH",
    "größe": "ü",
    "BASH_FUNC_read%%": "() { echo   hijacked; }",
    "BASH_FUNC_cd%%": "() { return 1; }",
  },
  "names that the shell or the script sets": {
    ...Object.fromEntries(`${SHELLS_NAMES} ${SCRIPTS_NAMES}`.split(" ").map((name) => [name, `my '${name}\n`])),
    SHLVL: "7",
    OPTIND: "3",
    LC_ALL: "POSIX",
    SHELLOPTS: "allexport:errexit:noglob:nounset:xtrace",
  },
};

for (const shell of SHELLS) {
  scenario(`under ${shell}, the compiler gets the very environment that roc did`, async (world) => {
    const starts = await prepare(world);
    const roc = rocUnder(world, shell);
    for (const [title, env] of Object.entries(ENVIRONMENTS)) {
      fs.rmSync(world.inCache(".rocup/launches"), { recursive: true, force: true });
      const direct = (await world.exec([world.inCache("compiler/roc")], { env })).stdout.split("\0").sort();
      for (const asks of [1, 0]) {
        const { stdout, stderr } = await world.exec(roc, { env });
        assert.deepEqual([stdout.split("\0").sort(), stderr, starts()], [direct, "", asks], title);
      }
    }
  }, needsShell(shell, "perl", "linux"));

  scenario(`under ${shell}, arguments that are not UTF-8 reach the compiler`, async (world) => {
    await prepare(world);
    const line = `exec "$@" -- "$(printf 'a\\377')" '' "'"`;
    const roc = rocUnder(world, shell);
    for (const _ of ["asking rocup", "remembering"]) {
      const { bytes } = await world.exec(["/bin/sh", "-c", line, "sh", ...roc]);
      assert.equal(bytes.toString("latin1"), "--\0a\xff\0\0'");
    }
  }, needsShell(shell, "perl"));

  scenario(`under ${shell}, rocup is asked in plain ASCII, with no TMPDIR that would stop it`, async (world) => {
    world.publish();
    const starts = await turnAutoOn(world);
    const guard = `case "$*" in *[!\\ -~[:space:]]* | *secret*) exit 101 ;; esac; [ -z "\${TMPDIR+set}" ] || exit 102`;
    const rocup = path.join(world.bin, "rocup");
    world.write(rocup, world.read(rocup).replace("\n", () => `\nLC_ALL=C; ${guard}\n`), 0o755);
    const roc = rocUnder(world, shell);
    for (const [at, TMPDIR] of ["", "relative", "/tmp/../tmp"].entries()) {
      const file = world.app({ roc: MID }, `caf\u00e9 ${at}/__hex:41.roc`);
      const line = `exec "$@" "$(printf 'a\\377')" -- secret`;
      const { stdout, all } = await world.exec(["/bin/sh", "-c", line, "sh", ...roc, file], { env: { TMPDIR } });
      assert.ok(stdout.startsWith(`stand-in ${MID}: [${file}] [a\ufffd]`) && starts() === 1, all);
      const seen = await world.exec([...roc, `+${MID}`, "sh", 'echo "${TMPDIR-unset}"'], { env: { TMPDIR } });
      assert.equal(seen.stdout, `${TMPDIR}\n`);
      starts();
    }
  }, needsShell(shell));
}

scenario("roc runs in a folder that has been deleted", async (world) => {
  world.publish();
  for (const line of [`install ${MID}`, "auto on"]) await world.ok(line);
  const { stdout } = await world.exec([
    "sh",
    "-c",
    'mkdir gone; cd gone; rmdir ../gone; exec "$0" version',
    `${world.bin}/roc`,
  ]);
  assert.match(stdout, new RegExp(MID));
});

scenario("a secret under a name that dash drops is on no command line", async (world) => {
  await prepare(world);
  const trace = path.join(world.base, "trace");
  const command = ["strace", "-f", "-s", "9999", "-e", "trace=execve", "-o", trace, ...rocUnder(world, "dash")];
  assert.match((await world.exec(command, { env: { "INPUT_MY-TOKEN": "hunter2" } })).stdout, /MY-TOKEN=hunter2/);
  assert.doesNotMatch(world.read(trace), /hunter2/);
}, needsShell("dash", "perl", "strace"));

scenario("the path of the home folder is data", async (world) => {
  world.home = path.join(world.base, "a=b 'c' $(touch pwned) \"d\"\\");
  world.bin = path.join(world.home, ".local/bin");
  world.env.HOME = world.home;
  world.env.ROCUP_CACHE_DIR = path.join(world.base, "`touch pwned` x=y");
  world.publish();
  await world.ok("install 0.1.0");
  const starts = await turnAutoOn(world);
  const unset = { env: { ROCUP_CACHE_DIR: undefined } };
  assert.deepEqual([await world.rocVersion(unset), await world.rocVersion(unset), starts()], ["0.1.0", "0.1.0", 1]);
  assert.deepEqual(fs.readdirSync(world.project), []);
}, { needs: ["sh"] });
