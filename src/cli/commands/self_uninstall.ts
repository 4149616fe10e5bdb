import { findPackageManager } from "../../features/setup/package_manager.ts";
import { uninstallSelf } from "../../features/setup/self_uninstall.ts";
import { UsageError } from "../../system/base/errors.ts";
import { count } from "../../system/base/units.ts";
import { canAsk, confirm } from "../../system/host/streams.ts";
import type { Command } from "../command.ts";

export const command: Command<{ yes: boolean }> = {
  summary: "Remove rocup, its compilers and its PATH line",
  about: "Packages stay where the compiler looks for them, and so do the compiler's own artifacts.",
  options: [{ flags: "-y, --yes", help: "do not ask first" }],
  examples: [["rocup self uninstall --yes", "in a script"]],
  reports: true,
  async run({ context, options, out }) {
    if (!options.yes && !canAsk()) {
      throw new UsageError("cannot uninstall: there is no terminal to ask on", {
        hints: ["rocup self uninstall --yes"],
      });
    }
    if (!options.yes && !await confirm("Remove rocup, and every compiler that it installed?")) {
      context.log.note("Nothing was removed");
      return 1;
    }
    const manager = await findPackageManager(context);
    const { failures, ...result } = await uninstallSelf(context);
    out.outcome(result, () => {
      out.print(`Removed ${result.removedProgram ? "rocup and " : ""}${count(result.compilers, "compiler")}`);
      if (result.changed.length > 0) out.print(`Took the PATH entry out of ${result.changed.join(", ")}`);
    });
    if (manager?.uninstall) {
      context.log.note(`note: ${manager.name} installed this rocup; remove it with: ${manager.uninstall}`);
    } else if (!manager && !result.removedProgram && failures.length === 0) {
      context.log.note(
        "note: this rocup was not put here by `rocup self install`; remove it the same way that it was installed",
      );
    }
    return out.failures(failures);
  },
};
