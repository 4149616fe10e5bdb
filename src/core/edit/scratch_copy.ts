/**
 * A scratch copy lets rocup run the compiler with other pins or packages without touching the user's files.
 *
 * The copy holds only what the compiler reads. Each file is stored under its whole absolute path, so
 * `/work/app/main.roc` becomes `SCRATCH/work/app/main.roc`. Every relative path then leads to the copy of its target,
 * even outside the project, and removing the prefix from the compiler's output gives the user's paths again.
 *
 * The copy is a snapshot. A file that the user saves afterwards changes no result, so all runs in one copy are
 * comparable.
 */
import { sameBytes } from "../../system/base/bytes.ts";
import { failedTo } from "../../system/base/errors.ts";
import { diskAllows, isUnreadable, unless } from "../../system/base/expected_errors.ts";
import { enforce, LIMITS } from "../../system/base/limits.ts";
import { memoize } from "../../system/base/memoize.ts";
import { exists, isFolder, isSymlink, readBytes } from "../../system/host/files/read.ts";
import { readStart } from "../../system/host/files/read_parts.ts";
import { copyFile, makeFolder, makeSymlink, writeFile } from "../../system/host/files/write.ts";
import { isWindows } from "../../system/host/host.ts";
import { path } from "../../system/host/paths.ts";
import type { Context } from "../cache/context.ts";
import { withScratchFolder } from "../cache/scratch.ts";
import { type Contents, editEntries, type EntryChange } from "../headers/edit_entries.ts";
import { MAIN_FILE } from "../headers/read_header.ts";
import type { Generation } from "../headers/syntax.ts";
import { type CompileTarget, filesReachedFrom } from "../workspace/imports.ts";
import { headerFileFor } from "../workspace/roots.ts";
import type { SourceReader } from "../workspace/source_reader.ts";
import { requireStillApplicable } from "./file_edits.ts";
import { pathRestorer } from "./restore_paths.ts";

export interface ScratchCopy {
  /** Where a file or folder of the user's is in the copy. */
  pathOf(original: string): string;
  /** Replaces the copy's paths in a compiler's output with the user's. */
  restorePaths(output: string): string;
  /** Runs `work` while the copy's headers have these changes. A change to a file that was not copied is skipped. */
  withChanges<T>(changes: EntryChange[], work: () => Promise<T>): Promise<T>;
  /** The user's files that no longer match the snapshot. */
  findChangedOriginals(): string[];
}

export interface CopyPlan {
  /** The Roc files are written as this reader sees them, so a reader with edits gives a copy with those edits. */
  reader: SourceReader;
  targets: CompileTarget[];
  /** Changes that the copy has for as long as it exists. */
  changes?: EntryChange[];
}

/** Copies what the compiler reads for the plan's targets, and deletes the copy when `work` ends. */
export function withScratchCopy<T>(
  context: Context,
  plan: CopyPlan,
  work: (copy: ScratchCopy) => Promise<T>,
): Promise<T> {
  return withScratchFolder(context, (folder) => {
    try {
      return work(createCopy(context, plan, folder));
    } catch (error) {
      throw failedTo("make a scratch copy of the project", error);
    }
  });
}

function createCopy(context: Context, { reader, targets, changes = [] }: CopyPlan, folder: string): ScratchCopy {
  // On Windows, `C:\work` becomes `SCRATCH\C\work`.
  const pathOf = (original: string): string => path.join(folder, original.replace(/^([a-z]):/i, "$1"));
  const locate = symlinkCopier(context, { reader, pathOf });
  const makeParent = memoize(makeFolder);
  const destinationOf = memoize((original: string): string => {
    const destination = pathOf(locate(original));
    makeParent(path.dirname(destination));
    return destination;
  });
  const byRealFile = (some: EntryChange[]): Map<string, EntryChange[]> =>
    Map.groupBy(some, ({ file }) => reader.realPath(file));
  const snapshotOf = (real: string): Contents => unless(isUnreadable, () => reader.contents(real));

  const { headers, sources, embedded } = findFilesToCopy(reader, targets);
  const namesOf = Map.groupBy(sources, reader.realPath);
  const lasting = byRealFile(changes);
  function writeSource(real: string, temporary: EntryChange[] = []): void {
    const names = namesOf.get(real) ?? [];
    const contents = names.length > 0 && snapshotOf(real);
    if (!contents) return;
    const own = [...lasting.get(real) ?? [], ...temporary];
    // If a change had no effect, the compiler would test the old header and rocup would report the new one as passing.
    requireStillApplicable(own, "changed", () => contents);
    const isHeader = names.some((name) => headers.has(name));
    const redirects = isHeader ? redirectAbsolutePaths(reader, { real, names, pathOf }) : [];
    const edited = editEntries(contents, [...own, ...redirects]) ?? contents;
    for (const name of names) writeFile(destinationOf(name), edited, { existing: "replace" });
  }

  makeFolder(pathOf(locate(context.cwd)));
  for (const real of namesOf.keys()) writeSource(real);
  // An embedded file can be large, so it is not held in memory.
  const copied = embedded.filter((file) => copyIfReadable(file, destinationOf(file)));

  async function withChanges<T>(temporary: EntryChange[], work: () => Promise<T>): Promise<T> {
    const changesByFile = byRealFile(temporary);
    for (const [real, own] of changesByFile) writeSource(real, own);
    const result = await work();
    for (const real of changesByFile.keys()) writeSource(real);
    return result;
  }
  const read = (file: string): Contents => unless(isUnreadable, () => readBytes(file));
  return {
    pathOf,
    withChanges,
    restorePaths: pathRestorer(pathOf, [context.cwd, ...headers]),
    findChangedOriginals: () => [
      ...[...namesOf.keys()].filter((real) => !sameBytes(read(real), snapshotOf(real))),
      ...copied.filter((file) => !sameBytes(read(file), read(pathOf(file)))),
    ],
  };
}

