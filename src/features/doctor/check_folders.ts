/** Tries, in each folder that rocup writes to, what its commands do there. Modes and owners alone leave out too much. */
import type { Context } from "../../core/cache/context.ts";
import { explain, type RocupError } from "../../system/base/errors.ts";
import { diskAllows, isUnreadable, unless } from "../../system/base/expected_errors.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import { checkWritable, withStaging } from "../../system/host/files/atomic.ts";
import { writeLink } from "../../system/host/files/links.ts";
import { tryLock } from "../../system/host/files/lock_file.ts";
import { userId } from "../../system/host/files/permissions.ts";
import { type FileInfo, isFolder, listIfReadable, lstat, stat } from "../../system/host/files/read.ts";
import { makeFolder, rename, writeFile } from "../../system/host/files/write.ts";
import { isWindows } from "../../system/host/host.ts";
import { ancestors, isInside, path } from "../../system/host/paths.ts";
import { borrowedHomeOwner } from "../../system/host/sudo.ts";
import { fault } from "./finding.ts";

type Trial = (context: Context, scratch: string) => void | Promise<void>;

/** A folder that is yet to be made is judged by the one in which it would be. */
export function nearestExisting(folder: string): string {
  return ancestors(folder).find((each) => unless(isUnreadable, () => lstat(each))) ?? folder;
}

export async function findFolderFaults(context: Context): Promise<RocupError[]> {
  const { layout, folders } = context;
  const trials: [folder: string, ...Trial[]][] = [
    [layout.compilers, tryLinking],
    [layout.compilerTrees, tryRunning],
    [layout.packages],
    [folders.currentPackages],
    [layout.builds],
    [layout.state],
    [layout.locks, tryLocking],
    [layout.notes],
    [layout.partials],
    [layout.releaseLists],
    [folders.bin, tryLinking],
  ];
  const strangers = findStrangersFiles(context);
  const faults = new Map(strangers.map((place) => [place, belongsToAnother(context, place)]));
  for (const [wanted, ...own] of trials) {
    const folder = nearestExisting(wanted);
    if (faults.has(folder) || strangers.some((place) => isInside(folder, place))) continue;
    await tryIn(context, folder, own).catch((error) => faults.set(folder, explain(error)));
  }
  return [...faults.values()];
}

async function tryIn(context: Context, folder: string, trials: Trial[]): Promise<void> {
  if (!isFolder(folder)) {
    throw fault(`${folder} is not a folder`, "move it away, or set ROCUP_CACHE_DIR or ROCUP_BIN_DIR");
  }
  checkWritable(folder);
  await withStaging(folder, async (scratch) => {
    for (const trial of [tryRenaming, ...trials]) {
      try {
        await trial(context, scratch);
      } catch (error) {
        const { message, hints } = explain(error);
        throw fault(`in ${folder}, ${message.split(`: ${scratch}`)[0]}`, ...hints);
      }
    }
  });
}

function tryRenaming(_: Context, scratch: string): void {
  makeFolder(path.join(scratch, "staged"));
  rename(path.join(scratch, "staged"), path.join(scratch, "stored"));
}

function tryLinking(context: Context, scratch: string): void {
  writeLink(context, path.join(scratch, "link"), "stored");
}

async function tryRunning(context: Context, scratch: string): Promise<void> {
  if (isWindows(context)) return;
  const program = path.join(scratch, "program");
  writeFile(program, "#!/bin/sh\n", { permissions: 0o777 });
  const { failure } = await context.capture([program], context.env);
  if (failure === undefined) return;
  throw fault("programs cannot be run", "set ROCUP_CACHE_DIR to a disk that is not mounted `noexec`");
}

function tryLocking(_: Context, scratch: string): void {
  const held = tryLock(path.join(scratch, "lock"), true);
  if (held instanceof Error) {
    throw fault(`locks do not work: ${held.message}`, "set ROCUP_CACHE_DIR to a folder on a local disk");
  }
  if (held !== "busy") held.close();
}

/** The outermost places that belong to someone else, and that the user cannot write to. */
function findStrangersFiles(context: Context): string[] {
  const { layout, folders } = context;
  const homeOwner = borrowedHomeOwner(context);
  const user = homeOwner ?? userId();
  if (!user) return [];
  const sharedGroup = diskAllows(() => checkWritable(layout.root)) ? stat(layout.root)?.gid : undefined;

  function isClosed(place: string, { uid, gid, mode }: FileInfo): boolean {
    if (uid === user) return false;
    if (homeOwner !== undefined) return uid === 0;
    // Trying would change the time of an entry's folder, which gc takes for a use.
    const isShared = gid === sharedGroup && (mode & 0o020) !== 0;
    return !isShared && !diskAllows(() => checkWritable(place));
  }
  function search(folder: string, deep: boolean): string[] {
    const stats = unless(isUnreadable, () => stat(folder));
    if (!stats) return [];
    if (isClosed(folder, stats)) return [folder];
    const children = deep ? listIfReadable(folder) : [];
    return children.filter((child) => child.isDirectory()).flatMap(({ name }) => search(path.join(folder, name), true));
  }

  // Dotfile managers make settings that are not the user's to write, so only a copy in the home folder counts.
  const settings = [path.dirname(folders.settingsFile), folders.settingsFile]
    .filter((place) =>
      isInside(place, folders.home) && unless(isUnreadable, () => lstat(place))?.isSymbolicLink() === false
    );
  const found = [
    ...[layout.root, folders.bin].flatMap((folder) => search(nearestExisting(folder), false)),
    ...[layout.compilers, layout.packages, layout.builds, layout.state].flatMap((folder) => search(folder, true)),
    ...settings.flatMap((place) => search(place, false)),
  ];
  return [...new Set(found)].filter((place) => !found.some((other) => isInside(place, other)));
}

function belongsToAnother(context: Context, place: string): RocupError {
  const isRoots = stat(place)?.uid === 0;
  const message = `${place} belongs to ${isRoots ? "root" : "another user"}, and you cannot write to it`;
  if (!isInside(place, context.folders.home)) {
    return fault(
      message,
      commandHint`to share it with its group, have its owner run: chmod -R g+rwX ${place}`,
      "or set ROCUP_CACHE_DIR or ROCUP_BIN_DIR to a folder of your own",
    );
  }
  return fault(message, commandHint`sudo chown -R ${String(borrowedHomeOwner(context) ?? userId())} ${place}`);
}
