import { Command as Parser, CommanderError, Option as ParserOption } from "commander";
import { UsageError } from "../base/errors.ts";
import { type Command, optionsOf } from "./command.ts";
import { ALIASES } from "./registry.ts";

export type Parsed = { args: string[]; options: Record<string, unknown> } | { help: string };

const HELP_WIDTH = 100;

export function parse(name: string, command: Command, words: string[]): Parsed {
  const parser = createParser(name, command);
  try {
    parser.parse(words, { from: "user" });
    return { args: parser.args, options: parser.opts() };
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode === 0) return { help: commandHelp(name, command) };
    const [cause = "", ...suggestions] = error.message.replace(/^error: /, "").split("\n");
    const hints = suggestions.map((line) => line.replace(/^\(D(.*)\)$/, "d$1"));
    throw new UsageError(`rocup ${name}: ${cause}`, { hints: [...hints, `rocup help ${name}`] });
  }
}

export function commandHelp(name: string, command: Command): string {
  const aliases = [...ALIASES].filter(([, target]) => target === name).map(([alias]) => `rocup ${alias}`);
  const width = Math.max(...command.examples.map(([line]) => line.length));
  const examples = command.examples.map(([line, meaning]) => `  ${line.padEnd(width)}  # ${meaning}`);
  const also = aliases.length > 0 ? [`Also: ${aliases.join(", ")}`, ""] : [];
  return [createParser(name, command).helpInformation(), ...also, "Examples:", ...examples].join("\n");
}

function createParser(name: string, command: Command): Parser {
  const silent = (): void => {};
  const parser = new Parser(`rocup ${name}`)
    .description([`${command.summary}.`, ...command.about ? [command.about] : []].join("\n\n"))
    .helpOption("-h, --help", "print this help")
    .configureHelp({ helpWidth: HELP_WIDTH })
    .configureOutput({ writeOut: silent, writeErr: silent })
    .exitOverride();
  if (name === "run") parser.name("rocup").usage("[options] run [+version] [args...]").helpOption(false);
  for (const [argument] of command.args ?? []) parser.argument(argument);
  if (command.takesCommand) parser.usage(`${parser.usage()} [-- command...]`);
  for (const { flags, help, repeats } of optionsOf(command)) {
    const option = new ParserOption(flags, help);
    parser.addOption(repeats ? option.argParser((value, earlier?: string[]) => [...earlier ?? [], value]) : option);
  }
  return parser;
}
