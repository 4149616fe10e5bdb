/** What a repository's GitHub workflows say about Roc. */
import { isUnusable, unless } from "../../base/expected_errors.ts";
import type { Pin } from "../../headers/find_pin.ts";
import { listIfReadable, readSmallText } from "../../host/files/read.ts";
import { path } from "../../host/paths.ts";
import { findCompilerNames, usesNightlies } from "./compiler_names.ts";

export interface WorkflowFacts {
  tags: Pin[];
  followNightlies: boolean;
}

export function readWorkflows(top: string): WorkflowFacts {
  const folder = path.join(top, ".github", "workflows");
  const names = listIfReadable(folder).map(({ name }) => name).sort();
  const facts: WorkflowFacts = { tags: [], followNightlies: false };
  for (const file of names.filter((name) => /\.ya?ml$/.test(name)).map((name) => path.join(folder, name))) {
    const workflow = unless(isUnusable, () => readSmallText(file))?.text ?? "";
    const named = findCompilerNames(workflow).filter(({ isProse }) => !isProse);
    facts.tags.push(...named.map(({ text, line }) => ({ file, line, text })));
    facts.followNightlies ||= usesNightlies(workflow);
  }
  return facts;
}
