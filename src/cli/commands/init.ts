import type { Command } from "../command.ts";
import { NEW_ABOUT, NEW_OPTIONS, type NewOptions, runNew } from "../new_command.ts";

export const command: Command<NewOptions> = {
  summary: "Make a project in this folder",
  about: `${NEW_ABOUT} A .roc-version that is here already is kept, and names the compiler.`,
  options: NEW_OPTIONS,
  examples: [["rocup init", "a hello world"], ["rocup init --package", "a library"]],
  reports: true,
  needsSettings: true,
  editsProject: () => true,
  run: (call) => runNew(call, { folder: ".", isInit: true }),
};
