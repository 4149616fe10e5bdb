/** `upgrade --prove` and `pin --search` work in a scratch copy, so the user can go on working meanwhile. */
import assert from "node:assert/strict";
import fs from "node:fs";
import { publisher, releasesIn } from "../../support/graphs.ts";
import { judged, publishJudges } from "../../support/judging.ts";
import { privateMounts } from "../../support/mounts.ts";
import { commitOn } from "../../support/repositories.ts";
import { MID, NEW, OLD, scenario } from "../../support/world.ts";

/** Returns the entries of a root that uses `kit`, which has two newer releases. */
function start(world) {
  publishJudges(world, [NEW]);
  world.write(".roc-version", NEW);
  const publish = publisher(world);
  const [kit] = ["1.0.0", "1.1.0", "1.2.0"].map((tag) => publish("kit", tag));
  return { kit };
}

const hasRelease = (minor: number, file = "$file") => `grep -q 'download/1[.]${minor}' ${file}`;
const BREAKS = `! ${hasRelease(2)} || exit 1`;

scenario("git and an editor working beside a proof do not change its answer", async (world) => {
  const meddle = `(cd ${world.project}; git diff -U0 main.roc >>../diffs; git checkout -q .; echo x >>main.roc; ` +
    "echo broken >Helper.roc)";
  const check = `${meddle}; ${BREAKS}; ! grep -q broken Helper.roc || exit 1`;
  judged(world, "main.roc", { entries: start(world), check });
  world.write("main.roc", `${world.read("main.roc")}import Helper\n`);
  world.write("Helper.roc", "");
  await commitOn(world, "2026-08-22", ["."]);
  const { heldBack, unproved } = await world.json("upgrade --prove");
  assert.deepEqual([releasesIn(world), heldBack.map(({ to }) => to)], [["kit 1.1.0"], ["1.2.0"]]);
  assert.ok(world.read("main.roc").endsWith("import Helper\nx\n"));
  assert.doesNotMatch(world.read("../diffs"), /download/);
  assert.deepEqual(unproved, ["main.roc", "Helper.roc"].map((name) => `${world.project}/${name}`));
}, { needs: ["git"] });

scenario("nothing is written if the user changes an entry during the proof", async (world) => {
  const entries = start(world);
  judged(world, "a.roc", { entries });
  judged(world, "b.roc", { entries, check: `echo 'app [] {}' >${world.project}/b.roc` });
  await world.fails("upgrade --prove", /b\.roc was changed meanwhile[^]*nothing was upgraded/);
  assert.deepEqual([releasesIn(world, "a.roc"), world.read("b.roc")], [["kit 1.0.0"], "app [] {}\n"]);
});

scenario("a header that changed before it was copied is never proved in its old form", async (world) => {
  const entries = start(world);
  const original = world.read(judged(world, "main.roc", { entries, check: BREAKS }));
  // The entry is gone while the copy is made, and is back before rocup writes.
  const answer = world.server.intercept;
  world.server.intercept = (request, response) => {
    if (request.url.startsWith("/repos/acme/kit")) judged(world, "main.roc", { check: BREAKS });
    if (request.url.includes("/download/")) world.write("main.roc", original);
    return answer(request, response);
  };
  await world.fails("upgrade kit --prove", /main\.roc was changed meanwhile/);
  assert.equal(world.read("main.roc"), original);
});

scenario("--prove counts the tests that no root imports", async (world) => {
  judged(world, "main.roc", { entries: start(world) });
  const test = `! ${hasRelease(2, "${1#--main=}")} || exit 1`;
  world.write("tests/uses_kit.roc", `import kit.Words\nexpect 1 == 1\n# test: ${test}\n`);
  const { heldBack: [{ why }] } = await world.json("upgrade --prove");
  assert.deepEqual([why, releasesIn(world)], ["`roc test tests/uses_kit.roc` fails with it", ["kit 1.1.0"]]);
});

scenario("--prove counts the tests of a root outside the folder that uses the project by path", async (world) => {
  world.write("pkg/main.roc", `package [] { kit: "${start(world).kit}" }\n`);
  world.write("tests/main.roc", 'package [] { pkg: "../pkg/main.roc" }\n');
  world.write("tests/T.roc", `import pkg.A\nexpect 1 == 1\n# test: ! ${hasRelease(2, "main.roc")} || exit 1\n`);
  await world.ok("upgrade --prove", { cwd: `${world.project}/pkg` });
  assert.deepEqual(releasesIn(world, "pkg/main.roc"), ["kit 1.1.0"]);
});

