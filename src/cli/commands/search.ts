import { COMMUNITY_LIST } from "../../features/dependencies/search/package_list.ts";
import {
  listName,
  searchPackages,
  type SearchResult,
  type SearchResults,
} from "../../features/dependencies/search/search.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import type { Command } from "../command.ts";
import type { Output } from "../output.ts";
import { styled } from "../style.ts";

export const command: Command = {
  summary: "Find a package or a platform",
  about: "It searches the names and descriptions in roc-awesome, the Roc community's list, or in the list that the " +
    "package-index setting names. If the list has no match, it searches GitHub's repositories in the Roc language. " +
    "With no words, it shows the whole list.",
  args: [["[word...]"]],
  examples: [["rocup search random", "packages for random numbers"], ["rocup search", "everything in the list"]],
  reports: true,
  needsSettings: true,
  async run({ context, args: words, out }) {
    const { origin, results, hasSearchedList } = await searchPackages(context, words);
    const json = results.map(({ repository, kind, description, url }) => ({ repository, kind, description, url }));
    out.answer(json, () => {
      for (const result of results) showResult(out, result, origin);
    });
    const list = context.settings.values["package-index"] ??
      `roc-awesome, the community's list: https://github.com/${COMMUNITY_LIST}`;
    if (results.length === 0 && !hasSearchedList) {
      context.log.note("Nothing matches on GitHub");
    } else if (results.length === 0) {
      context.log.note(`Nothing matches in ${listName(context)}${origin === "github" ? ", or on GitHub" : ""}`);
      if (words.length > 0) context.log.note("To see the whole list: rocup search. For compilers: rocup list --remote");
    } else if (origin === "github") {
      context.log.note(
        `These are from GitHub's search, and not from ${
          listName(context)
        }. Some may not be packages; \`rocup info OWNER/REPO\` tells`,
      );
    } else {
      context.log.note(`From ${list}`);
    }
    if (results.some(({ kind, source }) => source && kind !== "platform")) {
      context.log.note("Run `rocup add` in a project's folder. To start a project: rocup new NAME");
    }
  },
};

function showResult(out: Output, result: SearchResult, origin: SearchResults["origin"]): void {
  const { repository, kind, description, url, source } = result;
  const label = origin === "github" ? "not from the list" : kind;
  out.print(
    styled("bold", repository),
    styled("dim", label ? ` (${label})` : ""),
    description ? `: ${description}` : "",
  );
  if (source === undefined) return out.printHanging("  ", styled("dim", "for its URL, see "), url);
  const command = kind === "platform"
    ? commandHint`rocup new my-app --platform ${source}`
    : commandHint`rocup add ${source}`;
  out.printHanging("  ", styled("cyan", command));
}
