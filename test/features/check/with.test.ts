/** `--with NAME=PATH`. The stand-in compiler prints the graph that it finds, by following the headers as they are. */
import assert from "node:assert/strict";
import path from "node:path";
import { platformHeader, publisher } from "../../support/graphs.ts";
import { judged, publishJudges } from "../../support/judging.ts";
import { commitOn, snapshot } from "../../support/repositories.ts";
import { MID, NEW, scenario } from "../../support/world.ts";

/** Prints `NAME TAG` for each URL, and the `# is` line of each file that a path leads to, depth first. */
const SHOW_GRAPH = `show() {
  sed -n 's/^# is //p' "$1"
  grep -v '^#' "$1" | grep -o '"[^" ]*\\(\\.roc\\|\\.zst\\)"' | tr -d '"' | while read -r source; do
    case $source in
      http*) echo "$source" | sed 's,.*/\\(.*\\)/releases/download/\\(.*\\)/.*,\\1 \\2,' ;;
      /*) echo "an absolute path" ;;
      *) (show "$(dirname "$1")/$source") ;;
    esac
  done
}
show "$file"`;

const header = (label: string, entries = {}) =>
  `package [] { ${
    Object.entries(entries).map(([name, source]) => `${name}: "${source}"`).join(", ")
  } }\n# is ${label}\n`;

function start(world) {
  publishJudges(world, [MID, NEW]);
  world.write(".roc-version", MID);
  world.write("../show.sh", SHOW_GRAPH);
  world.write("../fork/package/main.roc", header("the fork"));
  const publish = publisher(world);
  return {
    publish: (name, tag, entries = {}) => publish(name, tag, header(`a copy of ${name} ${tag}`, entries)),
    publishPlatform: (name, tag) => publish(name, tag, platformHeader()),
    app: (name, entries) => judged(world, name, { entries, check: `. ${world.base}/show.sh` }),
  };
}

async function graphs(world, line: string, options?) {
  const results = await world.json(line, options);
  return Object.fromEntries(
    results.map(({ file, output }) => [path.basename(file), output.trim().replaceAll("\n", ", ")]),
  );
}

scenario("a package is replaced by its entry's name or its repository, and no file changes", async (world) => {
  const { publish, app } = start(world);
  app("a.roc", { json: publish("json", "1.0.0"), csv: publish("csv", "1.0.0") });
  app("b.roc", { other_name: publish("json", "v0.9") });
  app("c.roc", {});
  const before = snapshot(world);
  for (const option of ["json=../fork", "Acme/JSON=../fork/package", `json=${world.base}/fork/package/main.roc`]) {
    for (const command of ["check", "test"]) {
      const expected = { "a.roc": "the fork, csv 1.0.0", "b.roc": "the fork", "c.roc": "" };
      assert.deepEqual(await graphs(world, `${command} --with ${option}`), expected);
    }
  }
  assert.deepEqual([snapshot(world), world.server.take(/json\/releases\/download/)], [before, []]);
});

scenario("a package is replaced at every depth, and only the packages on the way are copied", async (world) => {
  const { publish, app } = start(world);
  const [json, other] = [publish("json", "1.0.0"), publish("other", "1.0.0")];
  const csv = publish("csv", "1.0.0", { parser: json, json: other });
  app("a.roc", { json, table: publish("table", "1.0.0", { csv }), lib: "../lib/main.roc" });
  world.write("../lib/main.roc", header("lib", { js: json }));
  assert.deepEqual(await graphs(world, "check --with json=../fork"), {
    "a.roc": "the fork, a copy of table 1.0.0, a copy of csv 1.0.0, the fork, other 1.0.0, lib, the fork",
  });
  await world.ok("cache verify");
});

scenario("a name that only a downloaded package uses also replaces the project's entry for it", async (world) => {
  const { publish, app } = start(world);
  const json = publish("json", "1.0.0");
  app("a.roc", { json, csv: publish("csv", "1.0.0", { parser: json }) });
  assert.deepEqual(await graphs(world, "check --with parser=../fork"), {
    "a.roc": "the fork, a copy of csv 1.0.0, the fork",
  });
});

scenario("each root gets the version that the compiler would choose of a package on the way", async (world) => {
  const { publish, app } = start(world);
  const json = publish("json", "1.0.0");
  const [older, newer] = ["1.0.0", "1.1.0"].map((tag) => publish("csv", tag, { json }));
  const table = publish("table", "1.0.0", { csv: older });
  app("a.roc", { table });
  app("b.roc", { table, csv: newer });
  assert.deepEqual(await graphs(world, "check --with acme/json=../fork"), {
    "a.roc": "a copy of table 1.0.0, a copy of csv 1.0.0, the fork",
    "b.roc": "a copy of table 1.0.0, a copy of csv 1.1.0, the fork, a copy of csv 1.1.0, the fork",
  });
});

