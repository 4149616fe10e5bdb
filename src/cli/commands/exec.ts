import { prepareExec } from "../../features/run/exec.ts";
import { UsageError } from "../../system/base/errors.ts";
import type { Command } from "../command.ts";

export const command: Command = {
  summary: "Run any command with the project's compiler as `roc`",
  about: "The compiler is the one that `rocup run` takes in this folder, whether or not auto mode is on. " +
    "Signals and the exit status are the command's own.",
  args: [["[+version]"]],
  afterDashes: "command",
  examples: [
    ["rocup exec -- make test", "a Makefile that calls roc"],
    ["rocup exec +nightly -- code .", "an editor, on the newest installed nightly"],
  ],
  run({ context, args: [override], command }) {
    if (!command || override?.startsWith("+") === false) {
      throw new UsageError("rocup exec: the command must follow `--`, and a version `+`", {
        hints: ["rocup help exec"],
      });
    }
    return prepareExec(context, command, override);
  },
};
