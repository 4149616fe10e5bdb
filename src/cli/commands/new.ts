import type { Command } from "../command.ts";
import { NEW_ABOUT, NEW_OPTIONS, type NewOptions, runNew } from "../new_command.ts";

export const command: Command<NewOptions> = {
  summary: "Make a project in a new folder",
  about: NEW_ABOUT,
  args: [["<folder>"]],
  options: NEW_OPTIONS,
  examples: [
    ["rocup new hello", "a hello world"],
    ["rocup new tool --platform roc-lang/basic-cli", "a command-line app"],
    ["rocup new words --package", "a library"],
  ],
  reports: true,
  needsSettings: true,
  editsProject: () => true,
  run: (call) => runNew(call, { folder: call.args[0] ?? "" }),
};
