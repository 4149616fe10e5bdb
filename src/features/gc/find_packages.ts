/** Finds packages in all three layouts, whoever downloaded them, and gathers the places of one hash into one entry. */
import type { Context } from "../../core/cache/context.ts";
import { UNUSED_MARK } from "../../core/cache/discard.ts";
import { RECEIPT_NAME } from "../../core/cache/receipt.ts";
import { packageKey } from "../../core/packages/places.ts";
import { isAlphaHash, isCurrentHash } from "../../core/packages/url.ts";
import { isUnreadable, unless } from "../../system/base/expected_errors.ts";
import { DAY, seconds } from "../../system/base/units.ts";
import { isTemporaryName } from "../../system/host/files/atomic.ts";
import {
  exists,
  type FileInfo,
  type FolderEntry,
  listIfReadable,
  lstat,
  readText,
} from "../../system/host/files/read.ts";
import { path } from "../../system/host/paths.ts";
import { type Found, leftover, listRealFolder, type Part } from "./entry.ts";

export interface FoundPackage extends Found {
  /** rocup's own folders. */
  homes: Part[];
  /** The compilers' folders. */
  views: Part[];
  /** The compiler's records of what it needs. */
  sidecars: Part[];
}

interface PackageFolders {
  homes: Part[];
  views: Part[];
  sidecars: Part[];
  /** Folders with a hash for a name but no Roc file. They count as the package's only if rocup has that package too. */
  doubtful: Part[];
  /** Symlinks that the user has put in the place of any of those folders. They are never deleted. */
  symlinks: string[];
  touched: number;
  shape: string;
  hasArtifacts: boolean;
}

/** Deeper than any URL's path; it bounds the search of somebody else's folder. */
const DEEPEST = 24;

export function isPackage(found: Found): found is FoundPackage {
  return "homes" in found;
}

export function findPackages(context: Context): Found[] {
  return scanPackages(context).found;
}

/** As `findPackages`, and also returns the symlinks that stand where a package's folder would be. */
export function scanPackages(context: Context): { found: Found[]; symlinks: string[] } {
  const byHash = new Map<string, PackageFolders>();
  const leftovers: Found[] = [];

  function foldersOf(hash: string): PackageFolders {
    let seen = byHash.get(hash);
    if (!seen) {
      seen = {
        homes: [],
        views: [],
        sidecars: [],
        doubtful: [],
        symlinks: [],
        touched: 0,
        shape: "",
        hasArtifacts: false,
      };
      byHash.set(hash, seen);
    }
    return seen;
  }

  function note(seen: PackageFolders, folder: string, main: FileInfo | undefined): void {
    const modified = look(folder)?.mtimeMs ?? 0;
    seen.touched = Math.max(seen.touched, modified, main?.atimeMs ?? 0);
    seen.shape += `${Math.floor(modified)} `;
  }

  function searchHost(folder: string, top: string, depth: number, isHost: boolean): void {
    for (const child of listIfReadable(folder)) {
      const part = { path: folder + path.sep + child.name, isFolder: true, top };
      if (isLinkedPackage(child)) foldersOf(child.name).symlinks.push(part.path);
      if (!child.isDirectory()) continue;
      const couldBeAlpha = isAlphaHash(child.name);
      if (depth === 1 && (couldBeAlpha || isCurrentHash(child.name)) && isHome(part.path)) {
        const seen = foldersOf(child.name);
        seen.homes.push(part);
        seen.hasArtifacts ||= exists(`${part.path}/build`);
        note(seen, part.path, couldBeAlpha ? look(`${part.path}/main.roc`) : undefined);
        note(seen, `${part.path}/src`, look(`${part.path}/src/main.roc`));
        continue;
      }
      const source = isHost && couldBeAlpha ? anyRocFile(part.path) : undefined;
      if (source) {
        foldersOf(child.name).views.push(part);
        note(foldersOf(child.name), part.path, source);
      } else if (isHost && depth < DEEPEST) {
        if (couldBeAlpha) foldersOf(child.name).doubtful.push(part);
        searchHost(part.path, top, depth + 1, true);
      }
    }
  }

  for (const top of new Set([context.layout.packages, context.folders.currentPackages])) {
    const children = listRealFolder(top);
    for (const child of children) {
      const { name } = child;
      const part = { path: top + path.sep + name, isFolder: child.isDirectory(), top };
      if (isCurrentHash(name) && part.isFolder) {
        const main = look(`${part.path}/main.roc`);
        (main ? foldersOf(name).views : foldersOf(name).doubtful).push(part);
        if (main) note(foldersOf(name), part.path, main);
      } else if (isLinkedPackage(child)) {
        foldersOf(name).symlinks.push(part.path);
      } else if (isTemporaryName(name)) {
        leftovers.push(...leftover("package", part.path, top));
      } else if (name.endsWith(".deps.json") && child.isFile() && isCurrentHash(name.slice(0, -".deps.json".length))) {
        foldersOf(name.slice(0, -".deps.json".length)).sidecars.push(part);
      } else if (part.isFolder && isCurrentHash(name.replace(/\.[0-9a-f]{16}\.tmp$/, ""))) {
        // The compiler's staging. It takes no lock, so only age shows that it is abandoned.
        leftovers.push(...leftover("package", part.path, top).filter(({ touched }) => context.now() - touched > DAY));
      } else if (part.isFolder) {
        searchHost(part.path, top, 1, /[.:]|^localhost$/i.test(name) || holdsHome(part.path));
      }
    }
  }
  return {
    found: [...[...byHash].flatMap(([hash, seen]) => gather(hash, seen)), ...leftovers],
    symlinks: [...byHash.values()].flatMap(({ symlinks }) => symlinks),
  };
}

