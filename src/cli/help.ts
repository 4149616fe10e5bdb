/** Help for rocup as a whole and for groups of commands, and the refusal of a command that does not exist. */
import { UsageError } from "../base/errors.ts";
import { nearest } from "../base/nearest.ts";
import type { Output } from "./output.ts";
import { commandHelp } from "./parse.ts";
import { COMMANDS, findCommand, SECTIONS, subcommands } from "./registry.ts";

export async function helpOrRefuse(group: string, [word, ...topic]: string[], out: Output): Promise<void> {
  if (word === "help") {
    const { name, rest } = findCommand([...group.split(" ").filter(Boolean), ...topic]);
    const load = COMMANDS.get(name);
    if (!load && rest[0] !== undefined) throw unknownWord(name, rest[0]);
    return out.printBlock(load ? commandHelp(name, (await load()).command) : await overview(name));
  }
  if (word === "--help" || word === "-h" || (word === undefined && group === "")) {
    return out.printBlock(await overview(group));
  }
  if (word !== undefined) throw unknownWord(group, word);
  throw new UsageError(`rocup ${group}: a command must follow: ${subcommands(group).join(", ")}`, {
    hints: [`rocup help ${group}`],
  });
}

function unknownWord(group: string, word: string): UsageError {
  const help = `rocup help ${group}`.trim();
  if (word.startsWith("-")) return new UsageError(`unknown option '${word}'`, { hints: [help] });
  const typed = `${group} ${word}`.trim();
  const names = [...subcommands(group).map((each) => `${group} ${each}`.trim()), ...COMMANDS.keys()];
  const meant = word.startsWith("+")
    ? `run ${word}`
    : names.find((name) => name.endsWith(` ${word}`)) ?? nearest(typed, names, 1)[0];
  return new UsageError(`there is no command \`rocup ${typed}\``, {
    hints: [`did you mean \`rocup ${meant}\`?`, help],
  });
}

export async function overview(group: string): Promise<string> {
  const lines = [
    ...group === "" ? ["rocup installs Roc compilers, fetches packages, and keeps Roc's cache small.", ""] : [],
    `Usage: rocup ${group && `${group} `}<command> [options]`,
  ];
  for (const [title, section] of Object.entries(SECTIONS)) {
    const members = Object.entries(section).filter(([name]) => group === "" || name.startsWith(`${group} `));
    if (members.length > 0) lines.push("", `${title}:`);
    for (const [name, load] of members) lines.push(`  ${name.padEnd(20)}${(await load()).command.summary}`);
  }
  if (group === "") {
    lines.push(
      "",
      "Examples:",
      "  rocup use stable            # get the newest release, and make it `roc`",
      "  rocup use nightly           # follow the nightlies instead",
      "  rocup update                # move to the newest of whichever you follow",
      "  rocup run main.roc          # run a project with the compiler that it pins",
    );
  }
  lines.push("", "Every command takes --offline, --quiet and --verbose. For more: rocup help COMMAND, rocup --version");
  return lines.join("\n");
}
