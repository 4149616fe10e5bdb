/** Validates a project's package graph as it would be after an edit. The edit is applied in memory only. */
import type { Context } from "../../core/cache/context.ts";
import { downloadArchive } from "../../core/cache/download_archive.ts";
import { type EntryChange, isDependencyChange } from "../../core/headers/edit_entries.ts";
import { judgeRoot } from "../../core/packages/faults.ts";
import { withFetcher } from "../../core/packages/fetch.ts";
import type { Node } from "../../core/packages/graph.ts";
import { packageArchive } from "../../core/packages/install_package.ts";
import { locatePackage } from "../../core/packages/locate_package.ts";
import { findCached } from "../../core/packages/places.ts";
import { requestedBy } from "../../core/packages/rounds.ts";
import type { PackageUrl } from "../../core/packages/url.ts";
import type { Fault, Rules } from "../../core/packages/verdict.ts";
import { cannotFetch, obtainAll, type Walk } from "../../core/packages/walk.ts";
import { MAX_TREE_BYTES } from "../../core/releases/roc_history.ts";
import { pinnedProjectCompiler, projectCompiler } from "../../core/workspace/compilers.ts";
import { afterEdits, effectsOf } from "../../core/workspace/edits.ts";
import { rulesFinder } from "../../core/workspace/rules.ts";
import { findDependents } from "../../core/workspace/surroundings.ts";
import type { Workspace } from "../../core/workspace/workspace.ts";
import { RocupError } from "../../system/base/errors.ts";
import { isUnusable, unless } from "../../system/base/expected_errors.ts";
import { LimitError, LIMITS } from "../../system/base/limits.ts";
import { type Progress, withProgress } from "../../system/base/log.ts";
import { temporaryPath } from "../../system/host/files/atomic.ts";
import { makeFolder } from "../../system/host/files/write.ts";

/** A root's package graph, as far as its packages could be fetched. */
export interface JudgedRoot {
  file: string;
  root: Node;
  faults: Fault[];
  /** The packages that the compiler would request and that have not been fetched. */
  missing: PackageUrl[];
}

export interface JudgeOptions {
  workspace: Workspace;
  /** New packages go into this folder, and not into the cache. */
  scratch?: string;
}

export interface EditJudge {
  /** The roots whose validation result these changes could alter. */
  affectedBy(changes: EntryChange[]): string[];
  /** `sparePlatforms` downloads no platform, since those are large and a conflict often shows without them. */
  judge(changes: EntryChange[], files: string[], options?: { sparePlatforms: boolean }): Promise<JudgedRoot[]>;
  /** The error for each package that could not be fetched, keyed by its URL. */
  failures: Map<string, RocupError>;
}

const STRICTEST_RULES: Rules = { platformsInPackages: false, maxPlatformBytes: MAX_TREE_BYTES };

type Obtain = Walk["obtain"];

export function editJudge(context: Context, { workspace, scratch }: JudgeOptions): EditJudge {
  const ownFiles = workspace.roots.map(({ file }) => file);
  const failures = new Map<string, RocupError>();
  const withPackages = scratch === undefined ? withFetcher : scratchFetcher(scratch);

  function affectedBy(changes: EntryChange[]): string[] {
    const { changesDependenciesOf } = effectsOf(workspace, changes);
    const outside = changes.some(isDependencyChange) ? findDependents(context, workspace)?.files ?? [] : [];
    // A new pin can move a root from a compiler that does not validate graphs to one that does.
    const afterPins = afterEdits(workspace, changes.filter(({ kind }) => kind === "pin"));
    const [before, after] = [rulesFinder(context, workspace), rulesFinder(context, afterPins)];
    return [...outside, ...ownFiles].filter((file) => changesDependenciesOf(file) || (!before(file) && after(file)));
  }

  async function judge(
    changes: EntryChange[],
    files: string[],
    { sparePlatforms = false } = {},
  ): Promise<JudgedRoot[]> {
    const edited = afterEdits(workspace, changes);
    const { graph } = edited.reader;
    const starts = files.map((file) => ({ file, root: graph.file(file) }));
    const nodes = starts.map(({ root }) => root);
    const platforms = new Set(
      nodes.flatMap(({ edges }) => edges.filter((edge) => edge.isPlatform).map(({ to }) => to?.url)),
    );
    const guarded = (fetch: Obtain): Obtain => async (url) => {
      const isSpared = sparePlatforms && platforms.has(url) && !findCached(context, url);
      if (isSpared || failures.has(url.text)) throw new RocupError("it was not asked for");
      return await fetch(url).catch((error) => {
        failures.set(url.text, cannotFetch(url, undefined, error));
        throw error;
      });
    };
    await withPackages(context, (fetch) => obtainAll(graph, nodes, { obtain: guarded(fetch), skipSuperseded: true }));
    if (graph.isTooLarge()) throw new LimitError("the dependency graph", LIMITS.packages);
    // Detecting a compiler can take requests, so that waits until the choice makes a difference.
    const needsDetection = !unless(isUnusable, () => pinnedProjectCompiler(context, workspace)) &&
      nodes.some((root) => judgeRoot(root, STRICTEST_RULES).faults.length > 0);
    const detected = needsDetection ? await projectCompiler(context, workspace).catch(() => undefined) : undefined;
    const rulesFor = rulesFinder(context, edited, detected?.spec);
    return starts.map(({ file, root }) => ({
      file,
      root,
      faults: judgeRoot(root, rulesFor(file)).faults,
      missing: requestedBy(root).flatMap(({ url, source }) => url && !source ? [url] : []),
    }));
  }
  return { affectedBy, judge, failures };
}

function scratchFetcher(scratch: string): <T>(context: Context, work: (obtain: Obtain) => Promise<T>) => Promise<T> {
  const folders = new Map<string, string>();
  async function obtain(context: Context, url: PackageUrl, progress: Progress): Promise<string> {
    const known = folders.get(url.hash) ?? findCached(context, url);
    if (known !== undefined) return known;
    const staging = temporaryPath(scratch);
    makeFolder(staging);
    const archive = packageArchive(context, url, locatePackage(context, url));
    const { folder } = await downloadArchive(context, archive, { staging, progress });
    folders.set(url.hash, folder);
    return folder;
  }
  return (context, work) =>
    withProgress(
      context.log,
      () => "reading new packages",
      (progress) => work((url) => obtain(context, url, progress)),
    );
}
