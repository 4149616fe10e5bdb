import type { Command } from "../command.ts";
import { rootsCommand, type RootsOptions } from "../roots_command.ts";

export const command: Command<RootsOptions> = rootsCommand(
  "check",
  "Check every root of a project, each with its own compiler",
);
