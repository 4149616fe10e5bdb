/** `deno task docs`: writes docs/commands.md from the commands' own help. */
import fs from "node:fs";
import path from "node:path";
import { overview } from "../src/cli/help.ts";
import { commandHelp } from "../src/cli/parse.ts";
import { COMMANDS } from "../src/cli/registry.ts";
import { ROOT } from "./tools.ts";

const fenced = (text: string): string => `\`\`\`text\n${text}\n\`\`\``;

export async function commandReference(): Promise<string> {
  const blocks = [
    "# Commands",
    "This page is each command's `--help`; `deno task docs` writes it. " +
    "[Scripting](scripting.md) has the exit statuses and the JSON.",
    fenced(await overview("")),
  ];
  for (const [name, load] of COMMANDS) blocks.push(`## ${name}`, fenced(commandHelp(name, (await load()).command)));
  return `${blocks.join("\n\n")}\n`;
}

if (import.meta.main) fs.writeFileSync(path.join(ROOT, "docs", "commands.md"), await commandReference());
