import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { commitOn, flakeLock } from "../../../support/repositories.ts";
import { MID, NEW, OLD, scenario } from "../../../support/world.ts";

const GIT = { needs: ["git"] };

/** Publishes compilers of every age, and writes examples with packages of these formats. */
function unpinned(world, ...formats: string[]) {
  for (const tag of [OLD, MID, NEW]) world.server.release(tag);
  const days = { "alpha3-rolling": "2025-02-26", "alpha4-rolling": "2025-08-26", "0.1.0": "2026-10-01" };
  for (const [tag, day] of Object.entries(days)) world.server.release(tag, { publishedAt: `${day}T00:00:00Z` });
  world.write("package/main.roc", "package [] {}");
  formats.forEach((format, n) => world.app({ pf: world.server.package(`P${n}`, {}, format).url }, `examples/${n}.roc`));
}

async function chosen(world, version: string, reason: RegExp) {
  const [own] = (await world.json("sync")).compilers;
  assert.equal(own.version, version);
  assert.match(own.reason, reason);
}

const workflow = (world, text) => world.write(".github/workflows/ci.yml", text);

scenario("the commonest pin of the other files comes first", async (world) => {
  unpinned(world, "tar.zst");
  flakeLock(world, "123c5d7", "2026-07-31");
  for (const [name, roc] of [["a", NEW], ["b", MID], ["c", MID]]) world.app({ roc }, `tests/${name}.roc`);
  await chosen(world, MID, /pinned by .*b\.roc:2 and 1 other file/);
});

scenario("mostly .tar.br packages mean an alpha, even with a current compiler active", async (world) => {
  unpinned(world, "tar.br", "tar.br", "tar.zst");
  await world.ok("install nightly");
  await chosen(world, "alpha4", /packages are for the old compiler/);
});

scenario("a stray .tar.br does not, even with an alpha active", async (world) => {
  unpinned(world, "tar.br", "tar.zst", "tar.zst");
  await world.ok("install alpha4");
  await chosen(world, "0.1.0", /the stable release/);
});

scenario("Roc's commit in flake.lock names its nightly, ahead of a workflow", async (world) => {
  unpinned(world, "tar.zst");
  flakeLock(world, "90da19f", "2026-08-20");
  workflow(world, `nightly-tag: ${NEW}`);
  await chosen(world, MID, /flake\.lock, 90da19f/);
});

scenario("a commit that is no nightly's stands for its day", async (world) => {
  unpinned(world, "tar.zst");
  flakeLock(world, "abcdef0", "2026-08-10");
  await chosen(world, OLD, /abcdef0 of 2026-08-10/);
});

scenario("a day before the nightlies began means the alpha of that time", async (world) => {
  unpinned(world);
  flakeLock(world, "abcdef0", "2025-04-08");
  await chosen(world, "alpha3", /flake\.lock/);
});

scenario("a flake that follows a release's tag means that release", async (world) => {
  unpinned(world, "tar.zst");
  flakeLock(world, "abcdef0", "2026-09-30", { ref: "0.1.0" });
  await chosen(world, "0.1.0", /flake\.lock/);
});