scenario(
  "a file that is created during the proof, and a pin that changes, are reported as not proved",
  async (world) => {
    const check = `touch ${world.project}/New.roc; echo ${MID} >${world.project}/.roc-version`;
    judged(world, "main.roc", { entries: start(world), check });
    const { unproved } = await world.json("upgrade kit --prove");
    assert.deepEqual(unproved, [".roc-version", "New.roc"].map((name) => `${world.project}/${name}`));
  },
);

scenario("pin --search says so when a file changes during the search", async (world) => {
  publishJudges(world, [MID, NEW]);
  judged(world, "main.roc", { entries: { roc: MID }, check: `echo >>${world.project}/main.roc` });
  assert.match((await world.ok("pin --search")).stderr, /did not see the changes .* to main\.roc/);
});

scenario("a test that uses no package does not verify the upgrade of one", async (world) => {
  judged(world, "main.roc", { entries: start(world), check: "exit 1" });
  world.write("Alone.roc", "expect 1 == 1\n");
  assert.equal((await world.json("upgrade --prove")).proved, false);
});

scenario("--prove upgrades what .rocupignore lists, and does not run it or stop at its header", async (world) => {
  const entries = start(world);
  judged(world, "main.roc", { entries });
  judged(world, "fixtures/a.roc", { entries, check: BREAKS });
  world.write("fixtures/malformed.roc", "app [main!] { oops\n");
  world.write(".rocupignore", "fixtures/\n");
  for (const roc of ["bogus pin", "0.9.9"]) world.app({ ...entries, roc }, `fixtures/${roc}.roc`);
  world.app({ gone: "gone/main.roc" }, "fixtures/missing.roc");
  world.write("fixtures/old/.roc-version", "0.9.8");
  world.app({}, "fixtures/old/main.roc");
  const { stdout, stderr } = await world.ok("upgrade --prove --json");
  assert.doesNotMatch(stderr, /warning/);
  assert.match(stderr, /\.rocupignore leaves out 6 files/);
  const { heldBack, unproved } = JSON.parse(stdout);
  assert.deepEqual([heldBack, unproved, releasesIn(world, "fixtures/a.roc")], [[], [], ["kit 1.2.0"]]);
});

scenario("--prove shows the first error of a failure", async (world) => {
  const errors =
    "echo '── ● unused'; echo '── ✗ first'; echo cause; echo '── ✗ second'; echo 'Err(NoSpaceLeft)'; seq 50; exit 1";
  judged(world, "main.roc", { entries: start(world), check: `! ${hasRelease(2)} || { ${errors}; }` });
  assert.equal((await world.json("upgrade --prove")).heldBack[0].output, "── ✗ first\ncause");
});

scenario("pin --search tries compilers in a copy, and obeys .rocupignore", async (world) => {
  publishJudges(world, [OLD, MID, NEW]);
  const check = `grep -o 'nightly-[^"]*' ${world.project}/main.roc >>${world.base}/seen; [ $day = 20260821 ] || exit 1`;
  judged(world, "main.roc", { entries: { roc: NEW }, check: check.replace("nightly-", "[n]ightly-2") });
  judged(world, "fixtures/fails.roc", { check: "exit 1" });
  world.write("fixtures/malformed.roc", "app [main!] { oops\n");
  world.write(".rocupignore", "fixtures/\n");
  const { version, failing } = await world.json("pin --search");
  assert.deepEqual([version, failing, new Set(world.read("../seen").trim().split("\n"))], [MID, [], new Set([NEW])]);
});

scenario("a failure that reports a full disk blames no upgrade", async (world) => {
  judged(world, "main.roc", { entries: start(world), check: `! ${hasRelease(2)} || { echo NoSpaceLeft; exit 1; }` });
  await world.fails("upgrade --prove", /a disk was full, so its result does not count/);
  assert.deepEqual(releasesIn(world), ["kit 1.0.0"]);
});

scenario("a failure that reports a full disk stops pin --search", async (world) => {
  publishJudges(world, [MID, NEW]);
  judged(world, "main.roc", { check: `[ $version = ${MID} ] || { echo NoSpaceLeft; exit 1; }` });
  await world.fails("pin --search", /a disk was full/);
});

scenario("a disk that fills up during bisect is not the first bad compiler", async (world) => {
  world.publish();
  const temporary = `${world.base}/tmp`;
  fs.mkdirSync(temporary);
  const { under, shell } = await privateMounts(world);
  await shell(`mount -t tmpfs -o size=2m none ${temporary}`);
  const script = `roc version | grep -q ${OLD} || head -c 3000000 /dev/zero >$TMPDIR/big 2>/dev/null`;
  const line = ["bisect", "--good", OLD, "--bad", NEW, "--", "sh", "-c", script];
  await world.fails(line, /a disk was full[^]*\/tmp has no free space/, { under, env: { TMPDIR: temporary } });
}, { needs: ["mounts"] });
