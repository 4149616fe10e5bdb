/** Writes a mirror: plain files that any web server can serve, or rocup can read as a folder. */
import type { Context } from "../../core/cache/context.ts";
import { type Archive, downloadArchive, type DownloadedArchive } from "../../core/cache/download_archive.ts";
import { whileAdding, whileDownloading } from "../../core/cache/locks.ts";
import { compilerArchive } from "../../core/compilers/install_release.ts";
import { compilerKey } from "../../core/compilers/installed.ts";
import { packageArchive } from "../../core/packages/install_package.ts";
import { locatePackage } from "../../core/packages/locate_package.ts";
import { packageKey } from "../../core/packages/places.ts";
import type { PackageUrl } from "../../core/packages/url.ts";
import { walkGraph } from "../../core/packages/walk.ts";
import { withFreshChecksum } from "../../core/releases/fresh_checksum.ts";
import { newestFirst } from "../../core/releases/identity.ts";
import { MIRROR_INDEX, parseMirrorIndex } from "../../core/releases/mirror_index.ts";
import { mergeReleases, type Release, releasesToJson } from "../../core/releases/release.ts";
import { resolveRelease } from "../../core/releases/resolve.ts";
import type { VersionSpec } from "../../core/releases/version.ts";
import { failedTo, RocupError } from "../../system/base/errors.ts";
import { NO_PROGRESS, type Progress, withProgress } from "../../system/base/log.ts";
import { splitLogin } from "../../system/base/passwords.ts";
import type { Target } from "../../system/base/target.ts";
import { compareText } from "../../system/base/units.ts";
import { randomId, replaceWith, withStaging, writeAtomically } from "../../system/host/files/atomic.ts";
import { readText, stat } from "../../system/host/files/read.ts";
import { linkOrCopy, makeFolder, remove } from "../../system/host/files/write.ts";
import { machineTarget } from "../../system/host/machine_target.ts";
import { path } from "../../system/host/paths.ts";
import { BadContentError } from "../../system/net/download.ts";
import { mirrorSegments } from "../../system/net/location.ts";
import { type MirrorContents, type MirrorPlan, planMirror } from "./plan_mirror.ts";

export interface MirrorRequest extends MirrorContents {
  folder: string;
  /** This machine's, if there are none. */
  targets: Target[];
  /** False accepts a compiler that has no published checksum. */
  verify?: boolean;
}

export interface MirroredFile {
  kind: "compiler" | "package";
  url: string;
  path: string;
  bytes: number;
  /** False when the mirror had it already. */
  added: boolean;
}

export interface Mirrored {
  files: MirroredFile[];
  failures: RocupError[];
}

interface Job {
  context: Context;
  folder: string;
  staging: string;
  progress: Progress;
  files: MirroredFile[];
}

const INDEX_FORMAT = 1;

/** Every file is verified on its way in, and what the mirror already holds stays. */
export async function writeMirror(given: Context, request: MirrorRequest): Promise<Mirrored> {
  const folder = path.resolve(given.cwd, request.folder);
  if (stat(folder)?.isFile()) {
    throw new RocupError(`cannot write a mirror to ${folder}: it is a file`, { hints: ["rocup mirror FOLDER FILE…"] });
  }
  // A mirror cannot be extended from itself.
  const { settings } = given;
  const context = settings.values.mirror === folder
    ? { ...given, settings: { ...settings, values: { ...settings.values, mirror: null } } }
    : given;
  const plan = await planMirror(context, request);
  const files: MirroredFile[] = [];
  const label = (): string => `${files.length} files`;
  const fill = (staging: string): Promise<Mirrored> =>
    withProgress(
      context.log,
      label,
      (progress) => addAll({ context, folder, staging, progress, files }, { ...request, ...plan }),
    );
  return await whileAdding(context, () => withStaging(context.layout.packages, fill));
}

async function addAll(job: Job, request: MirrorRequest & MirrorPlan): Promise<Mirrored> {
  await addToIndex(job, []);
  const failures = [...request.failures];
  const targets = request.targets.length > 0 ? request.targets : [await machineTarget(job.context)];
  for (const spec of request.compilers) {
    for (const target of targets) {
      await addCompiler(job, { spec, target, verify: request.verify })
        .catch((error) => failures.push(failedTo(`mirror ${spec.text} for ${target}`, error)));
    }
  }
  const compilers = job.files.length;
  const graph = await walkGraph(job.context, { ...request.packages, obtain: (url) => addPackage(job, url) });
  // Packages arrive in the order in which their downloads end.
  const packages = job.files.slice(compilers).sort((a, b) => compareText(a.url, b.url));
  return { files: [...job.files.slice(0, compilers), ...packages], failures: [...failures, ...graph.failures] };
}

/** Returns the unpacked package, whose header says what else is needed. */
async function addPackage(job: Job, url: PackageUrl): Promise<string> {
  const archive = packageArchive(job.context, url, locatePackage(job.context, url));
  const { folder } = await whileDownloading(job.context, packageKey(url), () => addFile(job, url.address, archive));
  return folder;
}

async function addCompiler(job: Job, wanted: { spec: VersionSpec; target: Target; verify?: boolean }): Promise<void> {
  const { context } = job;
  const resolved = await resolveRelease(context, wanted.spec, wanted.target);
  const { release } = resolved;
  const added = await withFreshChecksum(context, resolved, async (build) => {
    const archive = compilerArchive(context, { release, build }, wanted);
    const { hash, folder } = await whileDownloading(
      context,
      compilerKey(release),
      () => addFile(job, build.url, archive),
    );
    remove(folder);
    return { ...build, sha256: hash };
  });
  // Listed only now, so that the index never names a file that is not there.
  await addToIndex(job, [{ ...release, builds: { [added.target]: added } }]);
}

async function addFile(
  { context, folder, progress, files, ...job }: Job,
  url: string,
  archive: Archive,
): Promise<DownloadedArchive> {
  const file = path.join(folder, ...mirrorSegments(url));
  const staging = path.join(job.staging, randomId());
  makeFolder(staging);
  let received = stat(file) && archive.checksum.expected !== null
    ? await downloadArchive(context, { ...archive, location: { file } }, { staging, progress: NO_PROGRESS })
      .catch((error) => error instanceof BadContentError ? undefined : Promise.reject(error))
    : undefined;
  const added = !received;
  if (!received) {
    const copy = path.join(staging, "archive");
    received = await downloadArchive(context, archive, { staging, progress, copy });
    replaceWith(file, (temporary) => linkOrCopy(copy, temporary));
  }
  files.push({
    kind: archive.kind === "compiler" ? "compiler" : "package",
    url: splitLogin(url).url,
    path: file,
    bytes: stat(file)?.size ?? 0,
    added,
  });
  return received;
}

function addToIndex({ context, folder }: Job, releases: Release[]): Promise<void> {
  const file = path.join(folder, MIRROR_INDEX);
  return whileDownloading(context, `compiler/list ${file}`, () => {
    const text = readText(file);
    const listed = text === undefined ? [] : parseMirrorIndex(context, file, text);
    const extended = releases.map((release) => ({
      ...release,
      builds: { ...listed.find(({ tag }) => tag === release.tag)?.builds, ...release.builds },
    }));
    const index = { format: INDEX_FORMAT, releases: releasesToJson(newestFirst(mergeReleases(listed, extended))) };
    if (text === undefined || releases.length > 0) writeAtomically(file, `${JSON.stringify(index, null, 2)}\n`);
  });
}
