/** `deno task docs`: writes docs/commands.md from the commands' own help. */
import fs from "node:fs";
import path from "node:path";
import { type Command, GLOBAL_OPTIONS, type Option } from "../src/cli/command.ts";
import { exampleLines, usageLine } from "../src/cli/parse.ts";
import { aliasesOf, SECTIONS } from "../src/cli/registry.ts";
import { ROOT } from "./tools.ts";

const optionList = (options: Option[]): string =>
  options.map(({ flags, help }) => `- \`${flags}\`: ${help}`).join("\n");

function describe(name: string, command: Command): string[] {
  const usage = usageLine(name, command).replace(" [options]", "").replace("rocup ", "");
  const also = aliasesOf(name).map((alias) => `\`${alias}\``).join(", ");
  const examples = exampleLines(command.examples, Infinity).map((line) => line.trim());
  return [
    `### \`${usage}\``,
    [`${command.summary}.`, command.about, also && `Also called ${also}.`].filter(Boolean).join(" "),
    optionList(command.options ?? []),
    // One example only repeats the usage.
    examples.length > 1 ? ["```sh", ...examples, "```"].join("\n") : "",
  ].filter(Boolean);
}

export async function commandReference(): Promise<string> {
  const blocks = [
    "# Commands",
    "`rocup help COMMAND` prints the same. Every command takes these flags, before or after its name:",
    optionList(GLOBAL_OPTIONS),
    "All but `run`, `completions` and `cache build get` take `--json`: see [Scripting](scripting.md).",
  ];
  for (const [title, section] of Object.entries(SECTIONS)) {
    blocks.push(`## ${title}`);
    for (const [name, load] of Object.entries(section)) blocks.push(...describe(name, (await load()).command));
  }
  return `${blocks.join("\n\n")}\n`;
}

if (import.meta.main) fs.writeFileSync(path.join(ROOT, "docs", "commands.md"), await commandReference());
