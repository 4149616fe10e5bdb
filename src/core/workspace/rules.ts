/** Which of the compiler's rules for dependencies apply to a root. That depends on the compiler that the root gets. */
import { isUnusable, unless } from "../../system/base/expected_errors.ts";
import type { Context } from "../cache/context.ts";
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
import type { VersionSpec } from "../releases/version.ts";
import { resolveRequest } from "./compiler_request.ts";
import { knownCompilerForFile, requestForFile } from "./compilers.ts";
import type { Workspace } from "./workspace.ts";

/** @param detected The project's compiler, if the command has detected it. */
export function rulesFinder(context: Context, workspace: Workspace, detected?: VersionSpec): RulesFinder {
  const known = new Map<string | undefined, Rules | undefined>();
  return (file) => {
    const spec = detected
      ? unless(isUnusable, () => requestForFile(workspace, file))?.spec ?? detected
      : knownCompilerForFile(context, workspace, file);
    if (!known.has(spec?.text)) known.set(spec?.text, rulesOf(context, spec));
    return known.get(spec?.text);
  };
}

/**
 * The rules of a compiler, or of the active one. Undefined for a compiler that does not resolve versions.
 * A compiler whose day is not known, such as a local build, is taken for a recent one.
 */
export function rulesOf(context: Context, spec: VersionSpec | undefined): Rules | undefined {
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
