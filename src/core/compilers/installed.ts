/** Reading the compiler store. A compiler is installed when its link leads to a tree with a receipt. */
import { RocupError } from "../../system/base/errors.ts";
import { nearest } from "../../system/base/nearest.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import { readLink, writeLink } from "../../system/host/files/links.ts";
import { exists, listFolder, realPath } from "../../system/host/files/read.ts";
import { executableName, isWindows } from "../../system/host/host.ts";
import { path } from "../../system/host/paths.ts";
import type { Context } from "../cache/context.ts";
import type { EntryKey } from "../cache/layout.ts";
import { readReceipt, type Receipt } from "../cache/receipt.ts";
import { couldBeNamed, type Identity, newestFirst, rank } from "../releases/identity.ts";
import type { Build } from "../releases/release.ts";
import { findSeenNightly } from "../releases/seen_releases.ts";
import { asksForSafe, isExact, parseVersion, SAFE_SUFFIX, type VersionSpec } from "../releases/version.ts";

/** Why a compiler was installed: it was asked for by name, it was a channel's newest, or it was only to be tried. */
export type InstallReason = "name" | "channel" | "trial";

export interface CompilerReceipt extends Receipt, Identity {
  /** Undefined for a local build, and for a compiler that an earlier rocup installed. */
  installReason?: InstallReason;
  /** What was downloaded. */
  build?: Build;
  /** The executable of a linked build that was not copied. */
  linkedTo?: string;
  /** The same from the tree, where the two are in one home folder and would move together. */
  linkedFromTree?: string;
  /** The user named the checksum, so no other will do for a repair. */
  isChecksumGiven?: boolean;
  /** The tree gets a mark when it is replaced or removed. The first rocup left such trees with no mark. */
  markedWhenUnused?: boolean;
  /** The system and processor on which a local build was copied. */
  copiedOn?: string;
}

/** An installed compiler: a download, or a local build that was linked. */
export interface Compiler extends CompilerReceipt {
  /** The executable to run. */
  path: string;
  /** The release tree. */
  folder: string;
}

/** A compiler as the store has it, whole or not. */
export interface Stored {
  name: string;
  /** Its folder, which may be gone. Unknown when all that is left is a copy of `roc`. */
  tree?: string;
  receipt?: CompilerReceipt;
}

export function asStored(compiler: Compiler): Stored {
  return { name: compiler.name, tree: compiler.folder, receipt: compiler };
}

export function compilerKey({ name }: { name: string }): EntryKey {
  return `compiler/${name}`;
}

/**
 * Every installed compiler: published ones newest first, then linked builds by name.
 *
 * @example listInstalled(context).map(({ version }) => version)
 */
export function listInstalled(context: Context): Compiler[] {
  return newestFirst(linkNames(context).flatMap((name) => readCompiler(context, name) ?? []));
}

/**
 * The installed compiler that a name means, or undefined. It makes no network request.
 *
 * @param among The compilers to choose from, if not the installed ones. gc also counts those whose links are lost.
 * @example findInstalled(context, parseVersion("0.1"))?.path
 */
export function findInstalled(context: Context, wanted: VersionSpec, among?: Compiler[]): Compiler | undefined {
  // A day can have two nightlies, and a commit several days. A receipt knows only the tag that it was installed under.
  const last = wanted.kind === "day" ? findSeenNightly(context, wanted) : undefined;
  const spec = last ? parseVersion(last.name) : wanted;
  const candidates = among ??
    linkNames(context).filter((name) => couldBeNamed(spec, name)).flatMap((name) => readCompiler(context, name) ?? []);
  return rank(spec, candidates)[0];
}

export function requireInstalled(context: Context, spec: VersionSpec): Compiler {
  const compiler = findInstalled(context, spec);
  if (compiler) return compiler;
  const close = nearest(spec.text, listInstalled(context).map(({ name }) => name), 3);
  throw new RocupError(`${spec.text} is not installed`, {
    hints: [
      close.length > 0
        ? `the nearest installed: ${close.join(", ")}`
        : "none is installed yet; start with `rocup install`",
    ],
  });
}

/** A linked build whose executable is not there just now. */
export function isGone({ linkedTo }: Compiler): boolean {
  return linkedTo !== undefined && !exists(linkedTo);
}

/**
 * The compiler that `roc` runs where nothing pins another. Undefined if none is active, or its receipt is lost.
 *
 * @example activeCompiler(context)?.version
 */
