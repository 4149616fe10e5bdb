import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { SAVED_FORMS } from "./support/saved_forms.ts";
import { dayOf, NIGHTLY_TAGS, TARGET } from "./support/server.ts";
import { STAND_IN } from "./support/stand_in.ts";
import { MID, NEW, OLD, ROCUP, scenario } from "./support/world.ts";

const chosen = async (world, args, options?) =>
  /stand-in (\S+):/.exec((await world.ok(["run", ...args], options)).stdout)[1];

scenario(
  "the project's compiler is the first of +VERSION, the variable, the file, the folders above, the active",
  async (world) => {
    world.publish();
    for (const tag of ["0.2.0", "0.3.0"]) world.server.release(tag);
    await world.ok("install 0.1.0");
    const deep = { cwd: path.dirname(world.write("a/b/Module.roc", "module []")) };
    assert.equal(await chosen(world, ["check"], deep), "0.1.0");
    world.write(".roc-version", OLD);
    assert.equal(await chosen(world, ["check"], deep), OLD);
    world.app({ roc: MID });
    assert.equal(await chosen(world, ["check"], deep), MID);
    world.write("a/.roc-version", NEW);
    world.app({}, "a/main.roc");
    assert.equal(await chosen(world, ["check"], deep), NEW);
    assert.equal(await chosen(world, ["check", "a/b/Module.roc", "main.roc"]), NEW);
    world.app({ roc: "0.2.0" }, "a/b/app.roc");
    assert.equal(await chosen(world, ["app.roc"], deep), "0.2.0");
    const env = { ROCUP_VERSION: "0.3.0" };
    assert.equal(await chosen(world, ["app.roc"], { ...deep, env }), "0.3.0");
    assert.equal(await chosen(world, ["+nightly", "app.roc"], { ...deep, env }), NEW);

    // Installed pins cost no request, and none of this moved the active compiler.
    world.server.take();
    assert.equal((await world.ok("run check")).stderr, "");
    assert.deepEqual(world.server.take(), []);
    assert.equal(await world.rocVersion(), "0.1.0");
    assert.deepEqual((await world.json("cache gc --max-age 0s")).removed.map(({ name }) => name), ["0.3.0"]);
  },
);

scenario("install and use take the project's pin, and current explains the choice", async (world) => {
  world.publish();
  await world.fails("use", /no project here pins one/);
  await world.ok("install");
  const main = world.app({ roc: MID });
  assert.match(
    (await world.ok("current")).all,
    new RegExp(`^0\\.1\\.0 \\(the active.*\nnote: ${MID} is pinned by ${main}:2`),
  );
  await world.ok("auto on");
  await world.fails("current", new RegExp(`is not installed\nhint: rocup install ${MID}`));
  await world.ok("install");
  assert.equal((await world.json("current")).reason, `pinned by ${main}:2`);
  assert.equal((await world.json("current", { env: { ROCUP_VERSION: "stable" } })).reason, "set by ROCUP_VERSION");
  assert.equal(await world.rocVersion(), MID);
  assert.equal(await world.rocVersion({ cwd: world.home }), "0.1.0");

  await world.ok("auto off");
  assert.equal(fs.readlinkSync(path.join(world.bin, "roc")), world.inCache("compiler/roc"));
  await world.ok("use");
  assert.equal(await world.rocVersion({ cwd: world.home }), MID);
});

scenario("a bad pin names its file and line, and never falls back", async (world) => {
  world.publish();
  await world.ok("install nightly");
  world.write("build/lib/version", "dev\n");
  const build = world.write("build/roc", STAND_IN, 0o755);
  await world.ok(`link dev ${build}`);
  for (const pin of ["dev", build, "../build/roc", "latest", "0.9.0", ""]) {
    world.app({ roc: pin });
    assert.equal((await world.fails("run version", /main\.roc:2/)).stdout, "");
  }
  world.write("main.roc", "app [] {\n\n roc: 1 }");
  await world.fails("run version", /main\.roc:3: `roc:` needs a version in quotes/);
  assert.equal(await chosen(world, ["+dev"]), "dev");

  // A mistake elsewhere is the compiler's to report.
  world.write("main.roc", 'app [main! { pf platform "x", roc: "0.1.0" }');
  assert.equal(await chosen(world, ["check"]), "0.1.0");

  fs.rmSync(path.join(world.project, "main.roc"));
  for (const [text, line] of [["# none\n", 1], ["0.1.0\n0.2.0\n", 2], ["\ndev\n", 2]]) {
    world.write(".roc-version", text);
    await world.fails("run version", new RegExp(`\\.roc-version:${line}`));
  }
  world.write(".roc-version", MID);
  await world.fails("--offline run version", new RegExp(`offline\nhint: rocup install ${MID}`));
  await world.fails("run version", /auto-install is off/, { env: { ROCUP_AUTO_INSTALL: "false" } });
  await world.fails("run version", /ROCUP_VERSION: `a\/b` is not a version/, { env: { ROCUP_VERSION: "a/b" } });
});

