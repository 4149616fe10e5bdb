/** What is behind in a project: the first half of `upgrade`. */
import type { Context } from "../../core/cache/context.ts";
import { COMPILER_NAME } from "../../core/edit/mentions.ts";
import { tryParseVersion } from "../../core/releases/version.ts";
import { withoutBrokenFixtures } from "../../core/workspace/rocupignore.ts";
import { headerProblems } from "../../core/workspace/roots.ts";
import { TooManyFilesError } from "../../core/workspace/scan.ts";
import { loadWorkspace, NoProjectError, type Workspace } from "../../core/workspace/workspace.ts";
import { explain, RocupError } from "../../system/base/errors.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import { checkProjectCompiler, type CompilerStatus } from "./outdated_compiler.ts";
import { checkPackages, namesOf, type PackageReport, type PackageUse, packageUses } from "./outdated_packages.ts";
import { findRequested, type UpgradeName } from "./requested_versions.ts";

export interface Outdated extends PackageReport {
  workspace: Workspace;
  /** The URLs that were asked about, without those for which a version was requested. */
  uses: PackageUse[];
  /** Undefined if it was not asked about, or could not be checked. */
  compiler?: CompilerStatus;
}

/**
 * Checks the whole project, or only the compiler and the packages in `names`. A name can also request an exact version.
 */
export async function findOutdated(
  context: Context,
  names: UpgradeName[] = [],
  { skipsBrokenFixtures = false } = {},
): Promise<Outdated> {
  const loaded = requireProject(context);
  const workspace = skipsBrokenFixtures ? withoutBrokenFixtures(loaded) : loaded;
  const all = packageUses(context, workspace);
  requireKnownNames(names, all);
  const isWanted = (aliases: string[]): boolean =>
    names.length === 0 || names.some(({ name }) => aliases.includes(name));
  const uses = all.filter((use) => isWanted(namesOf(use)));
  const requested = await findRequested(context, { workspace, names, uses });
  const failures = headerProblems(workspace);
  const [compiler = requested.compiler, packages] = await Promise.all([
    isWanted([COMPILER_NAME]) && !requested.compiler
      ? checkProjectCompiler(context, workspace).catch((error) => {
        // The workspace caches its errors and throws them again later, so the error is copied before it is changed.
        const { message, details, hints } = explain(error);
        failures.push(new RocupError(`cannot check the compiler: ${message}`, { details, hints, cause: error }));
        return undefined;
      })
      : undefined,
    checkPackages(context, requested.otherUses),
  ]);
  return {
    workspace,
    uses: requested.otherUses,
    compiler,
    behind: [...requested.packages, ...packages.behind],
    notCheckable: packages.notCheckable,
    failures: [...failures, ...packages.failures],
  };
}

function requireKnownNames(names: UpgradeName[], uses: PackageUse[]): void {
  const unknown = names.find(({ name }) => ![COMPILER_NAME, ...uses.flatMap(namesOf)].includes(name));
  if (unknown === undefined) return;
  const known = [COMPILER_NAME, ...new Set(uses.flatMap(({ release }) => release?.repository ?? []))];
  throw new RocupError(`the project has no package \`${unknown.text.slice(0, unknown.name.length)}\``, {
    hints: [`it has ${known.join(", ")}`, ...hintsForName(unknown.text)],
  });
}

function requireProject(context: Context): Workspace {
  try {
    return loadWorkspace(context, { refusesHome: true });
  } catch (error) {
    if (error instanceof NoProjectError || error instanceof TooManyFilesError) {
      error.hints.push("for the compiler that you use everywhere: rocup update", "for rocup itself: rocup self update");
    }
    throw error;
  }
}

/** What else may have been meant by a word that names none of the project's packages. */
function hintsForName(word: string): string[] {
  const kind = tryParseVersion(word)?.kind;
  if (kind === "linked") return ["a command to test with goes after `--`"];
  if (kind) {
    return [
      commandHint`to move the pins to that compiler: rocup pin ${word} --recursive`,
      commandHint`to move them only if the project passes with it: rocup upgrade ${`${COMPILER_NAME}@${word}`} --prove`,
    ];
  }
  return /^\w[\w-]*\/[\w.-]+(@\S+)?$/.test(word) && !word.endsWith(".roc")
    ? [commandHint`to add it: rocup add ${word}`]
    : ["this takes the names of packages, and works on the project in the current folder"];
}
