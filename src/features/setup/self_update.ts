import { sha256Checksum } from "../../core/cache/checksum.ts";
import type { Context } from "../../core/cache/context.ts";
import { type Archive, downloadArchive } from "../../core/cache/download_archive.ts";
import { whileAdding, whileDownloading } from "../../core/cache/locks.ts";
import { installedRocupPath, isOwnScript } from "../../core/launcher/scripts.ts";
import { compareNumbers } from "../../core/releases/identity.ts";
import { failedTo, RocupError } from "../../system/base/errors.ts";
import { LIMITS } from "../../system/base/limits.ts";
import { withProgress } from "../../system/base/log.ts";
import { splitLogin } from "../../system/base/passwords.ts";
import { archiveFormat, runnableOn } from "../../system/base/target.ts";
import { DIST_URL, ROCUP_VERSION } from "../../system/host/build_info.ts";
import { withStaging } from "../../system/host/files/atomic.ts";
import { exists, realPath } from "../../system/host/files/read.ts";
import { executableName, isWindows } from "../../system/host/host.ts";
import { machineTarget } from "../../system/host/machine_target.ts";
import { path } from "../../system/host/paths.ts";
import { addressVariable } from "../../system/host/settings/address.ts";
import { readDocument, wrongContent } from "../../system/net/document.ts";
import { locate, type Location } from "../../system/net/location.ts";
import { placeProgram, programVersion, refreshRocEntry } from "./self_install.ts";

export interface SelfUpdate {
  from: string;
  to: string;
  updated: boolean;
}

/** Folders whose files a package manager keeps track of. */
const MANAGED =
  /[/\\](node_modules|Cellar|Caskroom|nix[/\\]store|scoop|WinGet|chocolatey)[/\\]|^\/(usr\/)?bin\/|^\/snap\//i;

/** The old rocup stays in place until the new one is verified and has run. */
export async function updateSelf(context: Context): Promise<SelfUpdate> {
  try {
    const program = programToReplace(context);
    const archive = await findRelease(context);
    const update = (staging: string): Promise<SelfUpdate> => replaceFrom(context, archive, { program, staging });
    return await whileAdding(
      context,
      () =>
        whileDownloading(context, "compiler/manager rocup", () => withStaging(context.layout.compilerTrees, update)),
    );
  } catch (error) {
    throw failedTo("update rocup", error);
  }
}

function programToReplace(context: Context): string {
  const [started = "", ...runtimeArguments] = context.self;
  // On macOS a program is told the path that it was started by, such as Homebrew's link into its Cellar.
  const executable = realPath(started) ?? started;
  if (runtimeArguments.length === 0 && !MANAGED.test(executable)) return executable;
  if (runtimeArguments.length > 0 && isOwnScript(installedRocupPath(context))) return installedRocupPath(context);
  throw new RocupError(`${context.self.at(-1)} belongs to a package manager or a checkout`, {
    hints: ["update it the way that it was installed, such as with npm, `deno install`, Homebrew or git"],
  });
}

async function findRelease(context: Context): Promise<Archive> {
  const named = addressVariable(context.env, "ROCUP_DIST_URL");
  const address = named ?? DIST_URL;
  if (address === undefined) {
    throw new RocupError("this rocup was built from source, and does not know where releases are published", {
      hints: ["update the checkout and run ./install.sh again, or set ROCUP_DIST_URL to where releases are"],
    });
  }
  const { url: base, authorization } = splitLogin(address.replace(/\/$/, ""));
  const place = (name: string): Location =>
    named ? { url: `${base}/${name}`, authorization } : locate(context, `${base}/${name}`);
  const sums = await readDocument(context, place("SHA256SUMS"));
  const target = await machineTarget(context);
  for (const each of runnableOn(target)) {
    const format = archiveFormat(each);
    const name = `rocup-${each}.${format}`;
    const sum = [...sums.matchAll(/^([0-9a-f]{64}) [ *](\S+)/gim)].find((line) => line[2] === name)?.[1];
    if (!sum) continue;
    const program = executableName(context, "rocup");
    const rules = { maxBytes: LIMITS.compilerBytes, windows: isWindows(context), symlinks: false, program };
    return { kind: "compiler", location: place(name), format, checksum: sha256Checksum(sum.toLowerCase()), rules };
  }
  throw wrongContent(`${base}/SHA256SUMS`, sums) ??
    new RocupError(`${base}/SHA256SUMS lists no rocup for ${target}`, { hints: ["check ROCUP_DIST_URL"] });
}

async function replaceFrom(
  context: Context,
  archive: Archive,
  { program, staging }: { program: string; staging: string },
): Promise<SelfUpdate> {
  const tree = await withProgress(
    context.log,
    () => "rocup",
    (progress) => downloadArchive(context, archive, { staging, progress }),
  );
  const fresh = path.join(tree.folder, executableName(context, "rocup"));
  const version = exists(fresh) ? await programVersion(context, fresh) : undefined;
  if (version === undefined) {
    throw new RocupError("the new rocup does not run on this machine, so the old one stays", {
      hints: ["go on with this one, and try again after the next release"],
    });
  }
  const updated = compareNumbers(version, ROCUP_VERSION) > 0;
  if (updated) {
    placeProgram(context, fresh, program);
    refreshRocEntry(context);
  }
  return { from: ROCUP_VERSION, to: updated ? version : ROCUP_VERSION, updated };
}