scenario(".roc-version reads the same however it was saved", async (world) => {
  world.publish();
  await world.ok(`install 0.1.0 ${OLD}`);
  const spellings = [
    OLD.toUpperCase(),
    `Roc compiler version ${OLD}`,
    "Roc compiler version release-fast-123c5d7a",
    `"${OLD}" `,
  ];
  for (const [index, [name, save]] of Object.entries(SAVED_FORMS).entries()) {
    world.write(".roc-version", save(`# café\n\n  ${spellings[index % spellings.length]} # why\n\n`));
    assert.equal(await chosen(world, []), OLD, name);
  }
});

for (const mode of ["run", "auto mode"]) {
  const prepare = async (world): Promise<string[]> => {
    world.publish();
    await world.ok("install nightly 0.1.0");
    world.write(".roc-version", "0.1.0");
    if (mode === "run") return [...ROCUP, "run"];
    await world.ok("auto on");
    return [path.join(world.bin, "roc")];
  };

  scenario(`${mode} passes arguments, stdin, exit status and signals through`, async (world) => {
    const roc = await prepare(world);
    const args = ["--help", "", "--json", "--", "--version", "a b", "$HOME", "ü", "+x"];
    const echoed = await world.exec([...roc, ...args]);
    assert.equal(echoed.all, `stand-in 0.1.0:${args.map((arg) => ` [${arg}]`).join("")}\n`);
    assert.equal((await world.exec([...roc, "sh", "cat"], { stdin: "typed" })).stdout, "typed");
    assert.equal((await world.exec([...roc, "sh", "exit 42"])).status, 42);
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
  fs.rmSync(path.join(world.project, "build/roc"));
  await world.fails("run version", /linked build dev is gone/);
});

scenario("rocup's executable, started as roc, is the project's compiler", async (world) => {
  world.publish();
  world.write(".roc-version", "0.1.0");
  fs.symlinkSync(ROCUP[0], path.join(world.base, "roc"));
  assert.equal((await world.exec([path.join(world.base, "roc"), "list"])).stdout, "stand-in 0.1.0: [list]\n");
}, { needs: ["executable"] });

scenario("pin adds or replaces the entry in each form of header", async (world) => {
  world.publish();
  await world.ok("install 0.1.0");
  const cases = [
    ['app [main!] { pf: platform "P"@ }\n', ', roc: "0.1.0"'],
    ["package [] {@}", ' roc: "0.1.0" '],
    ['app [] {\n\tpf: platform "P", # why@\n}\n', '\n\troc: "0.1.0",'],
    ['platform "p" requires {} { a : B } exposes [] packages { a: "A",@ } provides {}', ' roc: "0.1.0",'],
  ];
  for (const [template, added] of cases) {
    world.write("main.roc", template.replace("@", ""));
    await world.ok("pin 0.1.0");
    assert.equal(world.read("main.roc"), template.replace("@", added));
  }
  // Written as upstream spells it, with a .roc-version beside it kept in step.
  world.server.release("nightly-2026-August-05-24f0b47");
  world.write(".roc-version", "# ours\r\n0.1.0\r\n");
  await world.ok("pin nightly-2026-08-05-24f0b47");
  assert.match(world.read("main.roc"), /"A", roc: "nightly-2026-August-05-24f0b47", }/);
  assert.equal(world.read(".roc-version"), "# ours\r\nnightly-2026-August-05-24f0b47\r\n");
});

scenario("pin keeps a file's encoding, line ends, mode and symlink", async (world) => {
  world.publish();
  const header = (pin) => `# café\napp [main!] {\n    pf: platform "P",\n${pin}}\n# naïve\n`;
  fs.symlinkSync("real.roc", path.join(world.project, "main.roc"));
  for (const [name, save] of Object.entries(SAVED_FORMS)) {
    const real = world.write("real.roc", save(header("")), 0o750);
    await world.ok("pin stable");
    assert.deepEqual(fs.readFileSync(real), save(header('    roc: "0.1.0",\n')), name);
    assert.equal(fs.statSync(real).mode & 0o777, 0o750);
  }
});

