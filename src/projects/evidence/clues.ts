/** What a project with no pin says about its compiler. Gathering this asks no server. */
import { isUnusable, unless } from "../../base/expected_errors.ts";
import { isRecord, parseJson } from "../../base/json.ts";
import type { Log } from "../../base/log.ts";
import { compareText, dayOf } from "../../base/units.ts";
import type { Context } from "../../cache/context.ts";
import { isFile, readSmallText } from "../../host/files/read.ts";
import { path } from "../../host/paths.ts";
import { isUrl } from "../../packages/url.ts";
import { type Identity, isAlpha } from "../../releases/identity.ts";
import { tryParseVersion, type VersionSpec } from "../../releases/version.ts";
import { foldersInRepository, repositoryTop } from "../gitignore.ts";
import { commonestPin } from "../pins.ts";
import type { Project } from "../project.ts";
import { lastCommitDay } from "./last_commit.ts";
import { readWorkflows } from "./workflows.ts";

/** The old compiler (the alphas) and the current one cannot use each other's packages. */
export type Generation = "old" | "current";

export interface Clue {
  /** Completes "it is", or "chosen from". */
  source: string;
  /** A commit or a tag, as written. */
  version?: string;
  /** `YYYY-MM-DD`. It stands in for a version that was never published. */
  day?: string;
  /** The day means a numbered release, if there was one by then. */
  prefersRelease?: boolean;
}

export function generationOf(compiler: VersionSpec | Identity): Generation {
  return "name" in compiler && isAlpha(compiler.name) ? "old" : "current";
}

/** Goes by most of its addresses, since a stray one of the other kind is common. */
export function packageGeneration({ roots }: Project): Generation | undefined {
  const urls = [...roots.values()].flatMap(({ dependencies }) => dependencies.map(({ source }) => source)).filter(
    isUrl,
  );
  const old = urls.filter((url) => /\.tar(\.br|\.gz)?(#.*)?$/.test(url)).length;
  return 2 * old === urls.length ? undefined : 2 * old > urls.length ? "old" : "current";
}

/** Best first. A later one is only looked for when the earlier ones have led nowhere, since the last starts git. */
export async function* gatherClues(context: Context, { folder }: Project): AsyncGenerator<Clue> {
  const top = repositoryTop(folder);
  const folders = top === undefined ? [folder] : foldersInRepository(folder);
  yield* folders.flatMap((each) => flakeClues(context.log, path.join(each, "flake.lock")));

  const workflows = readWorkflows(top ?? folder);
  const tag = commonestPin(workflows.tags);
  if (tag) yield { source: `the tag in ${tag.file}:${tag.line}`, version: tag.text };

  const day = top === undefined ? undefined : await lastCommitDay(context, top);
  if (day) yield { source: `the day of the last commit, ${day}`, day, prefersRelease: !workflows.followNightlies };
}

/** The flake's own Roc comes before any that its inputs bring. */
function flakeClues(log: Log, file: string): Clue[] {
  if (!isFile(file)) return [];
  const lock = parseJson(unless(isUnusable, () => readSmallText(file))?.text ?? "");
  if (!isRecord(lock) || !isRecord(lock.nodes)) {
    log.note(`Passing over ${file}: it cannot be read as a lock file`);
    return [];
  }
  const root = lock.nodes[String(lock.root ?? "root")];
  const own = isRecord(root) && isRecord(root.inputs) ? Object.values(root.inputs) : [];
  const nodes = Object.entries(lock.nodes);
  return [true, false].flatMap((isOwn) =>
    commitClues(file, nodes.filter(([name]) => own.includes(name) === isOwn).map(([, node]) => node))
  );
}

function commitClues(file: string, nodes: unknown[]): Clue[] {
  const clues = nodes.filter(isRecord).flatMap(({ locked, original }): Clue[] => {
    if (!isRecord(locked) || `${locked.owner}/${locked.repo}`.toLowerCase() !== "roc-lang/roc") return [];
    if (typeof locked.rev !== "string" || !/^[0-9a-f]{7,40}$/.test(locked.rev)) return [];
    const ref = isRecord(original) && typeof original.ref === "string" ? original.ref : "";
    const day = typeof locked.lastModified === "number" ? dayOf(locked.lastModified) : undefined;
    const version = tryParseVersion(ref)?.kind === "release" ? ref : locked.rev;
    return [{ source: `Roc's commit in ${file}, ${locked.rev.slice(0, 7)}${day ? ` of ${day}` : ""}`, version, day }];
  });
  return clues.sort((a, b) => compareText(b.day ?? "", a.day ?? ""));
}
