/** A trial of the user's own command changes the real files, so it has to get along with git and other rocup commands. */
import assert from "node:assert/strict";
import fs from "node:fs";
import { createContext } from "../../../src/core/cache/context.ts";
import { editProject } from "../../../src/core/edit/editor.ts";
import { makeEdits, planEdits } from "../../../src/core/edit/file_edits.ts";
import { rewriteUserFile } from "../../../src/system/host/files/atomic.ts";
import { publisher } from "../../support/graphs.ts";
import { injecting } from "../../support/mounts.ts";
import { commitOn } from "../../support/repositories.ts";
import { MID, NEW, OLD, ROCUP, scenario, until, walk } from "../../support/world.ts";

const GIT = "git -c user.name=test -c user.email=test@localhost";
const WITH_GIT = { needs: ["git"] };

/** A repository that pins MID. Its branch `upgrade` pins NEW, and adds `more` to the same file. */
async function repository(world, more = "") {
  world.publish();
  world.app({ roc: MID });
  await commitOn(world, "2026-08-22", ["."]);
  await shell(world, "git checkout -qb upgrade");
  world.write("main.roc", world.read("main.roc").replace(MID, NEW) + more);
  await shell(world, `${GIT} commit -qam upgrade && git checkout -q -`);
}

async function shell(world, line: string) {
  const { status, all } = await world.exec(["sh", "-c", line]);
  assert.equal(status, 0, all);
}

/** Runs an upgrade whose command does this while NEW is on trial. */
const duringTrial = (script: string) => ["upgrade", "--", "sh", "-c", `grep -q ${NEW} main.roc || exit 0; ${script}`];

const pinOf = (world) => /roc: "(.*)"/.exec(world.read("main.roc"))[1];

scenario("a trial says once, before its first edit, that it changes the project", async (world) => {
  world.publish();
  world.app({ roc: MID });
  const test = ["--", "sh", "-c", `grep -o 'nightly[^"]*' main.roc >&2; ! grep -q ${NEW} main.roc`];
  const { stderr } = await world.ok(["bisect", "--good", OLD, "--bad", NEW, ...test]);
  assert.deepEqual(stderr.match(/rocup changes main\.roc|^nightly\S+$/gm), ["rocup changes main.roc", NEW, MID]);
});

scenario("other commands in the project say that a trial is running, and those inside it do not", async (world) => {
  world.publish();
  world.app({ roc: MID });
  world.app({}, "../other/main.roc");
  const script = `${ROCUP.join(" ")} tree 2>../inside; touch ../waiting; until [ -e ../go ]; do sleep 0.02; done`;
  const { done } = world.begin(duringTrial(script));
  await until(() => fs.existsSync(`${world.base}/waiting`));
  const warns = async (line, cwd) =>
    /a trial is running in .*`rocup upgrade`/.test((await world.ok(line, { cwd })).stderr);
  const other = `${world.base}/other`;
  assert.deepEqual(
    [await warns("tree", world.project), await warns("tree ../project/main.roc", other), await warns("tree", other)],
    [true, true, false],
  );
  world.write("../go", "");
  await done;
  assert.deepEqual([world.read("../inside"), await warns("tree", world.project)], ["", false]);
});

scenario("gc during a trial keeps the compiler and the packages that the project really has", async (world) => {
  world.publish();
  await world.ok("install 0.1.0");
  const publish = publisher(world);
  const [kit] = ["1.0.0", "1.1.0"].map((tag) => publish("kit", tag));
  world.app({ roc: MID, kit });
  const rocup = ROCUP.join(" ");
  // The sync replaces gc's record of the project with the versions on trial.
  const script = `${rocup} sync && ${rocup} cache gc --max-size 0 && ls ${world.cache}/* >../kept`;
  await world.ok(duringTrial(script));
  for (const name of [MID.slice(-7), /\w{40,}/.exec(kit)[0]]) assert.ok(world.read("../kept").includes(name), name);
});

for (
  const [command, line] of Object.entries({
    upgrade: ["upgrade"],
    bisect: ["bisect", "--good", MID, "--bad", NEW],
    "pin --search": ["pin", "--search"],
  })
) {
  scenario(`${command} does not count a run during which git took the trial's pin away`, async (world) => {
    await repository(world);
    const script = `grep -q ${NEW} main.roc && ${GIT} stash -q; true`;
    await world.fails(
      [...line, "--", "sh", "-c", script],
      /main\.roc was changed meanwhile, so the result .* not count/,
    );
    assert.equal(pinOf(world), MID);
  }, { ...WITH_GIT, once: true });
}

const RECOVERIES = {
  "a merge of the same upgrade": ["", "git checkout -q . && git merge -q upgrade", NEW],
  "a merge with more changes, and a save": [
    "more = 1\n",
    "git checkout -q . && git merge -q upgrade && echo >>main.roc",
    NEW,
  ],
  "a merge that conflicts on another line": [
    "\n\n\ntheirs = 1\n",
    `git checkout -q . && echo ours = 1 >>main.roc && ${GIT} commit -qam ours && ! ${GIT} merge -q upgrade`,
    NEW,
  ],
  "the same upgrade from a stash": [
    "",
    `git checkout -q . && git show upgrade:main.roc >main.roc && ${GIT} stash -q && git stash pop -q`,
    NEW,
  ],
  "a save and other work with git": [
    "",
    `echo >>main.roc && touch other && git add other && ${GIT} commit -qm other`,
    MID,
  ],
  "a rebuild of git's index": ["", "git read-tree HEAD", MID],
  "a commit of the trial's pin": ["", `${GIT} commit -qam trial`, MID],
  "a save of the same bytes": ["", "cp main.roc ../saved && cp ../saved main.roc", MID],
};

