/** Help that several commands share. */
import type { Option } from "./command.ts";

/** What the four `cache build` commands share. */
export const ROC_OPTION: Option = {
  flags: "--roc <version>",
  help: "the compiler that the artifacts are for (default: the project's)",
  completion: "installed",
};

export const THREE_UPDATES =
  "`rocup upgrade` moves a project's pins and packages, `rocup update` the compiler that you use everywhere, and `rocup self update` rocup itself.";
