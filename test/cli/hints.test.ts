/** A hint is followed as its reader would follow it: pasted into a shell. */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { optionsOf } from "../../src/cli/command.ts";
import { COMMANDS, findCommand } from "../../src/cli/registry.ts";
import { shellQuote } from "../../src/system/base/shell_quote.ts";
import { packageRepository } from "../support/repositories.ts";
import { MID, NEW, OLD, ROCUP, ROOT, scenario, walk } from "../support/world.ts";

/** What was typed, and the command in its first hint that has one. They run in order, in one project. */
const MISTAKES = [
  ["upgrade acme/json", "rocup add acme/json"],
  ["remove json", "rocup remove --package json"],
  ["install acme/json", "rocup add acme/json"],
  ["add acme/json@2.0.0", "rocup upgrade acme/json --latest"],
  ["update json", "rocup upgrade json"],
  ["pip uninstall json", "rocup remove --package json"],
  ["add acme/json@9.0.0", "rocup add acme/json@2.0.0"],
  [`upgrade ${MID}`, `rocup pin ${MID} --recursive`],
  [`update ${OLD}`, `rocup install ${OLD}`],
  ["exec sh -c true", "rocup exec -- sh -c true"],
  [`x roc@${OLD} -- printf %s ;`, `rocup exec +${OLD} -- printf %s ';'`],
  [`+${OLD} exec -- true`, `rocup exec +${OLD} -- true`],
  ["publish", "rocup run bundle"],
  ["bump --help", "rocup run bump --help"],
  ["init hello", "rocup new hello"],
  ["remove 0.0.1", "rocup list"],
  ["toolchain install stable", "rocup install stable"],
  ["global 0.1.0", "rocup use 0.1.0"],
  ["prune", "rocup cache gc"],
];

scenario("the command in a hint works", async (world) => {
  world.publish();
  const { release } = packageRepository(world, "acme/json");
  release("1.0.0");
  world.write("main.roc", `package [] { roc: "${NEW}" }\n`);
  await world.ok("install nightly");
  const tools = path.dirname(
    world.write(
      path.join(world.base, "tools/rocup"),
      `#!/bin/sh\nexec ${ROCUP.map(shellQuote).join(" ")} "$@"\n`,
      0o755,
    ),
  );
  for (const [typed, expected] of MISTAKES) {
    if (typed.endsWith("@2.0.0")) release("2.0.0");
    const { stderr } = await world.run(typed);
    assert.equal(/^hint: .*?(rocup [^`\n]*)/m.exec(stderr)?.[1], expected, `rocup ${typed}:\n${stderr}`);
    const { status, all } = await world.exec(["sh", "-c", expected], { env: { PATH: `${tools}:${world.env.PATH}` } });
    assert.equal(status, 0, `${expected}:\n${all}`);
  }
}, { once: true });

test("every flag that a message or the manual gives to a command is one that it takes", async () => {
  const files = [
    ...["src", "docs"].flatMap((top) => walk(path.join(ROOT, top)).map((file) => path.join(top, file))),
    "README.md",
  ];
  const wrong = [];
  let seen = 0;
  for (const file of files) {
    for (const [, line] of fs.readFileSync(path.join(ROOT, file), "utf8").matchAll(/\brocup ([a-z][^`"'|;&#\n]*)/g)) {
      const { name, rest } = findCommand(line.split(/ -- |[.,:] | rocup /)[0].split(" "));
      if (!COMMANDS.has(name) || name === "run") continue;
      const known = optionsOf((await COMMANDS.get(name)()).command).flatMap(({ flags }) => flags.split(/[ ,]+/));
      const flags = rest.flatMap((word) => /^--[a-z][a-z\d-]*/.exec(word) ?? []);
      seen += flags.length;
      wrong.push(
        ...flags.filter((flag) => ![...known, "--help"].includes(flag)).map((flag) => `${file}: ${name} ${flag}`),
      );
    }
  }
  assert.deepEqual(wrong, []);
  assert.ok(seen > 50);
});