for (const [what, [more, script, expected]] of Object.entries(RECOVERIES)) {
  scenario(`after a kill and ${what}, recovery ${expected === NEW ? "keeps" : "undoes"} the pin`, async (world) => {
    await repository(world, more);
    assert.equal((await world.run(duringTrial("kill -KILL $PPID"))).signal, "SIGKILL");
    await shell(world, script);
    const { stderr } = await world.ok("list");
    assert.equal(pinOf(world), expected);
    assert.match(
      stderr,
      expected === NEW ? new RegExp(`git has updated that file since\\n.*\\n.*${MID}`) : /restored 1 file/,
    );
    assert.doesNotMatch((await world.ok("list")).stderr, /warning/);
  }, WITH_GIT);
}

scenario("an uncommitted pin comes back, although git has the value on trial and the file was saved", async (world) => {
  await repository(world);
  world.app({ roc: NEW });
  const test = ["sh", "-c", `echo >>main.roc; ! grep -q ${NEW} main.roc`];
  await world.ok(["bisect", "--good", MID, "--bad", NEW, "--", ...test]);
  assert.equal(pinOf(world), NEW);
  await world.run(["bisect", "--good", MID, "--bad", NEW, "--", "sh", "-c", "echo >>main.roc; kill -KILL $PPID"]);
  await world.ok("list");
  assert.equal(pinOf(world), NEW);
}, WITH_GIT);

scenario("a save between planning an edit and writing it is kept", (world) => {
  const file = world.app({ roc: MID });
  const edits = () => planEdits([{ kind: "pin", file, from: pinOf(world), to: NEW }]);
  const [first, second] = [edits(), edits()];
  world.write("main.roc", `${world.read("main.roc")}saved = 1\n`);
  makeEdits(first);
  assert.deepEqual([pinOf(world), world.read("main.roc").endsWith("saved = 1\n")], [NEW, true]);

  world.app({ roc: OLD });
  assert.throws(() => makeEdits(second), /was changed meanwhile/);
  assert.equal(rewriteUserFile(file, Buffer.from("lost"), () => false), false);
  assert.deepEqual([pinOf(world), walk(world.project)], [OLD, ["main.roc"]]);
});

scenario(
  "a file that is changed back while the edit is being written gets the edit again",
  async (world) => {
    const files = ["a.roc", "b.roc"].map((name) => world.app({ roc: MID }, name));
    const context = createContext({ env: world.env, cwd: world.project });
    const changes = files.map((file) => ({ kind: "pin", file, from: MID, to: NEW }));
    // The files are written before the first `await`.
    const editing = editProject(context, { folder: world.project, command: "rocup pin" }, changes);
    assert.ok(world.read("a.roc").includes(NEW));
    world.app({ roc: MID }, "a.roc");
    await editing;
    assert.deepEqual(files.map((file) => world.read(file).includes(NEW)), [true, true]);
  },
);

scenario("a save while the new contents are being flushed is kept", async (world) => {
  world.publish();
  const file = world.app({ roc: MID });
  const { done } = world.begin(`pin ${NEW}`, injecting("fsync:delay_enter=100000"));
  const isStaged = (name) =>
    name !== "main.roc" && fs.statSync(`${world.project}/${name}`, { throwIfNoEntry: false })?.size;
  await until(() => walk(world.project).some(isStaged) || pinOf(world) === NEW);
  fs.appendFileSync(file, "saved = 1\n");
  assert.deepEqual([(await done).status, pinOf(world), world.read(file).endsWith("saved = 1\n")], [0, NEW, true]);
}, { needs: ["strace"] });

scenario("gc during a trial keeps a compiler that was pinned by hand since the last sync", async (world) => {
  world.publish();
  world.app({ roc: "0.1.0" });
  for (const line of ["sync", `install ${MID}`]) await world.ok(line);
  world.app({ roc: MID });
  await world.run([
    "bisect",
    "--good",
    OLD,
    "--bad",
    NEW,
    "--",
    "sh",
    "-c",
    `${ROCUP.join(" ")} cache gc --max-size 0; false`,
  ]);
  assert.ok((await world.installed()).includes(MID.slice(-7)));
});

scenario("a quiet command can write to /dev/stderr, and one that cannot start says so", async (world) => {
  world.publish();
  world.app({ roc: MID });
  await world.fails(["upgrade", "--", "sh", "-c", "echo reason >/dev/stderr; exit 126"], /^ {2}reason\n.*status 126/m);
  world.write("foreign", "\x7fELF\0\0\0\0\0\0\0\0", 0o755);
  await world.fails("upgrade -- ./foreign", /cannot run \.\/foreign/);
}, { needs: ["linux"] });

scenario("a quiet command's lines keep their order, and it gets a variable that a shell would drop", async (world) => {
  world.publish();
  world.app({ roc: MID });
  const script = "for n in 1 2 3; do echo out $n; echo err $n >&2; done; exit 1";
  await world.fails(["upgrade", "--", "sh", "-c", script], /out 1\s+err 1\s+out 2\s+err 2\s+out 3\s+err 3/);
  const awk = ["awk", 'BEGIN { print ENVIRON["A-B"]; exit 1 }'];
  await world.fails(["upgrade", "--", ...awk], /^ {2}kept$/m, { env: { "A-B": "kept" } });
}, { needs: ["awk"] });
