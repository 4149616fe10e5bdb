import type { Folders } from "../host/folders.ts";
import { path } from "../host/paths.ts";

/** The fixed places under the cache root. docs/cache.md draws the whole tree. */
export interface Layout {
  root: string;
  /** One link for each compiler. */
  compilers: string;
  /** The link to the active compiler's link. */
  activeLink: string;
  /** The release trees that those links lead into. */
  compilerTrees: string;
  packages: string;
  builds: string;
  /** rocup's own records. All of it can be lost without harm. */
  state: string;
  database: string;
  /** Uses that have yet to reach the database. */
  notes: string;
  /** The answers that let `roc` start without rocup in auto mode. */
  launches: string;
  locks: string;
  partials: string;
  releaseLists: string;
  /** The channel being followed, and the compiler before this one. */
  choiceFile: string;
  /** Holds the time of the last automatic gc. */
  gcStamp: string;
}

export function createLayout({ cache: root }: Folders): Layout {
  const compilers = path.join(root, "compiler");
  const state = path.join(root, ".rocup");
  return {
    root,
    compilers,
    activeLink: path.join(compilers, "roc"),
    compilerTrees: path.join(compilers, ".files"),
    packages: path.join(root, "packages"),
    builds: path.join(root, "build"),
    state,
    database: path.join(state, "tracker.db"),
    notes: path.join(state, "notes"),
    launches: path.join(state, "launches"),
    locks: path.join(state, "locks"),
    partials: path.join(state, "partial"),
    releaseLists: path.join(state, "releases"),
    choiceFile: path.join(state, "choice.json"),
    gcStamp: path.join(state, "last-gc.json"),
  };
}

export type EntryKind = "compiler" | "package" | "build";

/** How the tracker, the locks and gc name an entry. */
export type EntryKey = `${EntryKind}/${string}`;

/** A short, stable file name for any text: two multiplicative hashes. It tells honest names apart, and guards nothing. */
export function shortName(text: string): string {
  let high = 0x811c9dc5;
  let low = 0x84222325;
  for (let at = 0; at < text.length; at++) {
    high = Math.imul(high ^ text.charCodeAt(at), 0x01000193);
    low = Math.imul(low ^ text.charCodeAt(at) ^ (high >>> 15), 0x5bd1e995);
  }
  return [high, low].map((lane) => (lane >>> 0).toString(16).padStart(8, "0")).join("");
}