export function activeCompiler(context: Context): Compiler | undefined {
  const name = activeName(context);
  return name === undefined ? undefined : readCompiler(context, name);
}

/** What `compiler/roc` points at, whether or not that still exists. */
export function activeName(context: Context): string | undefined {
  return readLink(context, context.layout.activeLink);
}

export function linkNames({ layout }: Context): string[] {
  return listFolder(layout.compilers).map(({ name }) => name).filter((name) => name !== "roc" && name[0] !== ".");
}

/** The tree that a name's link leads into, if the link is one that rocup makes. */
export function linkedTree(context: Context, name: string): string | undefined {
  const target = readLink(context, path.join(context.layout.compilers, name));
  const id = /^\.files\/([^/\\]+)\/roc(\.exe)?$/.exec(target ?? "")?.[1];
  return id !== undefined && isTreeId(id) ? path.join(context.layout.compilerTrees, id) : undefined;
}

export function linkToTree(context: Context, name: string, tree: string): void {
  const target = `.files/${path.basename(tree)}/${executableName(context, "roc")}`;
  writeLink(context, path.join(context.layout.compilers, name), target);
}

export function isTreeId(name: string): boolean {
  return /^[0-9a-f]{16}$/.test(name);
}

export function readCompilerReceipt(folder: string): CompilerReceipt | undefined {
  const receipt = readReceipt<CompilerReceipt>(folder, ["name", "version", "kind", "date", "publishedAt"]);
  if (receipt?.linkedFromTree === undefined || receipt.linkedTo === undefined) return receipt;
  const beside = path.resolve(realPath(folder) ?? folder, receipt.linkedFromTree);
  if (exists(beside)) {
    return realPath(beside) === realPath(receipt.linkedTo) ? receipt : { ...receipt, linkedTo: beside };
  }
  // The cache has moved alone.
  return exists(receipt.linkedTo) ? { ...receipt, linkedFromTree: undefined } : receipt;
}

/** A linked build stays registered while its executable is gone, as it is in the middle of a rebuild. */
export function readCompiler(context: Context, name: string): Compiler | undefined {
  const { tree, receipt } = readStored(context, name) ?? {};
  return tree && receipt ? compilerIn(context, tree, receipt) : undefined;
}

/** What a name's link leads to; undefined if it has no link of rocup's. */
export function readStored(context: Context, name: string): Stored | undefined {
  const tree = linkedTree(context, name);
  return tree === undefined ? undefined : storedIn(name, tree);
}

export function storedIn(name: string, tree: string): Stored {
  const receipt = readCompilerReceipt(tree);
  return { name, tree, receipt: receipt?.name === name ? receipt : undefined };
}

/** What `compiler/roc` leads to, whole or not. */
export function readStoredActive(context: Context): Stored | undefined {
  const name = activeName(context);
  return name === undefined ? undefined : readStored(context, name);
}

/** As `findInstalled`, but it also finds a compiler that has lost its receipt, if the spec gives its exact name. */
export function findStored(context: Context, spec: VersionSpec): Stored | undefined {
  const installed = findInstalled(context, spec);
  if (installed) return asStored(installed);
  return linkNames(context)
    .filter((name) => isExact(spec) && couldBeNamed(spec, name) && name.endsWith(SAFE_SUFFIX) === asksForSafe(spec))
    .flatMap((name) => readStored(context, name) ?? []).find(({ receipt }) => !receipt);
}

export function compilerIn(context: Context, folder: string, receipt: CompilerReceipt): Compiler {
  const executable = receipt.linkedTo ?? path.join(folder, executableName(context, "roc"));
  return {
    ...receipt,
    folder,
    path: isWindows(context) ? executable : path.join(context.layout.compilers, receipt.name),
  };
}

export function requireActive(context: Context): Compiler {
  const active = activeCompiler(context);
  if (active) return active;
  const { name } = readStoredActive(context) ?? {};
  if (name === undefined) {
    throw new RocupError("no compiler is active", {
      hints: ["get one with `rocup use stable` or `rocup use nightly`"],
    });
  }
  throw new RocupError(`no compiler is active: ${name} has lost its files`, {
    hints: [commandHint`rocup use ${name}`],
  });
}

export function checkPresent(compiler: Compiler): Compiler {
  if (!isGone(compiler)) return compiler;
  throw new RocupError(`the linked build ${compiler.name} is gone: there is no ${compiler.linkedTo}`, {
    hints: [commandHint`build it again, or forget it: rocup remove ${compiler.name}`],
  });
}
