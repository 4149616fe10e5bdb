/** Downloading one compiler into the store. The caller shares the cache lock. */
import { RocupError } from "../../system/base/errors.ts";
import { enforce, LIMITS } from "../../system/base/limits.ts";
import { withProgress } from "../../system/base/log.ts";
import { archiveFormat } from "../../system/base/target.ts";
import { formatSize } from "../../system/base/units.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import { withStaging } from "../../system/host/files/atomic.ts";
import { executableName, isWindows } from "../../system/host/host.ts";
import { path } from "../../system/host/paths.ts";
import { OfflineError } from "../../system/net/errors.ts";
import { locate } from "../../system/net/location.ts";
import { sha256Checksum } from "../cache/checksum.ts";
import type { Context } from "../cache/context.ts";
import { type Archive, downloadArchive } from "../cache/download_archive.ts";
import { whileDownloading } from "../cache/locks.ts";
import { withFreshChecksum } from "../releases/fresh_checksum.ts";
import type { Identity } from "../releases/identity.ts";
import type { Build } from "../releases/release.ts";
import { type Depth, findProblems } from "./health.ts";
import { asStored, type Compiler, compilerKey, type InstallReason, readCompiler, readStored } from "./installed.ts";
import { checkRuns, storeCompiler } from "./store.ts";

export interface DownloadOptions {
  /** Download it even if it is installed. */
  force?: boolean;
  /** The checksum to insist on, in lower-case hex. */
  sha256?: string;
  /** False accepts a release that has no published checksum. One that has is checked all the same. */
  verify?: boolean;
  /** How closely to check a copy that is there already. */
  depth?: Depth;
}

export interface ReleaseOptions extends DownloadOptions {
  /** Why the compiler is wanted. It is recorded only for a new compiler: one that is replaced keeps its own reason. */
  reason?: InstallReason;
}

export interface Obtained {
  compiler: Compiler;
  /** False when it was installed already. */
  downloaded: boolean;
}

export function installRelease(
  context: Context,
  wanted: { release: Identity; build: Build },
  options: ReleaseOptions = {},
): Promise<Obtained> {
  const install = (build: Build): Promise<Obtained> => installBuild(context, { ...wanted, build }, options);
  return options.sha256 === undefined ? withFreshChecksum(context, wanted, install) : install(wanted.build);
}

function installBuild(
  context: Context,
  { release, build }: { release: Identity; build: Build },
  options: ReleaseOptions,
): Promise<Obtained> {
  const key = compilerKey(release);
  return whileDownloading(context, key, async () => {
    context.usage.entries.add(key);
    // Another rocup may have installed or repaired it while this one waited for the lock.
    const existing = readCompiler(context, release.name);
    const problems = existing && await findProblems(context, asStored(existing), options.depth ?? "sizes");
    if (existing && problems?.length === 0 && !options.force) return { compiler: existing, downloaded: false };

    const archive = compilerArchive(context, { release, build }, options);
    const program = executableName(context, "roc");
    if ("url" in archive.location && context.settings.values.offline) {
      throw new OfflineError(
        context,
        existing ? "it has to be downloaded again" : `${release.version} is not installed`,
      );
    }
    context.log.note(`Downloading ${release.version}${build.size ? ` (${formatSize(build.size)})` : ""}`);
    return await withStaging(context.layout.compilerTrees, async (staging) => {
      const { folder, files, hash } = await withProgress(
        context.log,
        () => release.name,
        (progress) => downloadArchive(context, archive, { staging, progress }),
      );
      if (!files.some((file) => file.path === program)) {
        throw new RocupError(`the archive ${build.name} holds no \`${program}\``, {
          hints: ["try another version"],
        });
      }
      await checkRuns(context, path.join(folder, program));
      const { name, version, kind, date, publishedAt, prerelease } = release;
      const receipt = { name, version, kind, date, publishedAt, prerelease, build: { ...build, sha256: hash }, files };
      const isChecksumGiven = options.sha256 !== undefined || undefined;
      // If a stored compiler has lost its receipt, its reason is unknown, and must not become a weaker one.
      const installReason = readStored(context, name) ? existing?.installReason : options.reason;
      const compiler = storeCompiler(context, folder, { ...receipt, isChecksumGiven, installReason });
      return { compiler, downloaded: true };
    });
  });
}

export function compilerArchive(
  context: Context,
  { release, build }: { release: Identity; build: Build },
  options: DownloadOptions,
): Archive {
  enforce(LIMITS.download, build.size, build.name);
  const expected = options.sha256 ?? build.sha256;
  if (expected === null && options.verify !== false) {
    throw new RocupError(`no checksum is published for ${build.name}, so it cannot be verified`, {
      hints: [
        commandHint`if you know its SHA-256: rocup install ${release.version} --sha256 HEX`,
        commandHint`to take it unchecked: rocup install ${release.version} --no-verify`,
      ],
    });
  }
  if (expected === null) context.log.warn(`${build.name} has no published checksum, and is not being verified`);
  const program = build.target.startsWith("windows") ? "roc.exe" : "roc";
  return {
    kind: "compiler",
    location: locate(context, build.url),
    format: archiveFormat(build.target),
    checksum: sha256Checksum(expected),
    rules: { maxBytes: LIMITS.compilerBytes, windows: isWindows(context), symlinks: !isWindows(context), program },
  };
}
