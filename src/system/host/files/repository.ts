import { ancestors, path } from "../paths.ts";
import { exists } from "./read.ts";

/** The top of the git repository that a folder is in. */
export function repositoryTop(folder: string): string | undefined {
  return ancestors(folder).find((each) => exists(path.join(each, ".git")));
}
