import { Command as Parser, CommanderError, Option as ParserOption } from "commander";
import { UsageError } from "../system/base/errors.ts";
import { type Command, optionsOf } from "./command.ts";
import { aliasesOf, helpCommand } from "./registry.ts";

export type Parsed = { args: string[]; options: Record<string, unknown> } | "help";

const HELP_WIDTH = 100;

export function parse(name: string, command: Command, words: string[]): Parsed {
  const parser = createParser(name, command);
  try {
    parser.parse(words, { from: "user" });
    return { args: parser.args, options: parser.opts() };
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode === 0) return "help";
    const [cause = "", ...suggestions] = error.message.replace(/^error: /, "").split("\n");
    const hints = suggestions.map((line) => line.replace(/^\(D(.*)\)$/, "d$1"));
    throw new UsageError(`rocup ${name}: ${cause}`, { hints: [...hints, helpCommand(name)] });
  }
}

export function commandHelp(name: string, command: Command, width = Infinity): string {
  const aliases = aliasesOf(name).map((alias) => `rocup ${alias}`);
  const also = aliases.length > 0 ? [`Also: ${aliases.join(", ")}`, ""] : [];
  const parser = createParser(name, command).configureHelp({
    helpWidth: Math.min(width, HELP_WIDTH),
    minWidthToWrap: 20,
  });
  return [parser.helpInformation(), ...also, "Examples:", ...exampleLines(command.examples, width)].join("\n");
}

export function usageLine(name: string, command: Command): string {
  const parser = createParser(name, command);
  return `${parser.name()} ${parser.usage()}`;
}

/** Each meaning stands beside its example; or above it, where there is no room. */
export function exampleLines(examples: Command["examples"], width: number): string[] {
  const longest = Math.max(...examples.map(([line]) => line.length));
  const beside = examples.map(([line, meaning]) => `  ${line.padEnd(longest)}  # ${meaning}`);
  if (beside.every((line) => line.length <= width)) return beside;
  return examples.flatMap(([line, meaning]) => [`  # ${meaning}`, `  ${line}`]);
}

function createParser(name: string, command: Command): Parser {
  const silent = (): void => {};
  const parser = new Parser(`rocup ${name}`)
    .description([`${command.summary}.`, ...command.about ? [command.about] : []].join("\n\n"))
    .helpOption("-h, --help", "print this help")
    .configureOutput({ writeOut: silent, writeErr: silent })
    .exitOverride();
  if (name === "run") parser.name("rocup").usage("[options] run [+version] [args...]").helpOption(false);
  for (const [argument] of command.args ?? []) parser.argument(argument);
  if (command.afterDashes) parser.usage(`${parser.usage()} [-- ${command.afterDashes}...]`);
  for (const { flags, help, repeats } of optionsOf(command)) {
    const option = new ParserOption(flags, help);
    parser.addOption(repeats ? option.argParser((value, earlier?: string[]) => [...earlier ?? [], value]) : option);
  }
  return parser;
}
