/** From a name to a published release. */
import { RocupError } from "../../system/base/errors.ts";
import { isRecord } from "../../system/base/json.ts";
import { likelyMeant, nearest } from "../../system/base/nearest.ts";
import type { Target } from "../../system/base/target.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import { NetworkError } from "../../system/net/errors.ts";
import { EXTEND_MIRROR } from "../../system/net/location.ts";
import type { Context } from "../cache/context.ts";
import { findReleases, type ReleaseQuery } from "./catalog.ts";
import { requestApi } from "./github.ts";
import { isAlpha, newestFirst, rank } from "./identity.ts";
import { beyondList } from "./list_end.ts";
import { type Build, buildFor, type Release } from "./release.ts";
import { NIGHTLIES_SINCE, NUMERIC_TAGS_SINCE } from "./roc_history.ts";
import { type ReleaseSource, releaseSource } from "./source.ts";
import { asksForSafe, MONTHS, SAFE_SUFFIX, VERSION_FORMS, type VersionSpec } from "./version.ts";

/** The one day whose tag has its month in lower case. */
const LOWER_CASE_DAY = NIGHTLIES_SINCE;

/** The server answered, and has no such compiler for this machine. */
export class NotPublishedError extends RocupError {
  /** For a commit: when it was made, if GitHub says. */
  commitTime?: string;
}

export async function resolveRelease(
  context: Context,
  spec: VersionSpec,
  target: Target,
): Promise<{ release: Release; build: Build }> {
  if (spec.kind === "linked") throw unknownName(spec, []);
  const choose = (releases: Release[]): Release | undefined => {
    const ranked = rank(spec, releases);
    // A tag means that release, build or no build; its commit's other tags only stand in when it does not exist.
    if (spec.kind === "tag" && ranked[0]?.date === spec.day) return ranked[0];
    return ranked.find((release) => buildFor(release, target));
  };
  const query = { ...planLookup(spec, target), safe: asksForSafe(spec) };
  const releases = await findReleases(context, { ...query, isSatisfied: (some) => !!choose(some) });
  const source = await releaseSource(context);
  const [best] = rank(spec, releases);
  // A tag was asked for by name, so the end of the list is not why it is missing.
  if (!best && spec.kind === "commit") throw await unknownCommit(context, source, spec, releases);
  if (!best) {
    throw spec.kind === "tag" ? notPublished(source, spec, releases) : unknownVersion(context, source, spec, releases);
  }
  const release = choose(releases) ?? best;
  const build = buildFor(release, target);
  if (!build) {
    const targets = Object.keys(release.builds).join(", ");
    throw new NotPublishedError(`${release.version} has no build for ${target}`, {
      details: [targets ? `it has builds for ${targets}` : "it has no builds at all"],
      hints: [source.kind === "mirror" ? EXTEND_MIRROR : "see what this machine can run: rocup list --remote"],
    });
  }
  if (release.name !== best.name) {
    context.log.note(`${best.version} has no build for ${target}; stepping back to ${release.version}`);
  }
  return { release, build };
}

function planLookup(spec: Exclude<VersionSpec, { kind: "linked" }>, target: Target): ReleaseQuery {
  const latest = { tags: ["latest"], target };
  const byTag = (tags: string[]): Partial<ReleaseQuery> => ({
    shortcuts: tags.map((tag) => `tags/${tag}`),
    pages: { tags, target },
  });
  switch (spec.kind) {
    case "channel":
      if (spec.channel === "nightly") return { repository: "nightlies", shortcuts: ["latest"], pages: latest };
      // A late patch to an old series can be marked as the latest release, so `stable` reads the list: one page.
      return { repository: "roc", pages: latest };
    case "series":
      return { repository: "roc", pages: latest };
    case "release":
      return { repository: "roc", ...byTag(likelyReleaseTags(spec.name)) };
    case "tag":
      return { repository: "nightlies", ...byTag(likelyNightlyTags(spec)) };
    case "day":
      // A list that an earlier rocup saved has no safe builds in it.
      return { repository: "nightlies", settledAfter: spec.safe ? undefined : spec.day };
    case "commit":
      return { repository: "nightlies", trustSeen: true };
  }
}

/** A prerelease has been tagged both as `0.1.0_RC1` and as `0.1.0-RC2`. */
function likelyReleaseTags(name: string): string[] {
  if (!isAlpha(name)) return [...new Set([name.toUpperCase().replace("-", "_"), name.toUpperCase()])];
  return [{ alpha1: "0.0.0-alpha1", alpha2: "0.0.0-alpha2-rolling" }[name] ?? `${name}-rolling`];
}

