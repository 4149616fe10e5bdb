/** The other files that repeat a pin or an address, and pins that are the user's to change. */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { packageRepository, snapshot } from "../../support/repositories.ts";
import { SAVED_FORMS } from "../../support/saved_forms.ts";
import { MID, NEW, scenario } from "../../support/world.ts";

const asset = (tag) =>
  `https://github.com/roc-lang/nightlies/releases/download/${tag}/roc_nightly-linux_x86_64-${tag.slice(8)}.tar.gz`;

const MOVING = {
  "README.md": (tag, url) => `Needs \`${tag}\`, café.\n\n    json: "${url}"\n`,
  ".github/workflows/changelog.yml": (tag) =>
    `steps:\n  - uses: roc-lang/setup-roc@${"a".repeat(40)}\n    with:\n      nightly-tag: ${tag}\n`,
  "mise.toml": (tag) => `[tools]\n"github:roc-lang/nightlies" = "${tag}"\n`,
  "ci/install": (tag) => `curl -O ${asset(tag)}\n`,
  "history/Lib.roc": (_, url) => `## Use ${url}\nLib := []\n`,
};
const SPARED = {
  "CHANGELOG.md": `Moved to ${MID}\n`,
  "docs/releases/1.0.md": MID,
  "vendor/other/README.md": MID,
  "ci/get": `TAG=${MID}\n\n\n\n\nSHA256=${"0".repeat(64)}\n`,
  "mise.lock": `version = "${MID}"\n`,
  "Dockerfile": `ADD ${asset(MID)} /\nRUN echo "${"0".repeat(64)} roc.tar.gz" | sha256sum -c\n`,
};

function behind(world) {
  world.publish();
  const { release } = packageRepository(world, "acme/json");
  const [old, next] = ["1.0.0", "1.1.0"].map((tag) => release(tag));
  world.app({ json: old, roc: MID });
  for (const [name, text] of Object.entries(MOVING)) world.write(name, text(MID, old));
  for (const [name, text] of Object.entries(SPARED)) world.write(name, text);
  for (const name of ["ignored/notes", "node_modules/a/notes", ".git/notes"]) world.write(name, MID);
  world.write(".gitignore", "ignored\n");
  world.write("binary", `abc\0${MID}`);
  return { old, next };
}

const filesOf = (world, mentions) =>
  [...new Set(mentions.map(({ file }) => path.relative(world.project, file)))].sort();
const assertMoving = (world, tag, url) =>
  Object.entries(MOVING).forEach(([name, text]) => assert.equal(world.read(name), text(tag, url)));

scenario("upgrade lists the other files that hold what it replaced, and leaves them", async (world) => {
  const { old } = behind(world);
  assert.match(
    (await world.ok("upgrade --dry-run")).stdout,
    /12 lines in other files[^]*changelog\.yml:4\n[^]*--everywhere/,
  );
  assert.deepEqual(
    filesOf(world, (await world.json("upgrade")).mentions),
    Object.keys({ ...MOVING, ...SPARED }).sort(),
  );
  assertMoving(world, MID, old);
  assert.match(
    (await world.ok("pin --check")).stderr,
    new RegExp(`changelog.yml:4 names ${MID}, but the project pins ${NEW}`),
  );
});

scenario("--everywhere moves them, but for changelogs, lock files and addresses with a checksum", async (world) => {
  const { old, next } = behind(world);
  const saved = Object.values(SAVED_FORMS).map((
    save,
    n,
  ) => [world.write(`saved/${n}.md`, save(MOVING["README.md"](MID, old))), save]);
  const { mentions } = await world.json("upgrade --everywhere");
  assertMoving(world, NEW, next);
  for (const [name, text] of Object.entries(SPARED)) assert.equal(world.read(name), text);
  for (const [file, save] of saved) assert.deepEqual(fs.readFileSync(file), save(MOVING["README.md"](NEW, next)), file);
  assert.deepEqual(filesOf(world, mentions.filter(({ moved, why }) => !moved && why)), Object.keys(SPARED).sort());
  assert.doesNotMatch((await world.ok("pin --check")).stderr, /warning/);
});

