/** The ways of naming a compiler. Names become file names and addresses, so the grammar is strict. */
import { isValidOnWindows } from "../../system/archive/entry.ts";
import { RocupError } from "../../system/base/errors.ts";
import { withoutPassword } from "../../system/base/passwords.ts";
import { commandHint } from "../../system/host/command_hint.ts";

export type Channel = "nightly" | "stable";

/** What someone wrote, understood but not yet looked up. */
export type VersionSpec =
  & { text: string }
  & (
    | { kind: "channel"; channel: Channel }
    /** A numbered release such as `0.1.0-rc1`, or `alpha4`; in lower case. */
    | { kind: "release"; name: string }
    /** `0.1`: the newest release whose number starts so. */
    | { kind: "series"; prefix: string }
    /** `safe` asks for that nightly's build with run-time checks. */
    | { kind: "tag"; day: string; commit: string; safe?: true }
    | { kind: "day"; day: string; safe?: true }
    | { kind: "commit"; commit: string; safe?: true }
    | { kind: "linked"; name: string }
  );

export const MONTHS = [
  "January",
  "February",
  "March",
  "April",
  "May",
  "June",
  "July",
  "August",
  "September",
  "October",
  "November",
  "December",
];

/** Ends the tag, and the stored name, of a nightly that was built with run-time checks. */
export const SAFE_SUFFIX = "-safe";

export const VERSION_FORMS =
  "write `nightly`, `stable`, a release (0.1.0, alpha4), a day (2026-08-05), a commit (24f0b47) or a nightly's tag";

export function channelSpec(channel: Channel): VersionSpec {
  return { text: channel, kind: "channel", channel };
}

/**
 * Reads the name of a compiler: a channel, a release, a series, a day, a commit, a tag or a linked build.
 *
 * @throws {RocupError} If the text has none of those forms.
 * @example parseVersion("2026-08-05").kind // "day"
 */
export function parseVersion(text: string): VersionSpec {
  const spec = tryParseVersion(text);
  if (spec) return spec;
  if (text.trim().toLowerCase() === "latest") {
    throw new RocupError("`latest` is ambiguous", {
      hints: ["write `stable` for the newest release, or `nightly` for the newest nightly"],
    });
  }
  throw new RocupError(`\`${withoutPassword(text).slice(0, 100)}\` is not a version`, {
    hints: [VERSION_FORMS, ...hintsForPath(text)],
  });
}

export function tryParseVersion(written: string): VersionSpec | undefined {
  const text = written.trim();
  if (!/^[a-z0-9][\w.-]{0,79}$/i.test(text)) return undefined;
  const lower = text.toLowerCase();
  if (lower === "nightly" || lower === "stable") return { text, kind: "channel", channel: lower };

  const alpha = /^(?:v?0\.0\.0-)?(alpha\d{1,2})(?:-rolling)?$/.exec(lower)?.[1];
  if (alpha) return { text, kind: "release", name: alpha };
  const plain = withoutSafeSuffix(lower);
  const variant = plain === lower ? { text } : { text, safe: true as const };
  const commit = /^(?:release-(?:fast|safe|small)-)?([0-9a-f]{7,40})$/.exec(plain)?.[1];
  if (commit) return { ...variant, kind: "commit", commit };
  const dated = /^(?:nightly-)?(\d{4})-(\d\d?|[a-z]+)-(\d\d?)(?:-([0-9a-f]{7,40}))?$/.exec(plain);
  const day = dated && isoDay(dated[1] ?? "", dated[2] ?? "", dated[3] ?? "");
  if (day) return dated[4] ? { ...variant, kind: "tag", day, commit: dated[4] } : { ...variant, kind: "day", day };
  const numbered = /^v?(\d{1,9}\.\d{1,9}\.\d{1,9})(?:[-_]([a-z0-9]+(?:[.-][a-z0-9]+)*))?$/.exec(lower);
  if (numbered) return { text, kind: "release", name: numbered.slice(1).filter(Boolean).join("-") };
  const series = /^v?(\d{1,9}\.\d{1,9})$/.exec(lower)?.[1];
  if (series) return { text, kind: "series", prefix: `${series}.` };

  const looksLikeVersion = /^(v?\d+([._-]|$)|nightly-\d|(roc|latest|none)$)/.test(lower);
  return looksLikeVersion || !isValidOnWindows(text) ? undefined : { text, kind: "linked", name: lower };
}

function isoDay(year: string, monthText: string, day: string): string | undefined {
  const month = Number(monthText) || MONTHS.findIndex((name) => name.toLowerCase() === monthText) + 1;
  const iso = `${year}-${String(month).padStart(2, "0")}-${day.padStart(2, "0")}`;
  const date = new Date(`${iso}T00:00:00Z`);
  return date.getUTCDate() === Number(day) ? iso : undefined;
}

/** Whether the text names a compiler that can be downloaded, as opposed to a linked build or nothing at all. */
export function isPublishedVersion(text: string): boolean {
  return (tryParseVersion(text)?.kind ?? "linked") !== "linked";
}

/** Whether the spec means the same compiler for ever, so that an installed match needs no second opinion. */
export function isExact(spec: VersionSpec): boolean {
  return spec.kind !== "channel" && spec.kind !== "series" && spec.kind !== "day";
}

/** Nobody has published a checksum for the first two alphas. */
export function lacksChecksum(spec: VersionSpec): boolean {
  return spec.kind === "release" && ["alpha1", "alpha2"].includes(spec.name);
}

export function asksForSafe(spec: VersionSpec): boolean {
  return "safe" in spec && spec.safe === true;
}

/** The plain build's name or tag, given either build's. */
export function withoutSafeSuffix(name: string): string {
  return name.endsWith(SAFE_SUFFIX) ? name.slice(0, -SAFE_SUFFIX.length) : name;
}

function hintsForPath(text: string): string[] {
  const forPackage = /^\w[\w-]*\/[\w.-]+(@\S+)?$/.test(text)
    ? [commandHint`to add a package to a project: rocup add ${text}`]
    : [];
  return /[/\\]/.test(text) ? [...forPackage, "to use a local build: rocup link NAME PATH"] : [];
}