function likelyNightlyTags({ day, commit, text, safe }: Extract<VersionSpec, { kind: "tag" }>): string[] {
  const [year, month, date] = day.split("-");
  const ending = commit.slice(0, 7) + (safe ? SAFE_SUFFIX : "");
  const numeric = `nightly-${day}-${ending}`;
  const named = `nightly-${year}-${MONTHS[Number(month) - 1]}-${date}-${ending}`;
  const usual = day < NUMERIC_TAGS_SINCE ? [named, numeric] : [numeric, named];
  if (day === LOWER_CASE_DAY) usual.unshift(named.toLowerCase());
  return [...new Set([...usual, ...text.startsWith("nightly-") ? [text] : []])];
}

/** A word that has the form of no version. `installed` is what else the user may have meant. */
export function unknownName(spec: VersionSpec, installed: string[]): RocupError {
  const meant = likelyMeant(spec.text, ["nightly", "stable", "alpha4", ...installed]);
  return new RocupError(`\`${spec.text}\` is neither a version nor a linked build`, {
    hints: spec.text.toLowerCase() === `nightly${SAFE_SUFFIX}`
      ? ["a safe build is named by its tag, day or commit; see them: rocup list --remote --safe"]
      : [...meant ? [`did you mean \`${meant}\`?`] : [], VERSION_FORMS],
  });
}

/** The error for a version that is not among the `published` releases that a list gave. */
export function unknownVersion(
  context: Context,
  source: ReleaseSource,
  spec: VersionSpec,
  published: Release[],
): RocupError {
  const beyond = beyondList(context, spec);
  return beyond ? new NotPublishedError(beyond.message, beyond) : notPublished(source, spec, published);
}

/** Most of Roc's commits have no nightly. Those built just before and after one are the next best thing. */
async function unknownCommit(
  context: Context,
  source: ReleaseSource,
  spec: VersionSpec & { commit: string },
  published: Release[],
): Promise<RocupError> {
  const time = await commitTime(context, source, spec.commit);
  const error = time === undefined
    ? unknownVersion(context, source, spec, published)
    : notPublished(source, spec, published, time);
  return Object.assign(error, { commitTime: time });
}

/** ISO 8601. Undefined if GitHub cannot be asked, or does not know the commit. */
async function commitTime(context: Context, source: ReleaseSource, commit: string): Promise<string | undefined> {
  if (source.kind === "mirror" || context.settings.values.offline) return undefined;
  const api = source.apis.public;
  const page = await requestApi(context, api, `${api.url}/repos/roc-lang/roc/commits/${commit}`)
    .catch((error) => error instanceof NetworkError ? undefined : Promise.reject(error));
  const date = ["commit", "committer", "date"].reduce(
    (json, key) => isRecord(json) ? json[key] : undefined,
    page?.json,
  );
  return typeof date === "string" && !Number.isNaN(Date.parse(date)) ? date : undefined;
}

function notPublished(source: ReleaseSource, spec: VersionSpec, published: Release[], time?: string): RocupError {
  const list = commandHint`rocup list --remote --all ${asksForSafe(spec) ? ["--safe"] : []}`;
  const more = source.kind === "mirror" ? EXTEND_MIRROR : `see them all: ${list}`;
  const where = source.kind === "mirror" ? "in the mirror" : "published";
  if (spec.kind === "channel") {
    const other = spec.channel === "stable" ? "nightly" : "stable";
    return new NotPublishedError(`no ${spec.channel} compiler is ${where}`, {
      hints: [commandHint`rocup install ${other}`, more],
    });
  }
  const close = nearestReleases(spec, newestFirst(published), time);
  return new NotPublishedError(`no such compiler is ${where}`, {
    details: time === undefined ? [] : [`that commit is of ${time.slice(0, 10)}, and no nightly was built from it`],
    hints: [
      ...close.length > 0 ? [`the nearest are ${close.join(", ")}`] : [],
      ...spec.kind === "commit" ? ["in a project, to find a compiler that it works with: rocup pin --search"] : [],
      more,
    ],
  });
}

function nearestReleases(
  spec: VersionSpec,
  published: Release[],
  time = "day" in spec ? spec.day : undefined,
): string[] {
  if (time !== undefined) {
    const daysAway = ({ date }: Release): number => Math.abs(Date.parse(date) - Date.parse(time.slice(0, 10)));
    return published.sort((a, b) => daysAway(a) - daysAway(b)).slice(0, 3).map(({ version }) => version);
  }
  // Commits that are spelled alike have nothing else in common, so only a slip of the keyboard counts among them.
  const names = published.map(({ name }) => name);
  const close = spec.kind === "commit" ? [likelyMeant(spec.commit.slice(0, 7), names)] : nearest(spec.text, names, 3);
  return close.flatMap((name) => published.find((release) => release.name === name)?.version ?? []);
}
