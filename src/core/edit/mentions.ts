/** A README, a workflow or a mise file often repeats a pin or an address, and is forgotten when that moves. */
import { diskAllows, isUnusable, unless } from "../../system/base/expected_errors.ts";
import { type Place, splitLines } from "../../system/base/text.ts";
import { checkWritable } from "../../system/host/files/atomic.ts";
import { isFolder, readSmallText, readSymlink } from "../../system/host/files/read.ts";
import { repositoryTop } from "../../system/host/files/repository.ts";
import type { Host } from "../../system/host/host.ts";
import { isInside, path } from "../../system/host/paths.ts";
import type { LineChange, PinChange, ReplacedDependency } from "../headers/edit_entries.ts";
import { parseHeader } from "../headers/header.ts";
import { isVersionFile } from "../headers/version_file.ts";
import { isUrl } from "../packages/url.ts";
import { type Identity, isAlpha, matches } from "../releases/identity.ts";
import { parseVersion, tryParseVersion } from "../releases/version.ts";
import { findCompilerNames } from "../workspace/detect/compiler_names.ts";
import { namesSame } from "../workspace/pins.ts";
import { hasHeader } from "../workspace/roots.ts";
import { listAllFiles, reportSkippedScan, TooManyFilesError } from "../workspace/scan.ts";
import type { Workspace } from "../workspace/workspace.ts";

/** A line of another file that holds what an edit replaces. */
export interface Mention extends Place {
  /** The first such text in the line. */
  text: string;
  /** Why `--everywhere` does not move it. */
  whySpared?: string;
  /** Set if it moves with the edit. */
  change?: LineChange;
}

export interface Replaced {
  pins?: PinChange[];
  /** What the pins move to. */
  compiler?: Identity;
  packages?: ReplacedDependency[];
}

/** One text in a line. It has no `to` if its new form is not known. */
interface Occurrence {
  line: number;
  column: number;
  text: string;
  to?: string;
}

const CHANGELOG =
  /^(change_?(log|s)|history|news|releases|release[-_]?notes)([-_][\w.]*)?(\.(md|mdx|txt|rst|adoc|org))?$/i;
