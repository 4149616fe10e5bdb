/**
 * Reads each of the user's headers and pins once for a whole command, and builds one package graph from them. All the
 * workspaces of a command share a reader, so they cannot disagree about what a file says.
 */
import { memoize } from "../../system/base/memoize.ts";
import { decodeText } from "../../system/base/text.ts";
import { readBytes, realPath } from "../../system/host/files/read.ts";
import { type Contents, editEntries, type EntryChange } from "../headers/edit_entries.ts";
import { type Pin, pinFinder, readPin, startAt } from "../headers/find_pin.ts";
import type { Header } from "../headers/header.ts";
import { parseRocFile, readRocFile, type RocFile } from "../headers/roc_files.ts";
import { isVersionFile, versionLines } from "../headers/version_file.ts";
import { createGraph, type Graph, type LocalFiles } from "../packages/graph.ts";

export interface SourceReader {
  /** The path with every symlink resolved, which identifies a file. A path that leads nowhere is returned as it is. */
  realPath(file: string): string;
  /** Tells the reader of files whose paths are known to be real. */
  addRealPaths(files: string[]): void;
  /** Undefined if there is no such regular file. Throws if the file cannot be read. */
  read(file: string): RocFile | undefined;
  contents(file: string): Contents;
  /** The pin that is written in this header or `.roc-version`. */
  pinIn(file: string): Pin | undefined;
  /** The pin that decides the compiler for a file, by the same rule as when `roc FILE` is launched. */
  pinForFile(file: string): Pin | undefined;
  /** The nearest pin in a `main.roc` or a `.roc-version`, from this folder upward. */
  pinForFolder(folder: string): Pin | undefined;
  graph: Graph;
}

export function createSourceReader(): SourceReader {
  const knownReal = new Set<string>();
  const realPathOf = memoize((file: string) => knownReal.has(file) ? file : realPath(file) ?? file);
  const files = new Map<string, RocFile | undefined>();
  function read(file: string): RocFile | undefined {
    // The file is opened by its given name, because errors hide the text of a file that is reached through a symlink.
    if (!files.has(realPathOf(file))) files.set(realPathOf(file), readRocFile(file));
    return files.get(realPathOf(file));
  }
  const contentsAt = memoize(readBytes);
  return assemble({
    realPath: realPathOf,
    addRealPaths: (paths) => paths.forEach((file) => knownReal.add(file)),
    read,
    contents: (file) => contentsAt(realPathOf(file)),
    pinIn: memoize((file) => readPin(file, (each) => read(each)?.header)),
  });
}

/** A reader that sees the files as they would be after these changes. Nothing is written. */
export function readerAfterEdits(base: SourceReader, changes: EntryChange[]): SourceReader {
  const changesByFile = Map.groupBy(changes, ({ file }) => base.realPath(file));
  const isEdited = (file: string): boolean => changesByFile.has(base.realPath(file));
  const contents = memoize((file: string) =>
    editEntries(base.contents(file), changesByFile.get(base.realPath(file)) ?? [])
  );
  const textOf = (file: string): string => decodeText(contents(file) ?? new Uint8Array()).text;
  const read = memoize((file: string) => isEdited(file) ? parseRocFile(textOf(file)) : base.read(file));
  function pinIn(file: string): Pin | undefined {
    if (!isEdited(file)) return base.pinIn(file);
    if (!isVersionFile(file)) return readPin(file, (each) => read(each)?.header);
    const [first] = versionLines(textOf(file));
    return first && { file, line: first.line, text: first.text };
  }
  return assemble({ ...base, read, contents, pinIn });
}

/** A reader in whose graph some entries lead to local files, at any depth. */
export function readerWithReplacements(base: SourceReader, replacementFor: LocalFiles["replacementFor"]): SourceReader {
  return assemble(base, replacementFor);
}

function assemble(
  files: Omit<SourceReader, "pinForFile" | "pinForFolder" | "graph">,
  replacementFor?: LocalFiles["replacementFor"],
): SourceReader {
  const findPinFrom = pinFinder(files.pinIn);
  const headerOf = (file: string): Header | undefined => files.read(file)?.header;
  return {
    ...files,
    // A file's own pin is reported under the name that the file was given by, and not under its real path.
    pinForFile: memoize((file) => files.pinIn(file) ?? findPinFrom(startAt(file, files.realPath))),
    pinForFolder: (folder) => findPinFrom({ folder }),
    graph: createGraph({ headerOf, realPathOf: files.realPath, replacementFor }),
  };
}
