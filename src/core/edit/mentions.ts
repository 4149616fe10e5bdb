/** A README, a workflow or a mise file often repeats a pin or an address, and is forgotten when that moves. */
import { diskAllows, isUnusable, unless } from "../../system/base/expected_errors.ts";
import { KiB, LIMITS, MiB } from "../../system/base/limits.ts";
import { decodeText, type Place, splitLines } from "../../system/base/text.ts";
import { count } from "../../system/base/units.ts";
import { checkWritable } from "../../system/host/files/atomic.ts";
import { isFolder, readSmallText, readSymlink, stat } from "../../system/host/files/read.ts";
import { readStart } from "../../system/host/files/read_parts.ts";
import { repositoryTop } from "../../system/host/files/repository.ts";
import type { Host } from "../../system/host/host.ts";
import { isInside, path, shortPath } from "../../system/host/paths.ts";
import type { LineChange, PinChange } from "../headers/edit_entries.ts";
import { parseHeader } from "../headers/header.ts";
import { isVersionFile } from "../headers/version_file.ts";
import { isUrl } from "../packages/url.ts";
import { type Identity, isAlpha, matches } from "../releases/identity.ts";
import { parseVersion, tryParseVersion, type VersionSpec } from "../releases/version.ts";
import { findCompilerNames } from "../workspace/detect/compiler_names.ts";
import { whyNotInHeader } from "../workspace/header_pins.ts";
import { namesSame } from "../workspace/pins.ts";
import { hasHeader } from "../workspace/roots.ts";
import { listAllFiles, reportSkippedScan, skippedScans, TooManyFilesError } from "../workspace/scan.ts";
import type { Workspace } from "../workspace/workspace.ts";

/** A line of another file that holds what an edit replaces. */
export interface Mention extends Place {
  /** The first such text in the line. */
  text: string;
  /** Why `--everywhere` does not move it. */
  whySpared?: string;
  /** Set if it moves with the edit. */
  change?: LineChange;
  /** The `NAME@OLD..NEW` arguments with which `rocup upgrade --replace` would update this line. */
  replacements: string[];
}

export interface ReplacedUrl {
  from: string;
  to: string;
  /** This change in the form `NAME@OLD..NEW`, which `rocup upgrade --replace` takes. */
  replacement: string;
}

export interface Replaced {
  pins?: Pick<PinChange, "from">[];
  /** What the pins move to. */
  compiler?: Identity;
  /** Returns the replaced package URLs that a file's text may hold. */
  packagesIn?(text: string): ReplacedUrl[];
}

/** The name by which `upgrade` refers to the compiler among the packages. */
export const COMPILER_NAME = "roc";

export function replacementArgument(name: string, from: string, to: string): string {
  return `${name}@${from}..${to}`;
}

/** One text in a line. It has no `to` if its new form is not known. */
interface Occurrence {
  line: number;
  column: number;
  text: string;
  to?: string;
  replacement: string;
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
  if (!find) return [];
  const files = otherFiles(host, workspace);
  warnOfLargeFiles(host, files.filter(isLargeText));
  const mentions = files.flatMap((file) => mentionsIn(workspace, file, find));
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

/** How much of a large file is read to tell whether it is binary. An image or a library names no version. */
const SAMPLE_BYTES = 8 * KiB;

function isLargeText(file: string): boolean {
  return unless(isUnusable, () => {
    const stats = stat(file);
    if (!stats?.isFile() || stats.size <= LIMITS.text.max) return false;
    return !decodeText(readStart(file, SAMPLE_BYTES)).text.includes("\0");
  }) === true;
}

function warnOfLargeFiles(host: Host, files: string[]): void {
  if (files.length === 0) return;
  for (const file of files) skippedScans(host).add(`look for the old version in ${file}`);
  host.log.warn(
    `did not look for the old version in ${count(files.length, "file")} over ${LIMITS.text.max / MiB} MiB`,
    {
      details: files.map((file) => shortPath(host, file)),
      hints: ["if one of them names that version, update it by hand"],
    },
  );
}

function mentionsIn(workspace: Workspace, file: string, find: (text: string) => Occurrence[]): Mention[] {
  const text = unless(isUnusable, () => readSmallText(file))?.text ?? "";
  const found = text.includes("\0") ? [] : find(text);
  if (found.length === 0) return [];
  const lines = splitLines(text).map((line) => line.text);
  const whyFileIsSpared = whySpared(workspace, file, text);
  return [...Map.groupBy(found, ({ line }) => line)].map(([line, same]): Mention => {
    const mention = { file, line, text: same[0]?.text ?? "", replacements: same.map((each) => each.replacement) };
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
  { pins = [], compiler, packagesIn }: Replaced,
): ((text: string) => Occurrence[]) | undefined {
  const old = [...new Set(pins.map(({ from }) => from))].flatMap((from) => tryParseVersion(from ?? "") ?? [])
    .filter((spec) => compiler && spec.kind !== "channel" && !matches(spec, compiler));
  if (!packagesIn && old.length === 0) return undefined;
  return (text) => [
    ...packageOccurrences(packagesIn?.(text) ?? [], text),
    ...compiler && old.length > 0 ? compilerOccurrences(old, compiler, text) : [],
  ];
}

function compilerOccurrences(old: VersionSpec[], compiler: Identity, text: string): Occurrence[] {
  const names = findCompilerNames(text);
  const lines = names.length > 0 ? splitLines(text) : [];
  return names.flatMap((name) => {
    const spec = old.find((each) => namesSame(each, parseVersion(name.text)));
    if (!spec) return [];
    const replacement = replacementArgument(COMPILER_NAME, spec.text, compiler.version);
    // A `roc: "…"` entry quoted in a README can take any compiler's version. Other text, such as a nightly's download
    // URL, may be valid only with a nightly.
    const isHeaderPin = /\broc: "$/.test(lines[name.line - 1]?.text.slice(0, name.column) ?? "");
    const asPin = isHeaderPin && !whyNotInHeader(compiler) ? compiler.version : undefined;
    return [{ ...name, to: respell(name.text, compiler) ?? asPin, replacement }];
  });
}

function packageOccurrences(packages: ReplacedUrl[], text: string): Occurrence[] {
  const byUrl = new Map(packages.map((each) => [withoutEntry(each.from), each]));
  return [...byUrl].filter(([from]) => text.includes(from))
    .flatMap(([from, { to, replacement }]) => occurrencesOf({ from, to: withoutEntry(to), replacement }, text));
}

function withoutEntry(address: string): string {
  return address.replace(/#.*/, "");
}

function occurrencesOf({ from, to, replacement }: ReplacedUrl, text: string): Occurrence[] {
  return splitLines(text).flatMap((line) => {
    const found: Occurrence[] = [];
    for (let column = line.text.indexOf(from); column >= 0; column = line.text.indexOf(from, column + from.length)) {
      found.push({ line: line.number, column, text: from, to, replacement });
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
