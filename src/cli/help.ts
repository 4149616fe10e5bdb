/** Help for rocup as a whole and for groups of commands, and the refusal of a command that does not exist. */
import { UsageError } from "../system/base/errors.ts";
import { likelyMeant } from "../system/base/nearest.ts";
import type { Command } from "./command.ts";
import type { Output } from "./output.ts";
import { commandHelp, exampleLines } from "./parse.ts";
import { COMMANDS, findCommand, helpCommand, SECTIONS, subcommands } from "./registry.ts";

const EXAMPLES: Command["examples"] = [
  ["rocup new hello", "start a project"],
  ["rocup use stable", "get the newest release, and make it `roc`"],
  ["rocup use nightly", "follow the nightlies instead"],
  ["rocup update", "move to the newest of whichever you follow"],
  ["rocup sync", "get all that the project here needs"],
  ["rocup test", "run the tests of all its roots"],
  ["rocup upgrade --prove", "move it forward, as far as its tests pass"],
];

export async function helpOrRefuse(group: string, [word, ...topic]: string[], out: Output): Promise<void> {
  if (word === "help") {
    const { name, rest } = findCommand([...group.split(" ").filter(Boolean), ...topic]);
    const load = COMMANDS.get(name);
    if (!load && rest[0] !== undefined) throw unknownWord(name, rest[0]);
    return out.printHelp(
      load ? commandHelp(name, (await load()).command, out.width()) : await overview(name, out.width()),
    );
  }
  if (word === "--help" || word === "-h" || (word === undefined && group === "")) {
    return out.printHelp(await overview(group, out.width()));
  }
  if (word !== undefined) throw unknownWord(group, word);
  throw new UsageError(`rocup ${group}: a command must follow: ${subcommands(group).join(", ")}`, {
    hints: [helpCommand(group)],
  });
}

function unknownWord(group: string, word: string): UsageError {
  const help = helpCommand(group);
  if (word.startsWith("-")) return new UsageError(`unknown option '${word}'`, { hints: [help] });
  const sibling = likelyMeant(word, subcommands(group));
  const meant = sibling
    ? `${group} ${sibling}`.trim()
    : [...COMMANDS.keys()].find((name) => name.split(" ")[1] === word && !name.startsWith("self"));
  return new UsageError(`there is no command \`rocup ${`${group} ${word}`.trim()}\``, {
    hints: [...meant ? [`did you mean \`rocup ${meant}\`?`] : [], help],
  });
}

export async function overview(group: string, width = Infinity): Promise<string> {
  const lines = [
    ...group === "" ? ["rocup installs Roc compilers, fetches packages, and keeps Roc's cache small.", ""] : [],
    `Usage: rocup ${group && `${group} `}<command> [options]`,
  ];
  for (const [title, section] of Object.entries(SECTIONS)) {
    const members = Object.entries(section).filter(([name]) => group === "" || name.startsWith(`${group} `));
    if (members.length > 0) lines.push("", `${title}:`);
    for (const [name, load] of members) lines.push(`  ${name.padEnd(20)}${(await load()).command.summary}`);
  }
  if (group === "") lines.push("", "Examples:", ...exampleLines(EXAMPLES, width));
  lines.push("", "Every command takes --offline, --quiet and --verbose. For more: rocup help COMMAND, rocup --version");
  return lines.join("\n");
}