scenario("pin --recursive does the same for the compiler", async (world) => {
  const { old } = behind(world);
  await world.ok(`pin ${NEW} --recursive --everywhere`);
  assertMoving(world, NEW, old);
  assert.match(
    (await world.ok("pin 0.1.0 --recursive --everywhere")).stdout,
    /mise\.toml:2 \(its new spelling is not known\)/,
  );
  assertMoving(world, NEW, old);
});

scenario("a plain number moves only where something says that it is Roc's", async (world) => {
  for (const tag of ["0.1.0", "0.1.1"]) world.server.release(tag);
  world.app({ roc: "0.1.0" });
  const text = (roc) =>
    `roc ${roc}\nROC_VERSION=${roc}\n"github:roc-lang/roc" = "${roc}"\nversion = "0.1.0"\nroc-json 0.1.0\nmy-roc 0.1.0\n`;
  world.write("notes", text("0.1.0"));
  await world.ok("upgrade --everywhere");
  assert.equal(world.read("notes"), text("0.1.1"));
});

scenario("an edit that is killed at any step leaves all the files moved, or none", async (world) => {
  world.publish();
  world.app({ roc: MID });
  world.write("README.md", MID);
  await world.ok(`install ${NEW}`);
  for (let step = 1;; step++) {
    const { signal } = await world.run(`pin ${NEW} --everywhere`, { env: { ROCUP_TEST_CRASH_AT: String(step) } });
    await world.ok("list");
    const moved = ["main.roc", "README.md"].map((name) => world.read(name).includes(NEW));
    assert.equal(moved[0], moved[1], `step ${step}`);
    if (moved[0] || !signal) return assert.ok(moved[0] && step > 4);
  }
});

scenario("a commit in .roc-version stays a commit, and a whole one is left alone with the reason", async (world) => {
  world.publish();
  world.app({});
  world.write(".roc-version", "90da19f\n");
  await world.ok("upgrade");
  assert.equal(world.read(".roc-version"), "db56022\n");

  const [old, next] = ["90da19f", "db56022"].map((commit) => commit.padEnd(40, "0"));
  world.write(".roc-version", old);
  assert.match((await world.ok("upgrade")).stdout, /Left roc alone: .*holds 40 digits of a commit/);
  for (const line of ["pin nightly", "pin 0.1.0 --recursive"]) await world.fails(line, /may pass it to git/);
  await world.ok(`pin ${MID}`);
  assert.equal(world.read(".roc-version"), old);
  await world.ok(`pin ${next}`);
  assert.equal(world.read(".roc-version"), next);
});

const EDITS = {
  "changes a header's pin": (world) => world.app({ roc: "0.1.0" }),
  "deletes a header's pin": (world) => world.app({}),
  "changes .roc-version": (world) => world.write(".roc-version", "0.1.0"),
  "deletes .roc-version": (world) => fs.rmSync(`${world.project}/.roc-version`),
};

for (const [name, edit] of Object.entries(EDITS)) {
  scenario(`if the user ${name} while rocup waits for the server, their edit is kept`, async (world) => {
    world.publish();
    for (
      const [line, request] of [["upgrade", /download/], ["pin nightly", /latest/], [
        "pin nightly --recursive",
        /latest/,
      ]]
    ) {
      world.app({ roc: MID });
      world.write(".roc-version", MID);
      let saved;
      world.server.intercept = ({ url }) => {
        if (saved || !request.test(url)) return;
        edit(world);
        saved = snapshot(world);
      };
      await world.fails(line, /was changed meanwhile[^]*your edit is kept/);
      assert.deepEqual(snapshot(world), saved, line);
    }
  });
}