scenario("a flake.lock left from the old compiler is passed over", async (world) => {
  unpinned(world, "tar.zst");
  flakeLock(world, "abcdef0", "2025-01-28");
  workflow(world, `nightly-tag: "${MID}"`);
  assert.match((await world.ok("sync")).stderr, /Passing over Roc's commit.*packages are for the current compiler/);
  await chosen(world, MID, /ci\.yml:1/);
});

scenario("a workflow's comments, examples and other tools' versions are no evidence", async (world) => {
  unpinned(world, "tar.zst");
  const lines = [
    `# was ${OLD}`,
    `description: for example ${OLD}`,
    `  such as \`${OLD}\``,
    "- uses: a/setup-zig@v2",
    "  version: 0.1.0",
  ];
  workflow(world, lines.join("\n"));
  await chosen(world, "0.1.0", /the stable release/);
  workflow(world, [...lines, "- uses: roc-lang/setup-roc@main", "  with: { version: 0.1.0 }"].join("\n"));
  await chosen(world, "0.1.0", /ci\.yml:7/);
});

scenario("the day of the last commit means the numbered release of that time", async (world) => {
  unpinned(world, "tar.zst");
  world.server.release("0.2.0", { publishedAt: "2026-12-01T00:00:00Z" });
  await commitOn(world, "2026-11-15");
  await chosen(world, "0.1.0", /last commit, 2026-11-15/);
}, GIT);

scenario("it means that day's nightly if there was no release yet", async (world) => {
  unpinned(world, "tar.zst");
  await commitOn(world, "2026-08-21");
  await chosen(world, MID, /last commit/);
}, GIT);

scenario("it means that day's nightly if the workflows follow nightlies", async (world) => {
  unpinned(world, "tar.zst");
  workflow(world, "- uses: roc-lang/setup-roc@main\n  with:\n    version: nightly-new-compiler");
  await commitOn(world, "2026-11-15");
  await chosen(world, NEW, /last commit/);
}, GIT);

scenario("reading the last commit runs nothing that the repository controls", async (world) => {
  unpinned(world, "tar.zst");
  await commitOn(world, "2026-08-21");
  const trap = world.write("git", `#!/bin/sh\ntouch ${world.base}/ran\n`, 0o755);
  const settings = `[core]\nfsmonitor = ${trap}\npager = ${trap}\nsshCommand = ${trap}\nrepositoryformatversion = 1\n` +
    `[log]\nshowSignature = true\n[gpg]\nprogram = ${trap}\n[extensions]\npartialClone = origin\n` +
    `[remote "origin"]\nurl = ${world.project}\npromisor = true\nuploadpack = ${trap}\n`;
  fs.appendFileSync(path.join(world.project, ".git/config"), settings);
  const env = { PATH: `.:${world.project}:${world.env.PATH}` };
  assert.equal((await world.json("sync", { env })).compilers[0].version, MID);
  // A commit that is missing makes git itself fetch it, through the repository's command.
  world.write(".git/HEAD", "1".repeat(40));
  await world.ok("sync", { env });
  assert.ok(!fs.existsSync(`${world.base}/ran`));
}, GIT);

scenario("with no evidence it is the active compiler", async (world) => {
  unpinned(world, "tar.zst");
  await world.ok(`install ${MID}`);
  await chosen(world, MID, /the active compiler/);
});

scenario("evidence leaves roc as it is, until a bare pin writes it down", async (world) => {
  unpinned(world, "tar.zst");
  flakeLock(world, "90da19f", "2026-08-21");
  for (const line of ["install 0.1.0", "auto on", "sync"]) await world.ok(line);
  assert.equal(await world.rocVersion(), "0.1.0");
  await world.ok("pin");
  assert.deepEqual([world.read(".roc-version"), await world.rocVersion()], [`${MID}\n`, MID]);
});

scenario("a choice from evidence takes no second request, and gc keeps it until a pin takes over", async (world) => {
  unpinned(world, "tar.zst");
  flakeLock(world, "abcdef0", "2026-08-10");
  world.write("flake.nix", 'roc.url = "github:roc-lang/roc/abcdef0";');
  for (const line of ["install 0.1.0", "sync"]) await world.ok(line);
  world.server.take();
  await chosen(world, OLD, /flake/);
  assert.deepEqual([world.server.take(), (await world.json("cache gc --max-age 0s")).removed], [[], []]);
  await world.ok("pin 0.1.0");
  assert.deepEqual((await world.json("cache gc --max-age 0s")).removed.map(({ name }) => name), ["123c5d7"]);
});

scenario("new evidence makes a new choice", async (world) => {
  unpinned(world, "tar.zst");
  flakeLock(world, "123c5d7", "2026-07-31");
  await world.ok("sync");
  flakeLock(world, "db56022", "2026-08-22");
  await chosen(world, NEW, /flake/);
});

scenario("offline with rocup's records lost, the evidence still finds what is installed", async (world) => {
  unpinned(world, "tar.zst");
  flakeLock(world, "abcdef0", "2026-08-10");
  for (const line of ["install 0.1.0", "sync"]) await world.ok(line);
  fs.rmSync(world.inCache(".rocup"), { recursive: true });
  assert.equal((await world.json("sync --offline")).compilers[0].version, OLD);
});

scenario("a mirror of an unpinned project is enough to sync it", async (world) => {
  unpinned(world, "tar.zst");
  flakeLock(world, "abcdef0", "2026-08-10");
  await world.ok("mirror ../mirror");
  world.server.stop();
  const { compilers, packages } = await world.json("sync", { env: { ROCUP_MIRROR: "../mirror" } });
  assert.deepEqual([compilers[0].version, packages.length], [OLD, 1]);
});

scenario(
  "a flake's own Roc comes before a newer one that an input brings, with a byte order mark too",
  async (world) => {
    unpinned(world);
    const node = (tag) => ({
      locked: { owner: "roc-lang", repo: "roc", rev: tag.slice(-7), lastModified: Date.parse(tag.slice(8, 18)) / 1000 },
    });
    const nodes = { roc: node(NEW), roc_2: node(MID), root: { inputs: { roc: "roc_2" } } };
    world.write("flake.lock", `\ufeff${JSON.stringify({ root: "root", nodes })}`);
    await chosen(world, MID, /flake\.lock/);
  },
);

for (
  const [text, version] of [
    [`- run: get \${ROC:-${MID}}`, MID],
    ["- with:\n    version: 0.1.0\n  uses: roc-lang/setup-roc@v1", "0.1.0"],
    ["- run: rocup install 0.1.0", "0.1.0"],
  ]
) {
  scenario(`a workflow names its compiler in ${JSON.stringify(text)}`, async (world) => {
    unpinned(world);
    workflow(world, text);
    await chosen(world, version, /the tag in/);
  });
}

const certainty = async (world, options?) => (await world.json("sync", options)).compilers[0].certainty;

scenario("each choice says how certain it is, and what would settle it", async (world) => {
  unpinned(world, "tar.zst");
  assert.equal(await certainty(world), "guessed");
  assert.match((await world.ok("sync")).stderr, /is a guess.*rocup pin --search\n/);
  flakeLock(world, "abcdef0", "2026-08-10");
  assert.equal(await certainty(world), "guessed");
  workflow(world, `nightly-tag: ${MID}`);
  assert.match((await world.ok("sync")).stderr, new RegExp(`${MID} is named there, but not pinned.*rocup pin\n`));
  assert.equal(await certainty(world), "named");
  const [own] = (await world.json("sync", { env: { ROCUP_VERSION: NEW } })).compilers;
  assert.deepEqual([own.version, own.certainty], [NEW, "pinned"]);
  await world.ok("pin");
  assert.equal(await certainty(world), "pinned");
});

scenario("Roc files from before 2025 are unlikely to build, whatever was committed since", async (world) => {
  unpinned(world, "tar.br");
  await commitOn(world, "2023-05-01", ["."]);
  world.write("README.md", "Archived");
  await commitOn(world, "2026-08-21", ["."]);
  assert.equal(await certainty(world), "unlikely");
  assert.match((await world.ok("sync")).stderr, /warning: alpha3 is unlikely.*\n.*before 2025.*\nhint: no published/);
  world.write("late.roc", "module []");
  await commitOn(world, "2024-12-10", ["."]);
  assert.match((await world.ok("sync")).stderr, /hint: alpha1 may build.*--no-verify/);
}, GIT);

scenario("with no history, their syntax says so", async (world) => {
  unpinned(world, "tar.br");
  const write = (text) => ["A", "B"].forEach((name) => world.write(`package/${name}.roc`, `module [f]\n\n${text}\n`));
  write("f = \\n -> Num.toStr n");
  assert.equal(await certainty(world), "unlikely");
  write("f = |n| Num.to_str(n)");
  assert.equal(await certainty(world), "guessed");
});

scenario("what this machine did before does not choose among the alphas", async (world) => {
  unpinned(world, "tar.br");
  await world.ok("install alpha3");
  await commitOn(world, "2025-12-10");
  await chosen(world, "alpha4", /the last alpha/);
}, GIT);

scenario("roots with only paths outvote a stray .tar.br", async (world) => {
  unpinned(world, "tar.br");
  world.write("platform/main.roc", 'platform ""\n\trequires {}\n\texposes []\n\tpackages {}\n\ttargets: {}\n');
  for (const name of "abc") world.app({ pf: "../platform/main.roc" }, `tests/${name}.roc`);
  await chosen(world, "0.1.0", /the stable release/);
});

scenario("a package with no dependencies is told by its modules", async (world) => {
  unpinned(world);
  world.write("package/Old.roc", "module [f]\n\nf = |x|\n    when x is\n        A -> 1\n");
  await chosen(world, "alpha4", /its files are for the old compiler/);
  world.write("package/Old.roc", "module [f]\n\n# when it is\nf = |x| match x {\n\tA => 1\n}\n");
  await chosen(world, "0.1.0", /the stable release/);
});

const BUILD_FILES = {
  "mise.toml": `[tools]\nzig = "0.1.0"\n"github:roc-lang/nightlies" = "${MID}"\n`,
  ".config/mise.toml": `"github:roc-lang/nightlies" = { version = "${MID}" }`,
  "Dockerfile":
    `ADD https://github.com/roc-lang/nightlies/releases/download/${MID}/roc_nightly-linux_x86_64-2026-08-21-90da19f.tar.gz /`,
  "build.zig.zon": `.url = "git+https://github.com/roc-lang/roc#${"90da19f".padEnd(40, "0")}",`,
  "flake.nix": `roc = roc-overlay.packages.\${system}."${MID}";`,
  ".config/mise/config.toml":
    '"github:roc-lang/nightlies" = { version = "2026-08-21-90da19f", version_prefix = "nightly-" }',
  "nix/roc.nix":
    'fetchFromGitHub {\n  owner = "roc-lang";\n  repo = "roc";\n  rev = "90da19f";\n}\n\nother = { rev = "123c5d7"; }',
  ".github/scripts/get.sh": "git clone https://github.com/roc-lang/roc.git\ncd roc\ngit checkout 90da19f\n",
  "ci/ROC_COMMIT": "90da19f\n",
  "scripts/setup.sh": `# was ${OLD}\necho "Example: setup.sh ${OLD}"\nROC_REV=90da19f\n`,
};

for (const [name, text] of Object.entries(BUILD_FILES)) {
  scenario(`${name} names the compiler`, async (world) => {
    unpinned(world, "tar.zst");
    world.write("README.md", `Once built with ${OLD}`);
    world.write(name, text);
    await chosen(world, MID, new RegExp(` in .*${name}:\\d`));
    assert.equal(await certainty(world), "named");
  });
}

scenario("a commit gets the newest nightly that existed at its hour", async (world) => {
  unpinned(world, "tar.zst");
  world.server.release("nightly-2026-08-23-abcdef1", { publishedAt: "2026-08-23T10:00:00Z" });
  await commitOn(world, "2026-08-23T02:00:00Z");
  await chosen(world, NEW, /last commit/);
  await commitOn(world, "2026-08-23T04:00:00-07:00");
  await chosen(world, "nightly-2026-08-23-abcdef1", /last commit/);
}, GIT);

scenario("a commit that has no nightly is placed by its date", async (world) => {
  unpinned(world, "tar.zst");
  world.server.intercept = ({ url }, response) =>
    url === "/repos/roc-lang/roc/commits/db5ffff" &&
    response.end(JSON.stringify({ commit: { committer: { date: "2026-08-02T00:00:00Z" } } }));
  world.write("build.zig.zon", "roc-lang/roc#db5ffff");
  await chosen(world, OLD, /build\.zig\.zon/);
  assert.equal(await certainty(world), "guessed");
  world.write(".roc-version", "db5ffff");
  await world.fails("sync", new RegExp(`is of 2026-08-02[^]*the nearest are ${OLD}, ${MID}, ${NEW}`));
  assert.doesNotMatch((await world.fails("install db5eeee", /no such compiler/)).stderr, /nearest/);
});

scenario("a named alpha that has no checksum is passed over", async (world) => {
  unpinned(world, "tar.br");
  world.server.release("0.0.0-alpha2-rolling", { digest: null, publishedAt: "2025-01-29T00:00:00Z" });
  world.write("bin/install-roc", "get 0.0.0-alpha2-rolling");
  await commitOn(world, "2025-02-10");
  assert.match((await world.ok("sync")).stderr, /Passing over .*alpha2-rolling has no published checksum/);
  await chosen(world, "alpha3", /last commit/);
}, GIT);

scenario("neither a type named Task nor a lock file from 2024 makes later code old", async (world) => {
  unpinned(world);
  world.write(
    "package/Todo.roc",
    "module [Task]\n\nTask : { n : U8 }\n\nshow : Task -> Str\nshow = |task| Num.to_str(task.n)\n",
  );
  flakeLock(world, "abcdef0", "2024-05-01");
  await commitOn(world, "2025-12-01", ["."]);
  await chosen(world, "alpha4", /the last alpha/);
  assert.equal(await certainty(world), "guessed");
}, GIT);
