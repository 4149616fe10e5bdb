/** Which files of its own package a root file needs. The package graph follows path dependencies; this does not. */
import { isUnusable, unless } from "../../system/base/expected_errors.ts";
import { isFile, readSmallText, realPath } from "../../system/host/files/read.ts";
import { isInside, path } from "../../system/host/paths.ts";
import type { Context } from "../cache/context.ts";
import { parseImports } from "../headers/imports.ts";
import type { Generation } from "../headers/syntax.ts";
import { knownCompilerForFile } from "./compilers.ts";
import { generationOf } from "./detect/generation.ts";
import type { Workspace } from "./workspace.ts";

/** The paths are absolute and sorted, and each is a file that exists. Symlinks in them are not resolved. */
export interface LocalInputs {
  /** The modules that the root file imports or exposes, directly or not. The root file itself is not listed. */
  modules: string[];
  /** The files that the root file or these modules embed. They can be outside the package, and outside the project. */
  embedded: string[];
  /** False if a file is missing, cannot be read, or is in a place from which the compiler would not load it. */
  isComplete: boolean;
}

/** The local files of one of a workspace's roots, by the import rules of the compiler that the root gets. */
export function rootInputs(context: Context, workspace: Workspace, file: string): LocalInputs {
  const compiler = knownCompilerForFile(context, workspace, file);
  return localInputs(file, compiler && generationOf(compiler));
}

/**
 * Lists the local files that the compiler reads for a root file, whose folder is the package's folder.
 *
 * The two generations resolve `import A.B` differently. If the generation is not known, the one whose imports all
 * resolve is used, and a `module` header decides a tie.
 */
export function localInputs(root: string, generation?: Generation): LocalInputs {
  const { inputs, hasModuleHeader } = followImports(root, generation ?? "current");
  if (generation || (inputs.isComplete && !hasModuleHeader)) return inputs;
  const old = followImports(root, "old").inputs;
  return old.isComplete || (hasModuleHeader && !inputs.isComplete) ? old : inputs;
}

function followImports(root: string, generation: Generation): { inputs: LocalInputs; hasModuleHeader: boolean } {
  const packageFolder = path.dirname(root);
  const realPackageFolder = realPath(packageFolder) ?? packageFolder;
  const [modules, embedded] = [new Set<string>(), new Set<string>()];
  const realFilesRead = new Set<string>();
  let isComplete = true;
  let hasModuleHeader = false;

  /** Undefined if the file's imports cannot be followed. */
  function readModule(file: string): string | undefined {
    const real = isFile(file) ? realPath(file) : undefined;
    if (real === undefined) return undefined;
    if (file !== root) {
      // The current compiler refuses a module outside the package's folder, even through a symlink.
      if (generation === "current" && !(isInside(file, packageFolder) && isInside(real, realPackageFolder))) {
        return undefined;
      }
      modules.add(file);
    }
    // A symlink to a parent folder gives one file an endless number of paths, so each file is read once.
    if (realFilesRead.has(real)) return undefined;
    realFilesRead.add(real);
    return unless(isUnusable, () => readSmallText(file))?.text;
  }

  // The set grows while it is read. Recursion would overflow the stack on a long chain of imports.
  const queue = new Set([root]);
  for (const file of queue) {
    const text = readModule(file);
    if (text === undefined) isComplete = false;
    const imports = parseImports(text ?? "", generation);
    hasModuleHeader ||= imports.hasModuleHeader;
    const folder = path.dirname(file);
    for (const name of imports.modules) {
      queue.add(path.join(name.startsWith("/") ? packageFolder : folder, `${name}.roc`));
    }
    for (const written of new Set(imports.embedded)) {
      const target = path.join(folder, written);
      if (!path.isAbsolute(written) && isFile(target)) embedded.add(target);
      else isComplete = false;
    }
  }
  return { inputs: { modules: [...modules].sort(), embedded: [...embedded].sort(), isComplete }, hasModuleHeader };
}