scenario("a compiler or a header too old for the entry gets .roc-version", async (world) => {
  world.publish();
  world.write("main.roc", 'app [] { pf: platform "P", roc: "0.1.0" }');
  assert.match((await world.ok("pin 2026-07-31")).stderr, /too old to read a pin/);
  assert.deepEqual([world.read("main.roc"), world.read(".roc-version")], ['app [] { pf: platform "P" }', `${OLD}\n`]);

  const oldForm = 'app "x" packages { pf: "P" } provides [main] to pf';
  world.write("old/app.roc", oldForm);
  await world.ok("pin nightly old/app.roc");
  assert.deepEqual([world.read("old/app.roc"), world.read("old/.roc-version")], [oldForm, `${NEW}\n`]);

  world.write("main.roc", "app [] {\n oops }");
  await world.fails("pin 0.1.0", /main\.roc:2: the header is malformed/);
  await world.fails("pin 0.1.0 absent.roc", /does not exist/);
  await world.fails("pin 0.9.0 old", /no such compiler/);
  assert.equal(world.read("old/.roc-version"), `${NEW}\n`);
});

scenario("pin updates the .roc-version that governs a folder, and warns of headers that overrule it", async (world) => {
  world.publish();
  world.write(".roc-version", "0.1.0\n");
  await world.ok("pin nightly", { cwd: path.dirname(world.write("src/Module.roc", "module []")) });
  assert.equal(world.read(".roc-version"), `${NEW}\n`);
  for (const name of ["a.roc", "b.roc"]) world.app({ roc: "0.1.0" }, name);
  assert.match((await world.ok("pin nightly")).stderr, /a\.roc:2 pins 0\.1\.0[^]*b\.roc:2 pins/);
});

/** Fails from this day on, and skips the tags that match. */
function regression(world, firstBadDay: string, skip = /^$/): string[] {
  const tags = (keep) => NIGHTLY_TAGS.filter(keep).join("\n");
  world.write("good.txt", tags((tag) => dayOf(tag) < firstBadDay));
  world.write("skip.txt", tags((tag) => skip.test(tag)) || "none");
  return ["--", "sh", "-c", "roc version | grep -qFf skip.txt && exit 125; roc version | grep -Ff good.txt"];
}

scenario("bisect finds a planted regression among 290 nightlies with at most 11 downloads", async (world) => {
  for (const tag of [...NIGHTLY_TAGS, "0.1.0"]) world.server.release(tag, { targets: [TARGET] });
  await world.ok("install 0.1.0");
  world.app({ roc: "0.1.0" });
  world.server.take();
  const oldest = NIGHTLY_TAGS.map(dayOf).sort()[0];
  const { stdout, stderr } = await world.ok([
    "bisect",
    "--good",
    oldest,
    "--bad",
    "nightly",
    ...regression(world, "2026-08-12"),
  ]);
  assert.equal(
    stdout,
    "last good  nightly-2026-08-11-56acb9b\nfirst bad  nightly-2026-08-12-606470f\n" +
      "changes    https://github.com/roc-lang/roc/compare/56acb9b...606470f\n",
  );
  assert.match(stderr, /warning: nightlies before 2026-08-02 cannot read the pin at .*main\.roc:2/);
  assert.match(stderr, /nightlies left, about 8 steps/);
  assert.ok(world.server.take(/^\/signed/).length <= 11);
  assert.equal(await world.rocVersion(), "0.1.0");
});

scenario("bisect checks both ends first, and reports what it had to skip", async (world) => {
  for (const tag of NIGHTLY_TAGS.filter((tag) => dayOf(tag) >= "2026-08-15")) world.server.release(tag);
  const ends = ["bisect", "--good", "2026-08-15", "--bad", "db56022"];
  await world.fails([...ends, "--", "false"], /fails with nightly-2026-08-15\S+ which was given as --good/);
  await world.fails([...ends, "--", "true"], /succeeds with nightly-2026-08-22\S+ which was given as --bad/);
  await world.fails([...ends, "--", "no-such-program"], /cannot be started/);
  await world.fails("bisect --good db56022 --bad 2026-08-15 -- true", /must be an older commit/);
  await world.fails("bisect --good 0.1.0 --bad nightly -- true", /0\.1\.0 is not a nightly/);
  await world.fails("bisect -- true", /--good and --bad/, { status: 2 });

  // A command that turns the signal into an ordinary failure must not be taken for a bad nightly.
  const stubborn =
    'trap "exit 2" TERM; roc version | grep -q 08-15 && exit; echo waiting; while :; do sleep 0.05; done';
  const running = world.begin([...ends, "--", "sh", "-c", stubborn]);
  await running.saw(/waiting/);
  process.kill(running.child.pid, "SIGTERM");
  assert.match((await running.done).stderr, /waiting\nerror: cannot bisect: it was interrupted/);

  const found = await world.json([...ends, ...regression(world, "2026-08-19", /08-19/)]);
  assert.deepEqual([found.lastGood, ...found.skipped, found.firstBad].map(dayOf), [
    "2026-08-18",
    "2026-08-19",
    "2026-08-20",
  ]);
  assert.ok((await world.json("list")).every(({ active }) => !active));
});
