/** Answers the shell's completion scripts. Printing nothing leaves it to complete file names. */
import { createContext } from "../core/cache/context.ts";
import { listInstalled } from "../core/compilers/installed.ts";
import type { Machine } from "../system/host/host.ts";
import { type Completion, optionsOf } from "./command.ts";
import type { Output } from "./output.ts";
import { COMMANDS, findCommand, subcommands } from "./registry.ts";

/** `words` follow `rocup`. The last is the one being typed, behind a `=` so that no shell drops it when empty. */
export async function complete(words: string[], out: Output, machine: Partial<Machine>): Promise<void> {
  const typed = words.at(-1)?.slice(1) ?? "";
  const before = words.slice(0, -1);
  for (const word of await candidates(before[0] === "help" ? before.slice(1) : before, typed, machine)) {
    if (word.startsWith(typed)) out.print(word);
  }
}

async function candidates(before: string[], typed: string, machine: Partial<Machine>): Promise<readonly string[]> {
  const { name, rest } = findCommand(before);
  const next = rest.length === 0 ? subcommands(name) : [];
  const command = (await COMMANDS.get(name)?.())?.command;
  if (!command) return typed.startsWith("-") ? ["--help", ...name === "" ? ["--version"] : []] : next;
  if (name === "run") {
    return rest.length === 0 && typed.startsWith("+") ? expand(machine, "installed").map((each) => `+${each}`) : [];
  }
  if (rest.includes("--")) return [];

  const options = optionsOf(command).map((option) => ({ ...option, long: /--[\w-]+/.exec(option.flags)?.[0] ?? "" }));
  const takingValue = (word: string | undefined) =>
    options.find(({ long, flags }) => long === word && flags.includes("<"));
  const awaitsValue = takingValue(rest.at(-1));
  if (awaitsValue) return expand(machine, awaitsValue.completion);
  if (typed.startsWith("-")) return [...options.map(({ long }) => long), "--help"];

  const position = rest.filter((word, index) => !word.startsWith("-") && !takingValue(rest[index - 1])).length;
  const last = command.args?.at(-1);
  const argument = command.args?.[position] ?? (last?.[0].includes("...") ? last : undefined);
  return [...next, ...expand(machine, argument?.[1])];
}

function expand(machine: Partial<Machine>, completion: Completion = []): readonly string[] {
  if (typeof completion !== "string") return completion;
  const installed = listInstalled(createContext(machine)).flatMap(({ name, version }) => [name, version]);
  return [...new Set([...completion === "versions" ? ["nightly", "stable"] : [], ...installed])];
}
