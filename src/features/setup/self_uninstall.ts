/** Removes all that rocup made, and only that. The compilers' own places keep their packages: hard links outlive `src/`. */
import type { Context } from "../../core/cache/context.ts";
import { whileDeleting } from "../../core/cache/locks.ts";
import { RECEIPT_NAME } from "../../core/cache/receipt.ts";
import { activeName } from "../../core/compilers/installed.ts";
import { deriveLinks, removeDanglingLinks } from "../../core/compilers/links.ts";
import { inspectRocEntry, inTheWay, isNotOurs, removeRocEntry } from "../../core/launcher/bin_folder.ts";
import { syncLanguageServer } from "../../core/launcher/language_server.ts";
import type { RocupError } from "../../system/base/errors.ts";
import { isTemporaryName } from "../../system/host/files/atomic.ts";
import { userId } from "../../system/host/files/permissions.ts";
import { listFolder, lstat } from "../../system/host/files/read.ts";
import { deleteAfterExit, sweepTemporaries } from "../../system/host/files/replace_executable.ts";
import { remove, removeIfEmpty } from "../../system/host/files/write.ts";
import { isInside, path } from "../../system/host/paths.ts";
import { isAllRocups } from "../../system/host/settings/settings_file.ts";
import { variable } from "../../system/host/variables.ts";
import { deleteEntries } from "../gc/delete.ts";
import type { Found, Part } from "../gc/entry.ts";
import { findStoredBuilds } from "../gc/find_builds.ts";
import { findCompilers } from "../gc/find_compilers.ts";
import { findPackages, isPackage } from "../gc/find_packages.ts";
import { isOwnProgram, ownProgramPath } from "./self_install.ts";
import { editUserPath } from "./user_path.ts";

export interface Uninstallation {
  compilers: number;
  /** The profiles, or the registry value, that were put back. */
  changed: string[];
  /** False when there was no rocup of its own making in the bin folder. */
  removedProgram: boolean;
  failures: RocupError[];
}

export async function uninstallSelf(context: Context): Promise<Uninstallation> {
  const { layout, folders } = context;
  const isShared = isSharedCache(context);
  if (isShared) context.log.warn(`${layout.root} is left as it is, since other users keep compilers there`);
  const { compilers, failures } = await whileDeleting(context, async () => {
    await deriveLinks(context);
    const entry = inspectRocEntry(context);
    if (isNotOurs(entry)) context.log.warn(inTheWay(context, entry).message);
    else removeRocEntry(context);
    if (entry === "foreign") syncLanguageServer(context, undefined);
    if (isShared) return { compilers: 0, failures: [] };
    if (activeName(context) !== undefined) remove(layout.activeLink);
    const made = [...findCompilers(context), ...findStoredBuilds(context), ...findPackages(context).flatMap(ownParts)];
    const { deleted, failures } = await deleteEntries(made);
    await removeDanglingLinks(context);
    return { compilers: deleted.filter(({ compiler }) => compiler).length, failures };
  });
  if (!isShared) remove(layout.state);
  if (isAllRocups(folders.settingsFile)) remove(folders.settingsFile);
  const changed = await editUserPath(context, "remove");

  // Last, so that an uninstall which is cut short can be run again.
  const program = ownProgramPath(context);
  const removedProgram = failures.length === 0 && await isOwnProgram(context, program);
  sweepTemporaries(folders.bin);
  if (removedProgram) deleteAfterExit(program);
  // Only if they are empty, and never a folder that the user named or that other programs share.
  const own = [
    layout.compilerTrees,
    layout.compilers,
    layout.packages,
    layout.builds,
    path.dirname(folders.settingsFile),
  ];
  if (!variable(context.env, "ROCUP_CACHE_DIR")) own.push(layout.root);
  for (const folder of own) removeIfEmpty(folder);
  return { compilers, changed, removedProgram, failures };
}

/** Root may own what it likes, and in one's own home another's files are only what sudo has left. */
function isSharedCache(context: Context): boolean {
  const user = userId();
  if (!user || isInside(context.layout.root, context.folders.home)) return false;
  return findCompilers(context).some((found) => (lstat(found.path)?.uid ?? user) !== user);
}

function ownParts(found: Found): Found[] {
  if (!isPackage(found)) return isTemporaryName(path.basename(found.path)) ? [found] : [];
  return [{ ...found, parts: found.homes.flatMap(partsOfHome) }];
}

/** Where an alpha reads the package from rocup's own folder, its files stay. */
function partsOfHome(home: Part): Part[] {
  const own = ["src", "build", RECEIPT_NAME];
  if (listFolder(home.path).every(({ name }) => own.includes(name))) return [home];
  return own.map((name) => path.join(home.path, name))
    .flatMap((place) => lstat(place) ? [{ ...home, path: place, isFolder: !place.endsWith(RECEIPT_NAME) }] : []);
}
