/** Output fits the terminal, and pipes keep whole values. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { commandHelp } from "../../src/cli/parse.ts";
import { COMMANDS } from "../../src/cli/registry.ts";
import { layOutTable } from "../../src/cli/table.ts";
import { measure, wrapLine } from "../../src/cli/wrap.ts";
import { packageRepository } from "../support/repositories.ts";
import { MID, ROCUP, scenario } from "../support/world.ts";

const wrap = (line, width) => wrapLine(line, { width, colour: false });
const table = (rows, options, width) =>
  layOutTable(rows, options, { width, measure }).flatMap((line) => wrap(line, width));

test("a line wraps by display width, below where its text starts", () => {
  assert.deepEqual(wrap({ spans: ["├─ ", "日本語 日本語 日本語"], lead: 1 }, 16), ["├─ 日本語 日本語", "│  日本語"]);
});

test("a command gets a row of its own, and stays one command if it needs more", () => {
  const hint = (text) => wrap({ spans: ["hint: ", text], lead: 1 }, 32);
  assert.deepEqual(hint("to move them: rocup pin 0.1.0 -r"), ["hint: to move them:", "      rocup pin 0.1.0 -r"]);
  assert.deepEqual(hint("rocup pin 0.1.0 examples/hello.roc"), [
    "hint: rocup pin 0.1.0 \\",
    "      examples/hello.roc",
  ]);
});

test("a command is never broken inside an argument, whatever the argument holds", () => {
  const hint = (text) => wrap({ spans: ["hint: ", text], lead: 1 }, 32);
  assert.deepEqual(hint("to add it: rocup add 'o/a@1; date, and `more` text' main.roc"), [
    "hint: to add it:",
    "      rocup add \\",
    "      'o/a@1; date, and `more` text' \\",
    "      main.roc",
  ]);
});

test("columns line up by display width", () => {
  assert.deepEqual(table([["日本", "a"], ["x", "b"]], {}, 60), ["日本  a", "x     b"]);
});

test("columns that do not fit move below their row, with their titles", () => {
  const rows = table([["roc", "nightly-a", "nightly-b"]], { titles: ["name", "current", "latest"] }, 22);
  assert.deepEqual(rows, ["name  current", "roc   nightly-a", "    latest: nightly-b"]);
});

test("help is laid out for the width, apart from usage and examples that are longer still", async () => {
  for (const [name, load] of COMMANDS) {
    const long = commandHelp(name, (await load()).command, 60).split("\n").filter((line) => line.length > 60);
    assert.deepEqual(long.filter((line) => !/^Usage: |^ {2}(# |.*rocup )/.test(line)), [], name);
  }
});

function project(world) {
  world.publish();
  const { release } = packageRepository(world, "roc-lang/basic-webserver");
  const [url] = ["0.13.0", "0.13.1"].map((tag) => release(tag));
  for (const name of ["a", "日本語のとても長い名前"]) {
    world.app({ pf: url, other: world.server.package("Other").url, roc: MID }, `examples/${name}.roc`);
  }
  return url;
}

scenario("at 60 columns nothing overflows, and a package is OWNER/REPO VERSION", async (world) => {
  project(world);
  const lines = [
    "sync",
    "tree",
    "outdated",
    "upgrade --dry-run",
    "list",
    "cache list",
    "cache clean --dry-run",
    "config",
    "doctor",
    "help",
    "help mirror",
    "install 0.9.0",
  ];
  const script = world.write(
    "../tour",
    `${lines.map((line) => `${ROCUP.join(" ")} ${line}`).join("\n")}\necho the-end; read x`,
  );
  const terminal = await world.terminal(["sh", script], { size: [60, 500] });
  await terminal.saw(/the-end/);
  const screen = await terminal.look();
  assert.deepEqual(screen.split("\n").filter((row) => measure(row.trimEnd()) > 60), []);
  for (
    const row of [
      /Fetched +roc-lang\/basic-webserver 0\.13\.0/,
      /─ pf +roc-lang\/basic-webserver 0\.13\.0/,
      /package +roc-lang\/basic-webserver 0\.13\.0/,
    ]
  ) {
    assert.match(screen, row);
  }
}, { needs: ["tmux"] });

scenario("a pipe gets whole addresses, whatever COLUMNS says", async (world) => {
  const url = project(world);
  for (const line of ["sync", "tree"]) {
    assert.ok((await world.ok(line, { env: { COLUMNS: "60" } })).stdout.includes(url));
  }
});
