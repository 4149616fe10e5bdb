import { inspectRocEntry } from "../../core/launcher/bin_folder.ts";
import { setAutoMode } from "../../features/run/auto_mode.ts";
import { warnIfShadowed } from "../../features/run/what_roc_runs.ts";
import type { Command } from "../command.ts";
import { oneOf } from "../values.ts";

const STATES = ["on", "off"] as const;

export const command: Command = {
  summary: "Choose whether plain `roc` obeys project pins",
  about: "On, `roc` behaves as `rocup run`. Off, the default, it is a plain link to the active compiler.",
  args: [["[on|off]", STATES]],
  examples: [["rocup auto on", "each project gets its own compiler"], ["rocup auto", "which it is now"]],
  reports: true,
  run({ context, args: [state], out }) {
    if (state !== undefined) setAutoMode(context, oneOf("rocup auto", state, STATES) === "on");
    const auto = inspectRocEntry(context) === "auto";
    const words = auto ? "on: roc runs each project's compiler" : "off: roc runs the active compiler";
    (state === undefined ? out.answer : out.outcome)({ auto }, () => out.print(`Auto mode is ${words}`));
    warnIfShadowed(context);
  },
};