const CHANGELOG_FOLDER = /^(\.?change(logs?|s|sets?)(\.d)?|releases|release[-_]?notes)$/i;
const VENDORED_FOLDER = /^(vendor|third[-_]party)$/i;
const LOCK_FILE = /[-.]lock(\.\w+|b)?$/i;
/** SHA-256 or longer in hex, as Nix and npm spell one, or as Zig does. An image's digest is about something else. */
const CHECKSUM = /(?<!@sha256:)\b[0-9a-f]{64,128}\b|\bsha\d{3}-[\w+/]{40}|\b(sha256|hash)\s*=\s*"[\w+/=.-]{30}/i;
const CHECKSUM_COMMAND = /\b(sha\d*|md5|b3)sum\b/;
/** A script sets such a variable at any distance from the tag. One that starts with another tool's name is that tool's. */
const CHECKSUM_VARIABLE = /(?<![\w-])(roc[\w-]*[-_])?(sha\d+|checksum|digest)[\w-]*["']?\s*[:=]\s*["']?[0-9a-f]{32}/i;
/** How many lines from an address its checksum may stand. */
const BESIDE = 3;

export function findMentions(
  host: Host,
  workspace: Workspace,
  replaced: Replaced,
  { everywhere = false } = {},
): Mention[] {
  const find = occurrenceFinder(replaced);
  const mentions = find ? otherFiles(host, workspace).flatMap((file) => mentionsIn(workspace, file, find)) : [];
  return everywhere ? mentions : mentions.map((mention) => ({ ...mention, change: undefined }));
}

export function mentionChanges(mentions: Mention[]): LineChange[] {
  return mentions.flatMap(({ change }) => change ?? []);
}

/** Below the top of a repository, its workflows still decide which compiler CI installs. */
function otherFiles(host: Host, { folder, roots }: Workspace): string[] {
  const github = path.join(repositoryTop(folder) ?? folder, ".github");
  const folders = [folder, ...isFolder(github) && !isInside(github, folder) ? [github] : []];
  const headers = new Set(roots.filter(hasHeader).map(({ file }) => file));
  return folders.flatMap((each) => listUnlessTooMany(host, each))
    .filter((file) => !headers.has(file) && !isVersionFile(file) && readSymlink(file) === undefined);
}

function listUnlessTooMany(host: Host, folder: string): string[] {
  try {
    return listAllFiles(folder);
  } catch (error) {
    if (!(error instanceof TooManyFilesError)) throw error;
    reportSkippedScan(host, "look for other files that name the old version", error);
    return [];
  }
}

function mentionsIn(workspace: Workspace, file: string, find: (text: string) => Occurrence[]): Mention[] {
  const text = unless(isUnusable, () => readSmallText(file))?.text ?? "";
  const found = text.includes("\0") ? [] : find(text);
  if (found.length === 0) return [];
  const lines = splitLines(text).map((line) => line.text);
  const whyFileIsSpared = whySpared(workspace, file, text);
  return [...Map.groupBy(found, ({ line }) => line)].map(([line, same]): Mention => {
    const mention = { file, line, text: same[0]?.text ?? "" };
    const hasChecksum = lines.slice(Math.max(line - 1 - BESIDE, 0), line + BESIDE).some((each) =>
      CHECKSUM.test(each) || CHECKSUM_COMMAND.test(each)
    ) ||
      (CHECKSUM_VARIABLE.test(text) && !isUrl(mention.text));
    const why = whyFileIsSpared ?? (hasChecksum ? "it has a checksum beside it" : undefined) ??
      (same.some(({ to }) =>
          to === undefined
        )
        ? "its new spelling is not known"
        : undefined);
    if (why) return { ...mention, whySpared: why };
    const from = lines[line - 1] ?? "";
    const to = same.toSorted((a, b) => b.column - a.column)
      .reduce(
        (whole, each) => whole.slice(0, each.column) + each.to + whole.slice(each.column + each.text.length),
        from,
      );
    return { ...mention, change: { kind: "line", file, line, from, to } };
  }).sort((a, b) => a.line - b.line);
}

function whySpared({ folder }: Workspace, file: string, text: string): string | undefined {
  if (!isInside(file, folder)) return "it is outside the project's folder";
  const [name = "", ...folders] = path.relative(folder, file).split(path.sep).reverse();
  if (CHANGELOG.test(name) || folders.some((each) => CHANGELOG_FOLDER.test(each))) return "it is a changelog";
  if (folders.some((each) => VENDORED_FOLDER.test(each))) return "it is a copy of another project";
  if (LOCK_FILE.test(file)) return "it is a lock file";
  // Its graph has not been judged, so a new address could make the compiler reject it.
  if (file.endsWith(".roc") && parseHeader(text).kind !== "none") return "it is a root outside the project";
  return diskAllows(() => checkWritable(file)) ? undefined : "it is read-only";
}

/** Undefined if nothing was replaced. */
function occurrenceFinder(
  { pins = [], compiler, packages = [] }: Replaced,
): ((text: string) => Occurrence[]) | undefined {
  const addresses = new Map(
    packages.map(({ from, to }) => [withoutEntry(from), withoutEntry(to)]),
  );
  const old = [...new Set(pins.map(({ from }) => from))].flatMap((from) => tryParseVersion(from ?? "") ?? [])
    .filter((spec) => compiler && spec.kind !== "channel" && !matches(spec, compiler));
  if (addresses.size + old.length === 0) return undefined;
  return (text) => [
    ...[...addresses].filter(([from]) => text.includes(from)).flatMap(([from, to]) => occurrencesOf(from, to, text)),
    ...(old.length > 0 ? findCompilerNames(text) : [])
      .filter((name) => old.some((spec) => namesSame(spec, parseVersion(name.text))))
      .map((name) => ({ ...name, to: compiler && respell(name.text, compiler) })),
  ];
}

function withoutEntry(address: string): string {
  return address.replace(/#.*/, "");
}

function occurrencesOf(from: string, to: string, text: string): Occurrence[] {
  return splitLines(text).flatMap((line) => {
    const found: Occurrence[] = [];
    for (let column = line.text.indexOf(from); column >= 0; column = line.text.indexOf(from, column + from.length)) {
      found.push({ line: line.number, column, text: from, to });
    }
    return found;
  });
}

/** A nightly's file name has the day and the commit of its tag, and a release's has its number. */
function respell(text: string, compiler: Identity): string | undefined {
  const spec = parseVersion(text);
  if (spec.kind === "release") {
    // A prerelease is spelled in one way in its tag, and in another in a header.
    const isPlain = [spec.name, compiler.name].every((name) => !name.includes("-"));
    const isSameKind = compiler.kind === "release" && isAlpha(spec.name) === isAlpha(compiler.name);
    return isPlain && isSameKind ? text.toLowerCase().replace(spec.name, compiler.name) : undefined;
  }
  if (compiler.kind !== "nightly") return undefined;
  if (spec.kind === "commit") return text.length === compiler.name.length ? compiler.name : undefined;
  return /^nightly-/i.test(text) ? compiler.version : `${compiler.date}-${compiler.name}`;
}
