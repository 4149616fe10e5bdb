import type { Option } from "./command.ts";

/** What the four `cache build` commands share. */
export const ROC_OPTION: Option = {
  flags: "--roc <version>",
  help: "the compiler that the artifacts are for (default: the project's)",
  completion: "installed",
};
