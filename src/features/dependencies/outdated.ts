/** What is behind in a project: the first half of `upgrade`. */
import type { Context } from "../../core/cache/context.ts";
import { tryParseVersion } from "../../core/releases/version.ts";
import { withoutBrokenFixtures } from "../../core/workspace/rocupignore.ts";
import { headerProblems } from "../../core/workspace/roots.ts";
import { TooManyFilesError } from "../../core/workspace/scan.ts";
import { loadWorkspace, NoProjectError, type Workspace } from "../../core/workspace/workspace.ts";
import { explain, RocupError } from "../../system/base/errors.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import { checkProjectCompiler, type CompilerStatus } from "./outdated_compiler.ts";
import { checkPackages, type PackageReport, type PackageUse, packageUses } from "./outdated_packages.ts";

export interface Outdated extends PackageReport {
  workspace: Workspace;
  /** The addresses that were asked about. */
  uses: PackageUse[];
  /** Undefined if it was not asked about, or could not be checked. */
  compiler?: CompilerStatus;
}

const COMPILER_NAME = "roc";

/** `names` narrows it: `roc`, or a package as `OWNER/REPO`, `REPO` or its name in a header. */
export async function findOutdated(
  context: Context,
  names: string[] = [],
  { skipsBrokenFixtures = false } = {},
): Promise<Outdated> {
  const loaded = requireProject(context);
  const workspace = skipsBrokenFixtures ? withoutBrokenFixtures(loaded) : loaded;
  const all = packageUses(context, workspace);
  const wanted = names.map((name) => name.toLowerCase());
  const unknown = names.find((name) => ![COMPILER_NAME, ...all.flatMap(namesOf)].includes(name.toLowerCase()));
  if (unknown !== undefined) {
    const known = [COMPILER_NAME, ...new Set(all.flatMap(({ release }) => release?.repository ?? []))];
    throw new RocupError(`the project has no package \`${unknown}\``, {
      hints: [
        `it has ${known.join(", ")}`,
        ...hintsForName(unknown),
      ],
    });
  }
  const isWanted = (aliases: string[]): boolean => wanted.length === 0 || aliases.some((name) => wanted.includes(name));
  const uses = all.filter((use) => isWanted(namesOf(use)));
  const failures = headerProblems(workspace);
  const [compiler, packages] = await Promise.all([
    isWanted([COMPILER_NAME])
      ? checkProjectCompiler(context, workspace).catch((error) => {
        // The workspace caches its errors and throws them again later, so the error is copied before it is changed.
        const { message, details, hints } = explain(error);
        failures.push(new RocupError(`cannot check the compiler: ${message}`, { details, hints, cause: error }));
        return undefined;
      })
      : undefined,
    checkPackages(context, uses),
  ]);
  return { ...packages, workspace, uses, compiler, failures: [...failures, ...packages.failures] };
}

function namesOf({ release, entries }: PackageUse): string[] {
  const repository = release ? [release.repository, release.repository.split("/")[1] ?? ""] : [];
  return [...repository, ...entries.map(({ name }) => name)].map((name) => name.toLowerCase());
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
  if (kind) return [commandHint`to move to one compiler: rocup pin ${word} --recursive`];
  return /^\w[\w-]*\/[\w.-]+(@\S+)?$/.test(word) && !word.endsWith(".roc")
    ? [commandHint`to add it: rocup add ${word}`]
    : ["this takes the names of packages, and works on the project in the current folder"];
}
