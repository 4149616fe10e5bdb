import { prepareRun } from "../../features/run/act_as_roc.ts";
import type { Command } from "../command.ts";

export const command: Command = {
  summary: "Run the project's compiler, installing it if missing",
  about: "Everything after `run` goes to the compiler untouched. The compiler is the first of: +version; " +
    "ROCUP_VERSION; the pin in the file that the compiler is given, or in its --main; the nearest pin in a main.roc " +
    "or a .roc-version, from that file or folder upward; the active compiler.",
  examples: [
    ["rocup run main.roc", "with the compiler that main.roc pins"],
    ["rocup run +nightly test main.roc", "with the newest installed nightly"],
    ["rocup --offline run check", "rocup's own flags come first"],
  ],
  run: ({ context, args }) => prepareRun(context, args),
};
