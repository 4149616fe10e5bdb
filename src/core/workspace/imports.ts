/** Which local files the compiler reads, besides headers. The package graph knows the headers. */
import { isUnreadable, unless } from "../../system/base/expected_errors.ts";
import { MiB } from "../../system/base/limits.ts";
import { memoize } from "../../system/base/memoize.ts";
import { decodeText } from "../../system/base/text.ts";
import { isFile, stat } from "../../system/host/files/read.ts";
import { isInside, path } from "../../system/host/paths.ts";
import type { Context } from "../cache/context.ts";
import { type Imports, type PackageImport, parseImports } from "../headers/imports.ts";
import type { Generation } from "../headers/syntax.ts";
import { knownCompilerForFile } from "./compilers.ts";
import { generationOf } from "./detect/generation.ts";
import type { SourceReader } from "./source_reader.ts";
import type { Workspace } from "./workspace.ts";

/** The paths are absolute and sorted, and each is a file that exists. Symlinks in them are not resolved. */
export interface LocalInputs {
  /** The modules that the file imports or exposes, directly or not. The file itself is not listed. */
  modules: string[];
  /** The files that the file or these modules embed. They can be outside the package, and outside the project. */
  embedded: string[];
  /** What the file and these modules import from other packages. */
  fromPackages: PackageImport[];
  /** An import starts at the package's folder, as `import /Api` does, and so depends on which folder that is. */
  usesPackageFolder: boolean;
  /** False if a file is missing, cannot be read, or is in a place from which the compiler would not load it. */
  isComplete: boolean;
}

/** A file to give to the compiler. */
export interface CompileTarget {
  file: string;
  /** For a module: the root file that supplies its packages, and whose folder is the package's folder. */
  main?: string;
}

/** A reader's Roc files, each read once and parsed once for each generation. */
interface ModuleCache {
  /** Undefined if the path is not a regular file. */
  sizeOf(file: string): number | undefined;
  importsOf(file: string, generation: Generation): Imports | undefined;
}

const moduleCaches = new WeakMap<SourceReader, ModuleCache>();

/** Generated modules, such as Unicode tables, are far larger than the limit for a header. */
const MAX_MODULE_BYTES = 64 * MiB;

/** The generation of the compiler that a file gets, if that is known. */
export function generationForFile(context: Context, workspace: Workspace, file: string): Generation | undefined {
  const compiler = knownCompilerForFile(context, workspace, file);
  return compiler && generationOf(compiler);
}

/** Undefined if the file cannot be read, or is too large. */
export function readModuleText(reader: SourceReader, file: string): string | undefined {
  const isReadable = (moduleCacheOf(reader).sizeOf(file) ?? Infinity) <= MAX_MODULE_BYTES;
  const bytes = isReadable && unless(isUnreadable, () => reader.contents(file));
  return bytes ? decodeText(bytes).text : undefined;
}

/**
 * Lists the files of its own package that the compiler reads for a file.
 *
 * The two generations resolve `import A.B` differently. If the generation is not known, the one whose imports all
 * resolve is used, and a `module` header decides a tie.
 */
export function localInputs(reader: SourceReader, target: CompileTarget, generation?: Generation): LocalInputs {
  const { inputs, hasModuleHeader } = followImports(reader, target, generation ?? "current");
  if (generation || (inputs.isComplete && !hasModuleHeader)) return inputs;
  const old = followImports(reader, target, "old").inputs;
  return old.isComplete || (hasModuleHeader && !inputs.isComplete) ? old : inputs;
}

/**
 * The targets, and every local file that they import or embed. That includes the modules that they import from path
 * dependencies. The compiler does not load a dependency's other modules, and so does not run their tests.
 */
export function filesReachedFrom(
  reader: SourceReader,
  targets: (CompileTarget & { generation?: Generation })[],
): { sources: Set<string>; embedded: Set<string> } {
  const reached = { sources: new Set<string>(), embedded: new Set<string>() };
  const visited = new Set<string>();
  // The list grows while it is read.
  const queue = [...targets];
  for (const { file, main = file, generation } of queue) {
    const key = [file, main, generation].join("\0");
    if (visited.has(key)) continue;
    visited.add(key);
    const { modules, embedded, fromPackages } = localInputs(reader, { file, main }, generation);
    for (const each of [file, ...modules]) reached.sources.add(each);
    for (const each of embedded) reached.embedded.add(each);
    for (const { entry, module } of fromPackages) {
      const dependency = reader.graph.file(main).edges.find(({ name }) => name === entry)?.to?.source;
      if (!dependency || dependency.within) continue;
      // With `package [Widget]` and `import Src/Widget`, other packages know `Src/Widget.roc` as `Widget`.
      const bound = moduleCacheOf(reader).importsOf(dependency.file, "current")?.boundNames.get(module);
      const imported = path.join(path.dirname(dependency.file), `${bound ?? module}.roc`);
      if (isFile(imported)) queue.push({ file: imported, main: dependency.file, generation });
    }
  }
  return reached;
}

function moduleCacheOf(reader: SourceReader): ModuleCache {
  const known = moduleCaches.get(reader);
  if (known) return known;
  const sizeOf = memoize((file: string) => {
    const stats = unless(isUnreadable, () => stat(file));
    return stats?.isFile() ? stats.size : undefined;
  });
  const parserFor = memoize((generation: Generation) =>
    memoize((file: string) => {
      const text = readModuleText(reader, file);
      return text === undefined ? undefined : parseImports(text, generation);
    })
  );
  const cache: ModuleCache = { sizeOf, importsOf: (file, generation) => parserFor(generation)(file) };
  moduleCaches.set(reader, cache);
  return cache;
}

function followImports(
  reader: SourceReader,
  { file: start, main = start }: CompileTarget,
  generation: Generation,
): { inputs: LocalInputs; hasModuleHeader: boolean } {
  const { sizeOf, importsOf } = moduleCacheOf(reader);
  const packageFolder = path.dirname(main);
  const [modules, embedded] = [new Set<string>(), new Set<string>()];
  const fromPackages: PackageImport[] = [];
  const realFilesRead = new Set<string>();
  let isComplete = true;
  let hasModuleHeader = false;
  let usesPackageFolder = false;

  /** Undefined if the module's imports cannot be followed. */
  function readModule(file: string): Imports | undefined {
    if (sizeOf(file) === undefined) return undefined;
    const real = reader.realPath(file);
    // The current compiler refuses a module outside the package's folder, even through a symlink.
    if (
      generation === "current" && !(isInside(file, packageFolder) && isInside(real, reader.realPath(packageFolder)))
    ) {
      return undefined;
    }
    modules.add(file);
    // A symlink to a parent folder gives one file an endless number of paths, so each file is read once.
    if (realFilesRead.has(real)) return undefined;
    realFilesRead.add(real);
    return importsOf(file, generation);
  }

  // The set grows while it is read. Recursion would overflow the stack on a long chain of imports.
  const queue = new Set([start]);
  for (const file of queue) {
    const imports = file === start ? importsOf(file, generation) : readModule(file);
    if (!imports) {
      isComplete = false;
      continue;
    }
    hasModuleHeader ||= imports.hasModuleHeader;
    usesPackageFolder ||= generation === "current" && imports.modules.some((name) => name.startsWith("/"));
    for (const each of imports.fromPackages) fromPackages.push(each);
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
  const inputs = {
    modules: [...modules].sort(),
    embedded: [...embedded].sort(),
    fromPackages,
    usesPackageFolder,
    isComplete,
  };
  return { inputs, hasModuleHeader };
}
