import type { Folders } from "../../system/host/folders.ts";
import { path } from "../../system/host/paths.ts";

/**
 * The fixed places under the cache root, and so every kind of state that rocup keeps there. Each record says what
 * losing it costs. None of them may hold a failure: what could not be looked up is looked up again.
 */
export interface Layout {
  root: string;
  /** One link for each compiler. Lost links are made again from the receipts. */
  compilers: string;
  /** The link to the active compiler's link. It is made again from `choiceFile`. */
  activeLink: string;
  /** The folders that those links lead into. Losing one costs a download, or a copied build itself. */
  compilerTrees: string;
  /** Losing one costs a download. */
  packages: string;
  /** Losing an artifact costs the work of the tool that stored it. */
  builds: string;
  /** The folder of the records below. rocup goes on working without any of them. */
  state: string;
  /** Known projects and last uses. Without it, gc may delete what a project needs, until that is synced again. */
  database: string;
  /** Uses that have yet to reach the database. Losing them costs the same. */
  notes: string;
  /**
   * The compiler that `sync` chose for each project with no pin. Without it `sync` asks again, and gc may delete it.
   */
  evidence: string;
  /** The journals of edits under way. Without one, the files that a killed trial changed are not put back. */
  edits: string;
  /** How headers were spaced before `add`. Without one, `remove --package` may leave `{}` where there was less. */
  addedForms: string;
  /** The answers that let `roc` start without rocup in auto mode. Losing one costs one slower launch. */
  launches: string;
  /** Empty files: locks, and the leases of compilers in use. Losing one matters only while a command holds it. */
  locks: string;
  /**
   * The scratch folders of running commands, such as copies of a project. Losing one fails the command that owns it.
   */
  scratch: string;
  /** Unfinished downloads. Without one, that download starts from the beginning. */
  partials: string;
  /** The releases seen so far. Losing them costs requests, and offline the meaning of a day's pin. */
  releaseLists: string;
  /**
   * The cached copies of the package list that `search` reads. Without one, `search` downloads the list again, and
   * cannot work offline.
   */
  packageLists: string;
  /**
   * The channel being followed, and the compiler before this one. Without it, `use -` and the channel are forgotten.
   */
  choiceFile: string;
  /** The time of the last automatic gc. Without it, the next one comes early. */
  gcStamp: string;
  /**
   * Holds the version of the last stable release that `update` told a nightly user about. If it is lost, that release
   * is mentioned once more.
   */
  announcedRelease: string;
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
    evidence: path.join(state, "evidence"),
    edits: path.join(state, "edits"),
    addedForms: path.join(state, "added"),
    launches: path.join(state, "launches"),
    locks: path.join(state, "locks"),
    scratch: path.join(state, "scratch"),
    partials: path.join(state, "partial"),
    releaseLists: path.join(state, "releases"),
    packageLists: path.join(state, "package-lists"),
    choiceFile: path.join(state, "choice.json"),
    gcStamp: path.join(state, "last-gc.json"),
    announcedRelease: path.join(state, "announced.json"),
  };
}

export type EntryKind = "compiler" | "package" | "build";

/** How the tracker, the locks and gc name an entry. */
export type EntryKey = `${EntryKind}/${string}`;

/**
 * A short, stable file name for any text: two multiplicative hashes. It tells honest names apart, and guards nothing.
 */
export function shortName(text: string): string {
  let high = 0x811c9dc5;
  let low = 0x84222325;
  for (let at = 0; at < text.length; at++) {
    high = Math.imul(high ^ text.charCodeAt(at), 0x01000193);
    low = Math.imul(low ^ text.charCodeAt(at) ^ (high >>> 15), 0x5bd1e995);
  }
  return [high, low].map((lane) => (lane >>> 0).toString(16).padStart(8, "0")).join("");
}