scenario("--with is repeatable, works with --roc, and fetches the local package's own packages", async (world) => {
  const { publish, app } = start(world);
  const json = publish("json", "1.0.0");
  world.write("../csv/main.roc", header("local csv", { json, extra: publish("extra", "1.0.0") }));
  app("a.roc", { roc: MID, csv: publish("csv", "1.0.0"), json });
  const [{ status, output }] = await world.json(`check --with json=../fork --with csv=../csv --roc ${NEW}`);
  assert.deepEqual([status, output], ["passed", "local csv\nthe fork\nextra 1.0.0\nthe fork\n"]);
  assert.notDeepEqual(world.server.take(/extra\/releases\/download/), []);
});

scenario("a platform can be replaced, but only by a platform", async (world) => {
  const { publishPlatform, app } = start(world);
  app("a.roc", { pf: publishPlatform("cli", "1.0.0") });
  world.write("a.roc", world.read("a.roc").replace("pf: ", "pf: platform "));
  world.write("../cli/platform/main.roc", `${platformHeader()}# is local cli\n`);
  assert.deepEqual(await graphs(world, "check --with pf=../cli"), { "a.roc": "local cli" });
  await world.fails("check --with pf=../fork", /that entry is a platform, but .*fork.* is a package/);
});

scenario("a --with that is malformed, matches nothing or is ambiguous is an error", async (world) => {
  const { publish, app } = start(world);
  app("a.roc", {
    json: publish("json", "1.0.0"),
    core: publish("kit", "1.0.0-core"),
    more: publish("kit", "1.0.0-more"),
  });
  await world.fails("check --with json", /not valid for --with/, { status: 2 });
  await world.fails(
    "check --with jsno=../fork",
    /--with jsno: no header has[^]*acme\/json, acme\/kit, core, json, more/,
  );
  await world.fails("check --with json=../nowhere", /nowhere does not exist/);
  await world.fails("check --with json=a.roc", /neither a package nor a platform/);
  await world.fails("check --with json=../fork --with acme/json=../fork", /are for the same package/);
  await world.fails("check --with acme/kit=../fork", /more than one of the packages[^]*as: core, more/);
  assert.deepEqual(await graphs(world, "check --with core=../fork"), {
    "a.roc": "json 1.0.0, the fork, kit 1.0.0-more",
  });
});

scenario("a name that two downloaded packages use for different packages is an error", async (world) => {
  const { publish, app } = start(world);
  const [csv, xml] = ["csv", "xml"].map((name) => publish(name, "1.0.0", { util: publish(`${name}-util`, "1.0.0") }));
  app("a.roc", { csv, xml });
  await world.fails("check --with util=../fork", /more than one[^]*as: acme\/csv-util, acme\/xml-util/);
});

scenario("the suggested source is not a package that itself uses the release", async (world) => {
  const { publish } = start(world);
  world.write("examples/main.roc", header("example", { json: publish("json", "1.0.0") }));
  world.write("src/lib/main.roc", header("source"));
  world.write(".git/config", '[remote "origin"]\r\n\turl = https://example.com/acme/json/\r\n');
  assert.match((await world.ok("check")).stderr, /--with acme\/json=src\/lib\n/);
});

scenario("the command that repeats a failure has only the --with that this file can use", async (world) => {
  const { publish, app } = start(world);
  const json = publish("json", "1.0.0");
  world.write("../csv/main.roc", header("local csv"));
  judged(world, "a.roc", { entries: { js: json }, check: "exit 1" });
  app("b.roc", { json, csv: publish("csv", "1.0.0") });
  const { stdout, stderr } = await world.run("check --with json=../fork --with csv=../csv");
  assert.match(stdout, /To repeat one: rocup check a\.roc --with js=\.\.\/fork\n$/);
  assert.match(stderr, /Used .*fork\/package\/main\.roc in place of acme\/json 1\.0\.0\n/);
});

scenario("a plain run says once that it used this repository's published release", async (world) => {
  const { publish, app } = start(world);
  const entries = { json: publish("json", "1.0.0"), csv: publish("csv", "1.0.0") };
  for (const name of ["a", "b"]) app(`examples/${name}.roc`, entries);
  for (const folder of ["a_helper", "package"]) world.write(`${folder}/main.roc`, header(folder));
  await commitOn(world, "2026-08-22", ["."]);
  const notes = async (line, cwd?) => (await world.ok(line, { cwd })).stderr.match(/^note: .*published.*/gm);
  assert.equal(await notes("check"), null);

  await world.exec(["git", "remote", "add", "upstream", "git@work-alias:Acme/json.git"]);
  await world.exec(["git", "worktree", "add", "-q", "../tree"]);
  const [note, ...more] = await notes("check");
  assert.match(note, /examples\/a\.roc and examples\/b\.roc used a published release of acme\/json/);
  assert.deepEqual([note.split(": rocup ")[1], more], ["check --with acme/json=package", []]);
  assert.equal(await notes("check --with acme/json=package"), null);
  assert.match(
    (await notes("test a.roc", `${world.base}/tree/examples`))[0],
    /test a\.roc --with acme\/json=\.\.\/package$/,
  );
}, { needs: ["git"] });
