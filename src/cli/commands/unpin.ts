import { recursiveArguments } from "../../features/pin/check_pins.ts";
import { unpin } from "../../features/pin/unpin.ts";
import { count } from "../../system/base/units.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import { listFiles } from "../../system/host/paths.ts";
import type { Command } from "../command.ts";
import { describePins } from "../show/project.ts";

export const command: Command<{ recursive: boolean }> = {
  summary: "Take the compiler's pin out of the project",
  about: "It removes what `rocup pin` would write: the header's `roc:` entry, and the folder's .roc-version.",
  args: [["[file|folder]"]],
  options: [{ flags: "-r, --recursive", help: "remove every pin that the project has" }],
  examples: [["rocup unpin", "use the active compiler again"], ["rocup unpin examples/hello.roc", "one file"]],
  reports: true,
  editsProject: () => true,
  async run({ context, args: [place], options: { recursive }, out }) {
    const { folder, files, left } = await unpin(context, { place, recursive });
    out.outcome(
      { files },
      () =>
        out.print(
          files.length > 0 ? `Removed the pin from ${listFiles(context, files)}` : "There is no pin to remove here",
        ),
    );
    if (left.length === 0) return;
    context.log.warn(`the project still has ${count(left.length, "pin")}`, {
      details: describePins(context, left),
      hints: [commandHint`to remove them all: rocup unpin ${recursiveArguments(context, folder, left)}`],
    });
  },
};
