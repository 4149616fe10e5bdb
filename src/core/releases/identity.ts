/** Which compiler a name means, and which of two is the newer. All pure. */
import { compareText } from "../../system/base/units.ts";
import {
  asksForSafe,
  type Channel,
  SAFE_SUFFIX,
  tryParseVersion,
  type VersionSpec,
  withoutSafeSuffix,
} from "./version.ts";

/** What is known of a compiler, whether it is installed or only published. */
export interface Identity {
  /** What it is stored under: a nightly's commit (with `-safe`, if it is that build), a release's number. */
  name: string;
  /** What a header would pin. */
  version: string;
  kind: "nightly" | "release" | "linked";
  /** `YYYY-MM-DD`: a nightly's from its tag, a release's from its publication. */
  date: string;
  /** ISO 8601; it orders the nightlies of one day. */
  publishedAt: string;
  prerelease: boolean;
}

/** The identity behind one of upstream's tags. A tag of an unknown form has none. */
export function identifyTag(tag: string, publishedAt: string, markedPrerelease: boolean): Identity | undefined {
  const spec = tag === tag.trim() ? tryParseVersion(tag) : undefined;
  if (spec?.kind === "tag" && /^nightly-/i.test(tag)) {
    const name = spec.safe ? spec.commit + SAFE_SUFFIX : spec.commit;
    return { name, version: tag, kind: "nightly", date: spec.day, publishedAt, prerelease: false };
  }
  if (spec?.kind !== "release") return undefined;
  const name = isAlpha(spec.name) ? spec.name : tag.replace(/^v/i, "").replace("_", "-");
  const prerelease = markedPrerelease || name.includes("-");
  return { name, version: name, kind: "release", date: publishedAt.slice(0, 10), publishedAt, prerelease };
}

export function isAlpha(name: string): boolean {
  return /^alpha\d+$/.test(name);
}

/** A nightly's twin with run-time checks. It is slower, so it belongs to no channel and must be asked for by name. */
export function isSafeBuild({ kind, name }: Identity): boolean {
  return kind === "nightly" && name.endsWith(SAFE_SUFFIX);
}

export function channelOf(compiler: Identity): Channel | undefined {
  const { kind, name, prerelease } = compiler;
  if (kind === "nightly") return isSafeBuild(compiler) ? undefined : "nightly";
  return kind === "release" && !prerelease && !isAlpha(name) ? "stable" : undefined;
}

export function matches(spec: VersionSpec, compiler: Identity): boolean {
  // Before such names were versions, a build could be linked under one.
  if (compiler.kind === "linked" && asksForSafe(spec)) return compiler.name.toLowerCase() === spec.text.toLowerCase();
  if (isSafeBuild(compiler) !== asksForSafe(spec)) return false;
  switch (spec.kind) {
    case "channel":
      return channelOf(compiler) === spec.channel;
    case "series":
      return channelOf(compiler) === "stable" && compiler.name.startsWith(spec.prefix);
    case "day":
      return compiler.kind === "nightly" && compiler.date === spec.day;
    case "tag":
    case "commit":
      return compiler.kind === "nightly" && couldBeNamed(spec, compiler.name);
    case "release":
    case "linked":
      return compiler.kind === spec.kind && couldBeNamed(spec, compiler.name);
  }
}

/** Rules compilers out by name alone, so that a launch reads one receipt and not all. */
export function couldBeNamed(spec: VersionSpec, name: string): boolean {
  if (!("commit" in spec)) return !("name" in spec) || spec.name === name.toLowerCase();
  const commit = withoutSafeSuffix(name);
  return spec.commit.startsWith(commit) || commit.startsWith(spec.commit) || spec.text === name;
}

/** The compilers that a spec could mean, best first. */
export function rank<T extends Identity>(spec: VersionSpec, compilers: T[]): T[] {
  // One commit can have several tags: the one that was named comes first.
  const isNamed = (compiler: T): number => Number(spec.kind === "tag" && compiler.date === spec.day);
  return compilers.filter((compiler) => matches(spec, compiler))
    .sort((a, b) => isNamed(b) - isNamed(a) || compareInChannel(b, a));
}

/** Positive when `a` is ahead. Releases go by number, since an old series can get a late patch. */
export function compareInChannel(a: Identity, b: Identity): number {
  return a.kind === "release" && b.kind === "release" ? compareNumbers(a.name, b.name) : compareDates(a, b);
}

/** The page that lists Roc's commits between two compilers. A release is named by its tag there. */
export function compareUrl(older: Identity & { tag?: string }, newer: Identity & { tag?: string }): string {
  const [from, to] = [older, newer].map(({ kind, name, tag }) => kind === "nightly" ? withoutSafeSuffix(name) : tag);
  return `https://github.com/roc-lang/roc/compare/${from}...${to}`;
}

/** Published compilers by date, then linked builds by name. */
export function newestFirst<T extends Identity>(compilers: T[]): T[] {
  const published = compilers.filter(({ kind }) => kind !== "linked").sort((a, b) => compareDates(b, a));
  return [
    ...published,
    ...compilers.filter(({ kind }) => kind === "linked").sort((a, b) => compareText(a.name, b.name)),
  ];
}

function compareDates(a: Identity, b: Identity): number {
  // A safe build is published after its plain twin, but must not pass for the newer.
  const plainFirst = Number(isSafeBuild(b)) - Number(isSafeBuild(a));
  return compareText(a.date, b.date) || plainFirst || compareText(a.publishedAt, b.publishedAt) ||
    compareNumbers(a.name, b.name);
}

export function compareNumbers(a: string, b: string): number {
  // Padding makes numbers sort as text, and `~` puts a release after its own prereleases.
  const key = (name: string): string =>
    (isAlpha(name) ? `0.0.0-${name}` : `${name}~`).toLowerCase().replace(/\d+/g, (digits) => digits.padStart(10, "0"));
  return compareText(key(a), key(b));
}
