/** What a project with no pin says about its compiler. Gathering this asks no server. */
import { isUnusable, unless } from "../../../system/base/expected_errors.ts";
import { isRecord, parseJson } from "../../../system/base/json.ts";
import type { Log } from "../../../system/base/log.ts";
import { compareText, isoTime } from "../../../system/base/units.ts";
import { isFile, readSmallText } from "../../../system/host/files/read.ts";
import { path } from "../../../system/host/paths.ts";
import type { Context } from "../../cache/context.ts";
import { NIGHTLIES_SINCE } from "../../releases/roc_history.ts";
import { tryParseVersion } from "../../releases/version.ts";
import { commonestPin } from "../pins.ts";
import type { Workspace } from "../workspace.ts";
import { ownFolders, readOtherBuildFiles, readWorkflows } from "./build_files.ts";
import { lastCommit } from "./last_commit.ts";

export interface CompilerHint {
  /** Where the hint was found, in words that can follow "chosen from". */
  source: string;
  /** A commit or a tag, as written. */
  version?: string;
  /** `YYYY-MM-DD`. It stands in for a version that was never published. */
  day?: string;
  /** ISO 8601. A compiler that was published later on that day did not exist yet. */
  time?: string;
  /** The day means a numbered release, if there was one by then. */
  prefersRelease?: boolean;
}

const SHALLOW_ADVICE =
  "the code may be older: run `git fetch --unshallow`, set `fetch-depth: 0` in GitHub Actions, or pin a compiler";

/** Yields the hints that name a compiler first. Each is looked for on demand, because the last one starts git. */
export async function* gatherHints(context: Context, { folder }: Workspace): AsyncGenerator<CompilerHint> {
  yield* ownFolders(folder).flatMap((each) => flakeHints(context.log, path.join(each, "flake.lock")));

  let followNightlies = false;
  for (const read of [readWorkflows, readOtherBuildFiles]) {
    const facts = read(folder);
    followNightlies ||= facts.followNightlies;
    // The old compiler's nightlies had such file names too, and are gone.
    const name = commonestPin(facts.names.filter(({ text }) => !/^\d{4}-/.test(text) || text >= NIGHTLIES_SINCE));
    const kind = tryParseVersion(name?.text ?? "")?.kind === "commit" ? "commit" : "tag";
    if (name) yield { source: `the ${kind} in ${name.file}:${name.line}`, version: name.text };
  }

  const commit = await lastCommit(context, folder);
  if (!commit) return;
  const [time, day] = [commit.time, commit.time.slice(0, 10)];
  // This text is part of the key under which the hint's result is cached. Rewording it makes users look it up again.
  const source = commit.isShallowBoundary
    ? `the day on which this shallow clone's history starts, ${day} (${SHALLOW_ADVICE})`
    : `the day of the last commit, ${day}${commit.changedRocFile ? ", that changed a Roc file" : ""}`;
  yield { source, day, time, prefersRelease: !followNightlies };
}

/** The flake's own Roc comes before any that its inputs bring. */
function flakeHints(log: Log, file: string): CompilerHint[] {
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
    commitHints(file, nodes.filter(([name]) => own.includes(name) === isOwn).map(([, node]) => node))
  );
}

function commitHints(file: string, nodes: unknown[]): CompilerHint[] {
  const hints = nodes.filter(isRecord).flatMap(({ locked, original }): CompilerHint[] => {
    if (!isRecord(locked) || `${locked.owner}/${locked.repo}`.toLowerCase() !== "roc-lang/roc") return [];
    if (typeof locked.rev !== "string" || !/^[0-9a-f]{7,40}$/.test(locked.rev)) return [];
    const ref = isRecord(original) && typeof original.ref === "string" ? original.ref : "";
    const time = typeof locked.lastModified === "number" ? isoTime(locked.lastModified) : undefined;
    const day = time?.slice(0, 10);
    const version = tryParseVersion(ref)?.kind === "release" ? ref : locked.rev;
    return [{
      source: `Roc's commit in ${file}, ${locked.rev.slice(0, 7)}${day ? ` of ${day}` : ""}`,
      version,
      day,
      time,
    }];
  });
  return hints.sort((a, b) => compareText(b.day ?? "", a.day ?? ""));
}
