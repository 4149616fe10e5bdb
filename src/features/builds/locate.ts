/** Where a source's artifact belongs: `build/<project hash>/<roc version>/<content hash>`. */
import { base64url, createBlake3 } from "../../core/cache/checksum.ts";
import type { Context } from "../../core/cache/context.ts";
import type { EntryKey } from "../../core/cache/layout.ts";
import { findInstalled, requireActive } from "../../core/compilers/installed.ts";
import { startAt } from "../../core/headers/find_pin.ts";
import { homeFinder, packageKey, readPackageReceipt } from "../../core/packages/places.ts";
import { isAlphaHash, isCurrentHash } from "../../core/packages/url.ts";
import { isAlpha } from "../../core/releases/identity.ts";
import { resolveRelease } from "../../core/releases/resolve.ts";
import { parseVersion, SAFE_SUFFIX } from "../../core/releases/version.ts";
import { variableRequest } from "../../core/workspace/compiler_request.ts";
import { requestAt } from "../../core/workspace/launch_request.ts";
import { concatBytes, utf8Bytes } from "../../system/base/bytes.ts";
import { RocupError } from "../../system/base/errors.ts";
import { isFile, isSymlink, realPath } from "../../system/host/files/read.ts";
import { fileChunks } from "../../system/host/files/read_parts.ts";
import { machineTarget } from "../../system/host/machine_target.ts";
import { isInside, path } from "../../system/host/paths.ts";

/** A project, as built by one compiler. */
export interface BuildTarget {
  /** The project's main file. */
  main: string;
  /** A compiler's version; by default the project's. */
  roc?: string;
}

/** A folder of artifacts, and the cache entry that it belongs to. */
export interface ArtifactFolder {
  folder: string;
  key: EntryKey;
}

export interface BuildProject extends ArtifactFolder {
  /** The real path of the main file. */
  main: string;
  version: string;
}

export async function locateProject(context: Context, target: BuildTarget): Promise<BuildProject> {
  const main = realFile(context, target.main);
  const version = await versionName(context, path.resolve(context.cwd, target.main), target.roc);
  // The path is hashed, not the contents, so that editing the main file keeps the other artifacts.
  return { main, version, ...await artifactFolderFor(context, main, version) };
}

async function artifactFolderFor({ layout }: Context, owner: string, version: string): Promise<ArtifactFolder> {
  const name = `${await hashBytes(utf8Bytes(owner))}/${version}`;
  return { folder: path.join(layout.builds, name), key: `build/${name}` };
}

export async function locateArtifact(
  context: Context,
  project: BuildProject,
  source: string,
): Promise<ArtifactFolder & { hash: string; file: string }> {
  const real = realFile(context, source);
  const hash = await hashBytes(concatBytes([...fileChunks(real)]));
  const { folder, key } = await packageArtifactFolder(context, real, project.version) ?? project;
  return { folder, key, hash, file: path.join(folder, hash) };
}

/** A source in a cached package keeps its artifacts with the package, where every project shares them. */
async function packageArtifactFolder(
  context: Context,
  source: string,
  version: string,
): Promise<ArtifactFolder | undefined> {
  const root = [context.layout.packages, context.folders.currentPackages].map(realPath)
    .find((folder) => folder !== undefined && isInside(source, folder));
  const segments = root === undefined ? [] : path.relative(root, source).split(path.sep);
  const hashes = segments.filter((name) => isCurrentHash(name) || isAlphaHash(name));
  // With one hash under several hosts, the first in name order holds the artifacts of all.
  const home = hashes.flatMap(homeFinder(context)).sort().find((each) => !isSymlink(each) && readPackageReceipt(each));
  if (home !== undefined) {
    return { folder: path.join(home, "build", version), key: packageKey({ hash: path.basename(home) }) };
  }
  // rocup writes nothing into a package that only the compiler has downloaded.
  return hashes[0] === undefined ? undefined : await artifactFolderFor(context, hashes[0], version);
}

/** The name that the compiler is stored under, so that every spelling of a version shares its artifacts. */
async function versionName(context: Context, main: string, given: string | undefined): Promise<string> {
  const spec = given === undefined ? requestAt(startAt(main), variableRequest(context))?.spec : parseVersion(given);
  if (!spec) return requireActive(context).name;
  if ("commit" in spec) return spec.commit.slice(0, 7) + (spec.safe ? SAFE_SUFFIX : "");
  if (spec.kind === "release") return isAlpha(spec.name) ? spec.name : spec.name.toUpperCase();
  const installed = findInstalled(context, spec);
  return installed?.name ?? (await resolveRelease(context, spec, await machineTarget(context))).release.name;
}

function realFile(context: Context, given: string): string {
  const file = path.resolve(context.cwd, given);
  const real = isFile(file) ? realPath(file) : undefined;
  if (real !== undefined) return real;
  throw new RocupError(`there is no file ${file}`, { hints: ["MAIN and SOURCE are .roc files"] });
}

async function hashBytes(bytes: Uint8Array): Promise<string> {
  const hasher = await createBlake3(base64url);
  hasher.update(bytes);
  return hasher.finish();
}
