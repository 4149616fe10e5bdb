/**
 * The compiler reads only the files that a root imports, and `roc test` runs only the tests in those. This file finds
 * the selected files that no root imports, and decides which of them have to be given to the compiler as well.
 */
import { isUnusable, unless } from "../../system/base/expected_errors.ts";
import { isInside, path } from "../../system/host/paths.ts";
import type { Context } from "../cache/context.ts";
import { nearestMain } from "../headers/find_pin.ts";
import { hasTests } from "../headers/imports.ts";
import { MAIN_FILE } from "../headers/read_header.ts";
import {
  type CompileTarget,
  filesReachedFrom,
  generationForFile,
  localInputs,
  readModuleText,
} from "../workspace/imports.ts";
import type { SourceReader } from "../workspace/source_reader.ts";
import type { Workspace } from "../workspace/workspace.ts";
import type { Selection } from "./select_roots.ts";

export type RocCommand = "check" | "test";

export interface Targets {
  workspace: Workspace;
  /** The selected files, and then the other files that have to be run. */
  targets: CompileTarget[];
  /** The Roc files that the compiler will not see. */
  unreached: string[];
}

/** A merge conflict above a header, or any other stray text there, makes a root look like a module. */
const SIGN_OF_BROKEN_ROOT = /^(<{7}( |$)|(app|package|platform)\s{0,200}["[])/m;

export function findTargets(context: Context, selections: Selection[], command: RocCommand): Targets[] {
  const isUnreached = unreachedFilter(context, selections);
  function mustRun(reader: SourceReader, file: string): boolean {
    const text = readModuleText(reader, file);
    return text === undefined || SIGN_OF_BROKEN_ROOT.test(text) || (command === "test" && hasTests(text));
  }
  return selections.map(({ workspace, files, others }) => {
    const unreached = others.filter(isUnreached);
    const extra = new Set(unreached.filter((file) => mustRun(workspace.reader, file)));
    const started = withoutDependentFiles(context, workspace, [...extra]);
    // `roc check` finds a module's `main.roc` by itself, and `roc test` has to be told.
    const targets = [...files, ...started].map((file) =>
      command === "test" ? { file, main: findMain(context, workspace, file) } : { file }
    );
    return { workspace, targets, unreached: unreached.filter((file) => !extra.has(file)) };
  });
}

/**
 * Returns a filter for the files that no root imports. If a file has several names, only the first passes the filter.
 */
function unreachedFilter(context: Context, selections: Selection[]): (file: string) => boolean {
  const reader = selections.find(({ others }) => others.length > 0)?.workspace.reader;
  if (!reader) return () => false;
  const starts = selections.flatMap(({ workspace, files, skippedRoots }) =>
    [...files, ...skippedRoots].map((file) => ({ file, generation: generationForFile(context, workspace, file) }))
  );
  const reached = filesReachedFrom(reader, starts).sources;
  const seen = new Set([...reached].map(reader.realPath));
  return (file) => {
    if (seen.has(reader.realPath(file))) return false;
    seen.add(reader.realPath(file));
    return true;
  };
}

/**
 * The compiler cannot start on a module that imports `../Shared`. Such a module is left out if one of the other files
 * imports it, since its tests then run with that file's.
 */
function withoutDependentFiles(context: Context, workspace: Workspace, files: string[]): string[] {
  const inputs = new Map(
    files.map((file) => [file, localInputs(workspace.reader, { file }, generationForFile(context, workspace, file))]),
  );
  const imported = new Set([...inputs.values()].flatMap(({ modules, isComplete }) => isComplete ? modules : []));
  return files.filter((file) => inputs.get(file)?.isComplete || !imported.has(file));
}

/**
 * The root whose packages a module uses. Undefined if the module can be tested alone, which is better because `--main`
 * also runs the root's own tests. The nearest root that has all the module's packages wins, and a `main.roc` wins a
 * tie.
 */
function findMain(context: Context, workspace: Workspace, file: string): string | undefined {
  const { reader, roots } = workspace;
  if (path.basename(file) === MAIN_FILE || unless(isUnusable, () => reader.read(file))?.isRoot !== false) {
    return undefined;
  }
  const generation = generationForFile(context, workspace, file);
  const { fromPackages, usesPackageFolder, isComplete } = localInputs(reader, { file }, generation);
  if (isComplete && !usesPackageFolder && fromPackages.length === 0) return undefined;

  const nearest = nearestMain(path.dirname(file));
  if (fromPackages.length === 0) return nearest;
  const candidates = [...nearest ? [nearest] : [], ...roots.map((root) => root.file)]
    .filter((root) => isInside(file, path.dirname(root)))
    .sort((a, b) => path.dirname(b).length - path.dirname(a).length);
  const hasAllPackages = (root: string): boolean =>
    fromPackages.every(({ entry }) => reader.graph.file(root).edges.some(({ name }) => name === entry));
  return candidates.find(hasAllPackages) ?? nearest;
}
