/** The script either asks rocup, or runs what `rocup run` would. Here rocup runs in this process, for speed. */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { createContext } from "../../../src/core/cache/context.ts";
import { answerScript } from "../../../src/features/run/act_as_roc.ts";
import { decideCompiler } from "../../../src/features/run/run.ts";
import { RocupError } from "../../../src/system/base/errors.ts";
import { SILENT_LOG } from "../../../src/system/base/log.ts";
import { needsShell, rocUnder, SHELLS } from "../../support/auto_mode.ts";
import { SEED, seeded } from "../../support/random.ts";
import { MID, NEW, OLD, scenario } from "../../support/world.ts";

const STEPS = Number(process.env.ROCUP_TEST_RUNS ?? 800) / 10;
const ASKED = 99;
const refused = (error) => assert.ok(error instanceof RocupError, error);

const FOLDERS = [".", "test", "test/a b"];
const NAMES = ["main.roc", ".roc-version", "App.roc", "tool"];
const VERSIONS = ["0.1.0", "0.2.0", OLD, MID, NEW];
const PINS = [...VERSIONS, "0.1.0", "0.2.0", "nightly", "stable", "db56022", "2026-08-22", "latest"];
const COMMANDS = [
  "",
  "",
  "run",
  "check",
  "fmt",
  "test",
  "glue",
  "bundle",
  "repl",
  "lint",
  "--no-color",
  "deps",
  "--replace-dep",
];
const WORDS = [
  ...["main.roc", "App.roc", "./tool", "tool", ".", "..", "test", "test/", "a b", "test/App.roc", "../main.roc"],
  ...["shortcut", "shortcut/../App.roc", "Gone.roc", "--", "--output-dir", "--watch", "--no-color", "--main=App.roc"],
  ...["--replace-dep", "--replace-dep"],
];

function contents(pick, name: string): string {
  const pin = pick(PINS);
  if (name === ".roc-version") return pick([pin, `${pin}\n`, `# é\r\n${pin}\r\n`, `${pin}\n0.1.0`]);
  return pick([
    `app [main!] { roc: "${pin}" }\n\nmain! = 1\n`,
    `#!/usr/bin/env roc\n\napp [main!] {\n\troc: "${pin}",\n}`,
    `app [main!] {\n\tpf: platform "x"\n\n\troc: "${pin}" }\n`,
    "app [main!] {\n}\n",
    "module []\n",
    "# a comment\n",
    `# a comment\npackage [] { roc: "${pin}" }\n`,
    "",
  ]);
}

async function change(world, pick) {
  const place = () => path.join(world.project, pick(FOLDERS), pick(NAMES));
  const replace = (file, make) => {
    fs.rmSync(file, { force: true });
    make(file);
  };
  const write = () => replace(place(), (file) => world.write(file, contents(pick, path.basename(file))));
  await pick([
    write,
    write,
    write,
    () => fs.rmSync(place(), { force: true }),
    () => replace(place(), (file) => fs.symlinkSync(path.relative(path.dirname(file), place()), file)),
    () => replace(path.join(world.project, "shortcut"), (link) => fs.symlinkSync(pick(FOLDERS), link)),
    () => world.run(`use ${pick(VERSIONS)}`),
    () => world.run(`${pick(["remove", "install", "install"])} ${pick(VERSIONS)}`),
  ])();
}

function randomLaunch(world, pick) {
  const first = pick(["", "", "", "", "", "+nightly", "+0.2.0"]);
  const args = [first, pick(COMMANDS), ...Array.from({ length: pick([0, 1, 1, 2, 3]) }, () => pick(WORDS))];
  const env = { ...world.env, ROCUP_AUTO_INSTALL: "false", ROCUP_VERSION: pick(["", "", "", "", "", "stable", MID]) };
  return { args: args.filter(Boolean), env, cwd: path.join(world.project, pick(FOLDERS)) };
}

/** Returns a function that launches `roc`, and says whether it did without rocup. */
async function prepare(world, shell) {
  for (const tag of VERSIONS) world.server.release(tag);
  await world.ok(`install ${VERSIONS.join(" ")}`);
  world.write(path.join(world.bin, "rocup"), `#!/bin/sh\nexit ${ASKED}\n`, 0o755);
  await world.ok("auto on");
  fs.mkdirSync(path.join(world.project, FOLDERS.at(-1)), { recursive: true });
  const roc = rocUnder(world, shell);
  return async ({ args, env, cwd }) => {
    const { status, all } = await world.exec([...roc, ...args], { env, cwd });
    if (status === ASKED) {
      await answerScript(createContext({ env, cwd }), [roc[1], "roc", ...args], SILENT_LOG).catch(refused);
      return false;
    }
    const decision = await decideCompiler(createContext({ env, cwd }), args);
    const echoed = decision.args.map((arg) => ` [${arg}]`).join("") || " []";
    assert.equal(all, `stand-in ${decision.compiler.version}:${echoed}\n`, `roc ${args} in ${cwd}, seed ${SEED}`);
    return true;
  };
}

SHELLS.forEach((shell, index) => {
  const random = seeded(SEED + index);
  const pick = (choices) => choices[random(choices.length)];
  // The default run has no time for every shell. shell_script.test.ts still uses them all.
  const onlyInFullRun = ["bash", "busybox"].includes(shell) ? ["deno task test:all"] : [];
  const options = { ...needsShell(shell, ...onlyInFullRun), once: true };

  scenario(`under ${shell}, roc never differs from rocup run, whatever has changed`, async (world) => {
    const launch = await prepare(world, shell);
    for (let count = 0; count < 12; count++) await change(world, pick);
    const launches = Array.from({ length: 4 }, () => randomLaunch(world, pick));
    let alone = 0;
    for (let step = 0; step < STEPS; step++) {
      await change(world, pick);
      if (step % 3 === 0) launches[random(launches.length)] = randomLaunch(world, pick);
      for (const each of [pick(launches), pick(launches)]) alone += Number(await launch(each));
    }
    assert.ok(alone > STEPS / 10, `only ${alone} launches did without rocup`);
  }, options);

  scenario(`under ${shell}, roc finds the same project in its arguments as rocup run`, async (world) => {
    const launch = await prepare(world, shell);
    FOLDERS.forEach((folder, at) => world.write(`${folder}/.roc-version`, VERSIONS[at]));
    world.app({ roc: MID }, "App.roc");
    world.app({ roc: NEW }, "test/App.roc");
    fs.symlinkSync("test/App.roc", path.join(world.project, "tool"));
    fs.symlinkSync("test/a b", path.join(world.project, "shortcut"));
    let alone = 0;
    for (let step = 0; step < STEPS; step++) {
      const args = [pick(COMMANDS), pick(WORDS), pick(WORDS), pick(WORDS)].filter(Boolean);
      alone += Number(await launch({ args, env: world.env, cwd: world.project }));
    }
    assert.ok(alone > STEPS / 10, `only ${alone} launches did without rocup`);
  }, options);
});