/** A file is listed under each name by which the compiler reaches it. `sources` includes the headers. */
function findFilesToCopy(
  reader: SourceReader,
  targets: CompileTarget[],
): { headers: Set<string>; sources: Set<string>; embedded: string[] } {
  const withMains = targets.map(({ file, main = headerFileFor(reader, file) }) => ({ file, main }));
  const headers = new Set(withMains.map(({ main }) => main));
  // The set grows while it is read.
  for (const header of headers) {
    for (const { source, to } of reader.graph.file(header).edges) {
      if (to && !to.url) headers.add(dependencyFile(header, source));
    }
    enforce(LIMITS.projectFiles, headers.size, "the number of path dependencies");
  }
  // `roc check` reads a module together with its `main.roc`, and `roc test` reads it alone.
  const modules = withMains.filter(({ file, main }) => file !== main).flatMap((
    target,
  ) => [target, { file: target.file }]);
  const starts = [...[...headers].map((file) => ({ file })), ...modules];
  // A trial can cross from one generation of the compiler to the other, and the two resolve imports differently.
  const generations: Generation[] = ["current", "old"];
  const { sources, embedded } = filesReachedFrom(
    reader,
    generations.flatMap((generation) => starts.map((start) => ({ ...start, generation }))),
  );
  return { headers, sources, embedded: [...embedded] };
}

function dependencyFile(header: string, source: string): string {
  const named = path.resolve(path.dirname(header), source);
  return isFolder(named) ? path.join(named, MAIN_FILE) : named;
}

/** An absolute path in a header would lead out of the copy, to a file that does not have the copy's changes. */
function redirectAbsolutePaths(
  reader: SourceReader,
  { real, names, pathOf }: { real: string; names: string[]; pathOf: ScratchCopy["pathOf"] },
): EntryChange[] {
  // A relative path keeps the scratch folder's name out of the header, so the compiler's cache still matches next time.
  // It cannot be used behind a symlink, because it would have to start from each of the header's names.
  const hasOneName = names.every((name) => name === real);
  return reader.graph.file(names[0] ?? real).edges.filter(({ source }) => path.isAbsolute(source))
    .map(({ name, source }) => {
      const to = hasOneName ? path.relative(pathOf(path.dirname(real)), pathOf(source)) : pathOf(source);
      return { kind: "replace", file: real, name, from: source, to: to.replaceAll(path.sep, "/") };
    });
}

/**
 * Returns a function that recreates each symlink on the way to a file, pointing at the copy of its target. The function
 * returns the path at which to store the file. A package with two names stays one package this way.
 * Where no symlink can be made, the file is stored under each name.
 */
function symlinkCopier(
  context: Context,
  { reader, pathOf }: { reader: SourceReader; pathOf: ScratchCopy["pathOf"] },
): (original: string) => string {
  const follow = memoize((file: string): string => {
    const real = reader.realPath(file);
    const isLinked = real !== file && !isWindows(context) && isSymlink(file) && diskAllows(() => {
      makeFolder(path.dirname(pathOf(file)));
      makeSymlink(pathOf(file), pathOf(real));
    });
    return isLinked ? real : file;
  });
  const locate = memoize((original: string): string => {
    const parent = path.dirname(original);
    return parent === original ? original : follow(path.join(locate(parent), path.basename(original)));
  });
  return locate;
}

/** A file that cannot be read is left out, so the compiler fails on the copy as it would on the original. */
function copyIfReadable(file: string, destination: string): boolean {
  if (!unless(isUnreadable, () => readStart(file, 0))) return false;
  // The permissions are not copied, since a read-only file could not be deleted on Windows.
  if (!exists(destination)) copyFile(file, destination, 0o600);
  return true;
}
