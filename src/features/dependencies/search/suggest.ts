/** Helps someone who types a package's name without its owner, as in `rocup add random`. */
import type { Context } from "../../../core/cache/context.ts";
import { failedTo, UsageError } from "../../../system/base/errors.ts";
import { commandHint } from "../../../system/host/command_hint.ts";
import { type PackageSource, parseSource } from "../find_bundle.ts";
import type { PackageKind } from "./parse_list.ts";

export interface SuggestOptions {
  /** Leaves out the entries that are known to be of the other kind. */
  kind?: PackageKind;
  /** Returns the user's command with this source in place of the name. */
  commandFor(source: string): string;
}

const MAX_SUGGESTIONS = 10;

/** As `parseSource`, but the error for a name without an owner has the full command for each match in the list. */
export async function parseSourceOrSuggest(
  context: Context,
  text: string,
  { kind, commandFor }: SuggestOptions,
): Promise<PackageSource> {
  const [, name, versionSuffix = ""] = /^(\w[\w.-]*)(@\S+)?$/.exec(text) ?? [];
  if (name === undefined || name.endsWith(".roc")) return parseSource(text);
  // Loaded only here, so that a correct `add` or `new` does not load the Markdown parser.
  const { listName, searchList } = await import("./search.ts");
  const matches = await searchList(context, [name]).catch((error) => {
    context.log.detail(failedTo("read the list of packages", error).message);
    return [];
  });
  // The descriptions are left out, since one could pass for a part of the command.
  const commands = matches.filter((each) => kind === undefined || (each.kind ?? kind) === kind)
    .flatMap(({ source }) => source ?? []).slice(0, MAX_SUGGESTIONS)
    .map((source) => `${listName(context)} has ${source}: ${commandFor(source + versionSuffix)}`);
  const hints = [...commands, commandHint`to look further: rocup search ${name}`];
  const why = "it has no owner, and rocup never guesses whose code you mean";
  throw new UsageError(`it is neither OWNER/REPO nor a package URL: ${why}`, { hints });
}
