/** rocup has to know the compiler's commands and options, to tell which word of a command line is the project's file. */
import assert from "node:assert/strict";
import { test } from "node:test";
import * as known from "../../src/core/headers/compiler_arguments.ts";
import { roc, withRealCompiler } from "./real_compiler.ts";

const COMMANDS = [...known.APP_COMMANDS, ...known.FILE_COMMANDS, ...known.OTHER_COMMANDS, "glue"];

const commandsIn = (help) =>
  [.../^Commands:\n((?: .*\n)*)/m.exec(help)?.[1].matchAll(/^ {2}(\S+)/gm) ?? []].map(([, name]) => name);

/** An option with `=` carries its value in the same word, so only values that stand apart count. */
function unknownIn(help: string): string[] {
  const valuesOf = (option) =>
    known.OPTIONS_WITH_TWO_VALUES.includes(option)
      ? 2
      : Number([...known.OPTIONS_WITH_VALUE, "--main"].includes(option));
  const options = [...help.matchAll(/^ +(?:-\w, )?(--?[\w-]+)((?: (?:<[^>]+>|[A-Z_]{2,}\b))+)/gm)]
    .filter(([, option, values]) => values.match(/<[^>]+>|[A-Z_]+/g).length !== valuesOf(option));
  return [...commandsIn(help).filter((name) => !COMMANDS.includes(name)), ...options.map(([, option]) => option)];
}

test("a new command, and an option with new values, are noticed in a help text", () => {
  const help = "Commands:\n  check  Check\n  lint   Lint\n\nOptions:\n      --opt=<opt>  A\n  -o, --out <PATH>  B\n" +
    "      --replace-dep OLD NEW  C\n      --expect <A> <B>  D\n      --watch  Re-run\n";
  assert.deepEqual(unknownIn(help), ["lint", "--out", "--expect"]);
});

withRealCompiler(
  "rocup knows every command in the compiler's help, and every option that takes values",
  async (world) => {
    const main = (await roc(world, ["--help"])).all;
    const commands = commandsIn(main);
    assert.ok(commands.includes("check"), main);
    const helps = [main];
    for (const command of commands) helps.push((await roc(world, [command, "--help"])).all);
    assert.match(helps.join(), /--output-dir <\w+>/);
    assert.deepEqual(helps.flatMap(unknownIn), []);
  },
);