function isLinkedPackage(child: FolderEntry): boolean {
  return child.isSymbolicLink() && (isCurrentHash(child.name) || isAlphaHash(child.name));
}

function gather(hash: string, { homes, sidecars, touched, shape, hasArtifacts, ...seen }: PackageFolders): Found[] {
  const doubtful = homes.length > 0 ? seen.doubtful : [];
  const views = [...seen.views, ...doubtful];
  const first = homes[0] ?? views[0];
  // The sidecar of a working copy that the user has linked is still in use.
  if (!first && seen.symlinks.some(exists)) return [];
  if (!first) return remainsOf(sidecars.filter(couldBeJson), seen.doubtful.filter(({ path }) => wasPackage(path)));
  const found: FoundPackage = {
    key: packageKey({ hash }),
    kind: "package",
    name: hash,
    path: first.path,
    // The compiler trusts a sidecar without looking at the folder, so sidecars are deleted first. rocup's own folder
    // goes before the compiler's, or a kill in between would leave a package that looks damaged.
    parts: [...sidecars, ...doubtful, ...homes, ...seen.views],
    touched: seconds(touched),
    shape: hasArtifacts ? "" : shape + sidecars.length,
    homes,
    views,
    sidecars,
  };
  return [found];
}

/** The compiler trusts a sidecar without looking at the folder, so one that has lost its `main.roc` does harm. */
function remainsOf(sidecars: Part[], folders: Part[]): Found[] {
  return [...sidecars, ...folders].flatMap((part) => leftover("package", part.path, part.top));
}

function look(file: string): FileInfo | undefined {
  return unless(isUnreadable, () => lstat(file));
}

/** An alpha's package may start from a file other than `main.roc`. */
function anyRocFile(folder: string): FileInfo | undefined {
  const name = (): string | undefined => listRealFolder(folder).find((child) => /.\.roc$/.test(child.name))?.name;
  return look(`${folder}/main.roc`) ?? look(`${folder}/${name() ?? "main.roc"}`);
}

/** What shows a folder to be a package when its `main.roc` is gone: the compiler's archive, its sidecar, or gc's mark. */
function wasPackage(folder: string): boolean {
  return [`${folder}/${path.basename(folder)}.tar.zst`, `${folder}.deps.json`, `${folder}/${UNUSED_MARK}`].some(look);
}

/** A folder that has lost its receipt is still known by its shape. */
function isHome(folder: string): boolean {
  if (look(`${folder}/${RECEIPT_NAME}`)?.isFile()) return true;
  const names = listRealFolder(folder).map(({ name }) => name);
  return names.every((name) => ["src", "build", UNUSED_MARK].includes(name)) &&
    (names.includes(UNUSED_MARK) || anyRocFile(`${folder}/src`) !== undefined);
}

/** A host with no dot in its name is known only by a package that rocup fetched from it. */
function holdsHome(folder: string): boolean {
  return listRealFolder(folder).some(({ name }) =>
    (isAlphaHash(name) || isCurrentHash(name)) && isHome(`${folder}/${name}`)
  );
}

function couldBeJson(sidecar: Part): boolean {
  return /^\s*(\{|$)/.test(unless(isUnreadable, () => readText(sidecar.path)) ?? "?");
}
