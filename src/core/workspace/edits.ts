/** What a set of edits would do to a workspace. Nothing here writes a file; core/edit does that. */
import { isUnusable, unless } from "../../system/base/expected_errors.ts";
import { isInside } from "../../system/host/paths.ts";
import { type EntryChange, isDependencyChange, pinText } from "../headers/edit_entries.ts";
import type { Pin } from "../headers/find_pin.ts";
import { isRocFile } from "../headers/roc_files.ts";
import { isVersionFile } from "../headers/version_file.ts";
import { reach } from "../packages/graph.ts";
import { headerFileFor } from "./roots.ts";
import { scanFolder } from "./scan.ts";
import { createSourceReader, readerAfterEdits, type SourceReader } from "./source_reader.ts";
import type { Workspace } from "./workspace.ts";

/** The workspace as it would be after these changes. */
export function afterEdits(workspace: Workspace, changes: EntryChange[]): Workspace {
  const relevant = changes.filter(({ kind }) => kind !== "line");
  if (relevant.length === 0) return workspace;
  const reader = readerAfterEdits(workspace.reader, relevant);
  const roots = workspace.roots.map((root) => ({ ...root, header: reader.read(root.file)?.header ?? root.header }));
  const edited = relevant.map(({ file }) => file)
    .filter((file) => isVersionFile(file) && isInside(file, workspace.folder));
  const versionFiles = [...new Set([...workspace.versionFiles, ...edited])]
    .filter((file) => !edited.includes(file) || reader.contents(file) !== undefined).sort();
  return { ...workspace, reader, roots, versionFiles };
}

export interface EditEffects {
  /** Whether the file, or a header that it reaches by path, gets other dependencies. */
  changesDependenciesOf(file: string): boolean;
  changesPin(pin: Pin | undefined): boolean;
  /** Whether the compiler could treat the file differently. `pin` is the one that decides the file's compiler. */
  affects(root: { file: string; pin?: Pin }): boolean;
}

export function effectsOf({ reader }: Workspace, changes: EntryChange[]): EditEffects {
  const realFiles = (some: EntryChange[]): Set<string> => new Set(some.map(({ file }) => reader.realPath(file)));
  const withNewDependencies = realFiles(changes.filter(isDependencyChange));
  const withNewPin = realFiles(changes.filter(({ kind }) => kind === "pin"));
  const edited = withNewDependencies.union(withNewPin);
  const changesPin = (pin: Pin | undefined): boolean => pin !== undefined && withNewPin.has(reader.realPath(pin.file));
  return {
    changesDependenciesOf: (file) => reachesAny(reader, file, withNewDependencies),
    changesPin,
    affects: ({ file, pin }) => changesPin(pin) || reachesAny(reader, file, edited),
  };
}

/** The headers that the compiler reads for these files: their own, and those that they reach by path. */
export function headersReachedFrom(reader: SourceReader, files: string[]): string[] {
  const starts = files.map((file) => reader.graph.file(headerFileFor(reader, file)));
  return reach(starts).flatMap(({ source }) => source && !source.within ? [source.file] : []);
}

export function reachesAny(reader: SourceReader, file: string, realFiles: Set<string>): boolean {
  return headersReachedFrom(reader, [file]).some((each) => realFiles.has(reader.realPath(each)));
}

/**
 * Whether anything that decides if these changes are valid has been changed on the disk since the workspace was loaded.
 * Only a package or a platform can be used by other files, so a change to an app needs no search for new roots.
 */
export function hasChangedOnDisk(workspace: Workspace, changes: EntryChange[], dependents: string[]): boolean {
  const { reader, roots, modules } = workspace;
  const now = createSourceReader();
  function summary(from: SourceReader, file: string): string {
    const header = unless(isUnusable, () => from.read(file))?.header;
    return JSON.stringify(header && [header.kind, pinText(header), header.dependencies.map(({ source }) => source)]);
  }
  const isChanged = (file: string): boolean => summary(reader, file) !== summary(now, file);
  const edited = changes.filter(isDependencyChange).map(({ file }) => file);
  if (edited.every((file) => reader.read(file)?.header.kind === "app")) {
    return headersReachedFrom(reader, edited).some(isChanged);
  }
  const known = [...roots.map(({ file }) => file), ...modules, ...dependents];
  return findNewRocFiles(workspace).length > 0 || [...known, ...headersReachedFrom(reader, known)].some(isChanged);
}

/** The Roc files that have been created in a workspace's folder since it was loaded. */
export function findNewRocFiles({ folder, roots, modules }: Workspace): string[] {
  const known = new Set([...roots.map(({ file }) => file), ...modules]);
  return scanFolder(folder).sources.filter((file) => !known.has(file) && isRocFile(file));
}
