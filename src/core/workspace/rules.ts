/** Which of the compiler's rules for graphs apply to a root. That depends on the compiler that builds it. */
import { isUnusable, unless } from "../../system/base/expected_errors.ts";
import { path } from "../../system/host/paths.ts";
import type { Context } from "../cache/context.ts";
import type { EntryChange } from "../headers/edit_entries.ts";
import { pinFinder } from "../headers/find_pin.ts";
import type { Header } from "../headers/header.ts";
import type { RulesFinder } from "../packages/faults.ts";
import { NEWEST_RULES, type Rules } from "../packages/verdict.ts";
import { isAlpha } from "../releases/identity.ts";
import {
  MAX_PLATFORM_TREE_BYTES,
  MAX_TREE_BYTES,
  PLATFORMS_IN_PACKAGES_SINCE,
  RESOLVES_VERSIONS_SINCE,
  SMALL_PLATFORMS_UNTIL,
} from "../releases/roc_history.ts";
import { tryParseVersion, type VersionSpec } from "../releases/version.ts";
import { resolveRequest } from "./compiler_request.ts";

export interface RulesOptions {
  roots?: Map<string, Header>;
  /** For a root with no pin. By default it is the active compiler. */
  unpinned?: VersionSpec;
  /** Edits that are planned, some of which may move pins. */
  changes?: EntryChange[];
}

export function rulesFinder(context: Context, { roots, unpinned, changes = [] }: RulesOptions = {}): RulesFinder {
  const findPinOf = pinFinder(roots);
  const known = new Map<string | undefined, Rules | undefined>();
  return (file) => {
    const pin = unless(isUnusable, () => findPinOf({ folder: path.dirname(file), file }));
    const text = changes.filter((change) => change.kind === "pin").find(({ file }) => file === pin?.file)?.to ??
      pin?.text;
    if (!known.has(text)) known.set(text, rulesOf(context, tryParseVersion(text ?? "") ?? unpinned));
    return known.get(text);
  };
}

/** A compiler whose day cannot be told, such as a local build, is taken for a recent one. */
function rulesOf(context: Context, spec: VersionSpec | undefined): Rules | undefined {
  const compiler = spec && ("day" in spec || spec.kind === "release")
    ? spec
    : resolveRequest(context, spec && { spec });
  if (compiler && "name" in compiler && isAlpha(compiler.name)) return undefined;
  const day = compiler && ("day" in compiler ? compiler.day : compiler.kind === "nightly" ? compiler.date : undefined);
  if (day === undefined) return NEWEST_RULES;
  if (day < RESOLVES_VERSIONS_SINCE) return undefined;
  return {
    platformsInPackages: day >= PLATFORMS_IN_PACKAGES_SINCE,
    maxPlatformBytes: day <= SMALL_PLATFORMS_UNTIL ? MAX_TREE_BYTES : MAX_PLATFORM_TREE_BYTES,
  };
}
