/** A store of artifacts by source contents, for tools that compile or analyse Roc. The compiler keeps its own. */
import type { Context } from "../../core/cache/context.ts";
import { whileAdding, whileDeleting } from "../../core/cache/locks.ts";
import { saveUsage } from "../../core/cache/notes.ts";
import { symlinkInTheWay } from "../../core/cache/symlinks.ts";
import { reach } from "../../core/packages/graph.ts";
import { isAlphaHash } from "../../core/packages/url.ts";
import { scanFolder } from "../../core/workspace/scan.ts";
import { createSourceReader } from "../../core/workspace/source_reader.ts";
import { RocupError } from "../../system/base/errors.ts";
import { replaceWith, withStaging } from "../../system/host/files/atomic.ts";
import { isSymlink, listFolder, lstat, readBytes, realPath } from "../../system/host/files/read.ts";
import { linkOrCopy, remove, writeChunks } from "../../system/host/files/write.ts";
import { path } from "../../system/host/paths.ts";
import { type BuildProject, type BuildTarget, locateArtifact, locateProject } from "./locate.ts";

/** One source file of a project, as built by one compiler. */
export interface ArtifactTarget extends BuildTarget {
  /** The file that the artifact was made from. */
  source: string;
}

/** A source file, the hash of its contents, and whether those have an artifact. */
export interface SourceStatus {
  file: string;
  hash: string;
  cached: boolean;
}

/**
 * Stores an artifact for a source's present contents in one step, and returns its path.
 *
 * @throws {RocupError} If a file does not exist, or no compiler is named, pinned or active.
 * @example await putArtifact(context, { main: "main.roc", source: "Util.roc" }, bytes)
 */
export async function putArtifact(
  context: Context,
  target: ArtifactTarget,
  contents: Uint8Array | AsyncIterable<Uint8Array>,
): Promise<string> {
  const { file, folder, key } = await locateArtifact(context, await locateProject(context, target), target.source);
  const symlink = [path.dirname(folder), folder].find(isSymlink);
  if (symlink !== undefined) throw symlinkInTheWay(symlink, "store the artifact again");
  // The contents may come from a running compiler, so they are gathered before gc is locked out.
  await withStaging(context.layout.state, async (staging) => {
    const staged = path.join(staging, "artifact");
    await writeChunks(staged, contents instanceof Uint8Array ? [contents] : contents);
    await whileAdding(context, () => {
      replaceWith(file, (temporary) => linkOrCopy(staged, temporary));
      context.usage.entries.add(key);
    });
  });
  return file;
}

/**
 * The path of the artifact for a source's present contents, or undefined if there is none.
 *
 * @throws {RocupError} If a file does not exist, or no compiler is named, pinned or active.
 * @example await findArtifact(context, { main: "main.roc", source: "Util.roc" })
 */
export async function findArtifact(context: Context, target: ArtifactTarget): Promise<string | undefined> {
  const { file, key } = await locateArtifact(context, await locateProject(context, target), target.source);
  if (!lstat(file)?.isFile()) return undefined;
  context.usage.entries.add(key);
  saveUsage(context);
  return file;
}

/**
 * The artifact for a source's present contents, or undefined if there is none.
 *
 * @throws {RocupError} If a file does not exist, or no compiler is named, pinned or active.
 * @example await getArtifact(context, { main: "main.roc", source: "Util.roc" })
 */
export async function getArtifact(context: Context, target: ArtifactTarget): Promise<Uint8Array | undefined> {
  const file = await findArtifact(context, target);
  const bytes = file === undefined ? undefined : readBytes(file);
  // Callers have always been given a Buffer, whose toString() is the text.
  return bytes && Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/**
 * Each `.roc` file under the main file's folder, and whether it has an artifact.
 *
 * @throws {RocupError} If a file does not exist, or no compiler is named, pinned or active.
 * @example (await artifactStatus(context, { main: "main.roc" })).filter(({ cached }) => !cached)
 */
export async function artifactStatus(context: Context, target: BuildTarget): Promise<SourceStatus[]> {
  const project = await locateProject(context, target);
  return await statusOf(context, project, [project.main]);
}

/**
 * Deletes the artifacts of contents that no source has any more, in the project's folder or a path dependency's.
 *
 * @returns The files that it deleted.
 * @throws {RocupError} If a file does not exist, or no compiler is named, pinned or active.
 * @example await pruneArtifacts(context, { main: "main.roc" })
 */
export async function pruneArtifacts(
  context: Context,
  target: BuildTarget,
): Promise<{ path: string; bytes: number }[]> {
  const project = await locateProject(context, target);
  return await whileDeleting(context, async () => {
    const live = new Set((await statusOf(context, project, localRoots(project.main))).map(({ hash }) => hash));
    const { root } = context.layout;
    const isInCache =
      realPath(project.folder) === path.join(realPath(root) ?? root, path.relative(root, project.folder));
    return (isInCache ? listFolder(project.folder) : [])
      .filter((child) => child.isFile() && isAlphaHash(child.name) && !live.has(child.name))
      .map(({ name }) => {
        const file = path.join(project.folder, name);
        const bytes = lstat(file)?.size ?? 0;
        remove(file);
        return { path: file, bytes };
      });
  });
}

/** A main file, and those that it depends on by path. */
function localRoots(main: string): string[] {
  const reader = createSourceReader();
  return reach([reader.graph.file(main)]).flatMap(({ source }) => source ? reader.realPath(source.file) : []);
}

async function statusOf(context: Context, project: BuildProject, roots: string[]): Promise<SourceStatus[]> {
  const statuses: SourceStatus[] = [];
  for (const source of new Set(roots.flatMap((root) => sourcesBelow(path.dirname(root))))) {
    const { file, hash } = await locateArtifact(context, project, source);
    statuses.push({ file: source, hash, cached: lstat(file)?.isFile() === true });
  }
  return statuses;
}

/** A folder that cannot be read is an error, or `prune` would delete the artifacts of the files in it. */
function sourcesBelow(folder: string): string[] {
  const { sources, closedFolders: [closed] } = scanFolder(folder, { includesIgnored: true });
  if (closed === undefined) return sources.filter((file) => file.endsWith(".roc"));
  throw new RocupError(`the folder ${closed} cannot be read`, { hints: ["check its owner and permissions"] });
}
