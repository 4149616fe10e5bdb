/** `rocup pin --search`: asking the compilers themselves which of them a project works with. */
import type { Context } from "../../core/cache/context.ts";
import { findInstalled } from "../../core/compilers/installed.ts";
import { refuseIfBusy } from "../../core/edit/editor.ts";
import { requireStillApplicable } from "../../core/edit/file_edits.ts";
import { movePins, writtenPins } from "../../core/edit/move_pins.ts";
import type { Generation } from "../../core/headers/syntax.ts";
import { syncWorkspace } from "../../core/provision/sync.ts";
import { findReleases } from "../../core/releases/catalog.ts";
import { newestFirst, rank } from "../../core/releases/identity.ts";
import { distinctCommits, nightlyHistory } from "../../core/releases/list_published.ts";
import { buildFor, type Release } from "../../core/releases/release.ts";
import { parseVersion, type VersionSpec } from "../../core/releases/version.ts";
import { readyRoots } from "../../core/trials/ready_roots.ts";
import { loadPlace, type Selection, selectRoots } from "../../core/trials/select_roots.ts";
import { installForTrial } from "../../core/trials/trial_compiler.ts";
import { projectCompiler } from "../../core/workspace/compilers.ts";
import { detectCompiler } from "../../core/workspace/detect/detect_compiler.ts";
import { generationOf, projectSyntax } from "../../core/workspace/detect/generation.ts";
import { lastCommit } from "../../core/workspace/detect/last_commit.ts";
import { pinnedFiles } from "../../core/workspace/pins.ts";
import { noteIgnored, withoutBrokenFixtures } from "../../core/workspace/rocupignore.ts";
import { filesToCompile, requireReadable } from "../../core/workspace/roots.ts";
import type { Workspace } from "../../core/workspace/workspace.ts";
import { errorMessage, explain, failedTo, RocupError } from "../../system/base/errors.ts";
import { isUnusable, unless } from "../../system/base/expected_errors.ts";
import { count, DAY } from "../../system/base/units.ts";
import { machineTarget } from "../../system/host/machine_target.ts";
import { isBadDownload } from "../../system/net/download.ts";
import { type FitSearch, MAX_DOWNLOADS, searchForFit } from "./fit_search.ts";
import { type Pinned, type PinOptions, pinWholeProject } from "./pin.ts";
import { withCompilerTest } from "./test_compiler.ts";

export interface SearchRequest extends Pick<PinOptions, "place" | "everywhere"> {
  /** By default, `roc check` on every root. */
  test?: string[];
  exclude?: string[];
  /** In seconds, for each run. */
  timeout?: number;
}

export interface Found extends Pinned {
  /** The roots that do not check even with this compiler. */
  failing: string[];
  tried: string[];
  /** The downloads ran out while a better or a newer one was still possible. */
  isCutShort: boolean;
  /** False then too, and when a compiler could not be had. */
  isComplete: boolean;
}

export async function searchAndPin(context: Context, request: SearchRequest): Promise<Found> {
  try {
    const workspace = withoutBrokenFixtures(loadPlace(context, { place: request.place }));
    refuseIfBusy(context, workspace.folder);
    const [{ files, ignored }] = selectRoots(context, [workspace], request.exclude) as [Selection];
    noteIgnored(context, ignored);
    requireReadable(context.log, workspace);
    const written = writtenPins(pinnedFiles(workspace));
    const synced = await syncWorkspace(context, workspace, { only: files, packagesOnly: true });
    const roots = readyRoots(synced, files.map((file) => ({ file })));
    const usable = roots.filter(({ problem }) => !problem);
    const problems = [...new Set(roots.flatMap(({ problem }) => problem ?? []))];
    if (usable.length === 0 && !request.test) throw problems[0];
    for (const problem of problems) context.log.warn(problem.message, problem);

    const tried: string[] = [];
    let isIncomplete = context.settings.values.offline;
    const generations = await candidatesFor(context, workspace);
    const fit = await withCompilerTest(
      context,
      workspace,
      { ...request, files, roots: usable },
      (testCompiler) =>
        searchForFit({
          generations,
          isGenerationKnown: projectSyntax(workspace).generation !== undefined,
          total: request.test ? 1 : usable.length,
          dayOf: ({ date }) => Date.parse(date) / 1000 / DAY,
          isInstalled: ({ version }) => isInstalled(context, version),
          async judge(release) {
            tried.push(release.version);
            context.log.note(`Trying ${release.version}`);
            const compiler = await installForTrial(context, release).catch((error) => {
              if (!isBadDownload(error)) throw error;
              context.log.warn(`skipped ${release.version}: ${errorMessage(error)}`);
              isIncomplete = true;
              return undefined;
            });
            return compiler && await testCompiler(compiler);
          },
        }),
    );
    if (!fit.best) throw nothingFits(request, { tried, isCutShort: fit.isCutShort });

    requireStillApplicable(movePins(written, fit.best), "pinned");
    // A root that was left out, or that fails with this compiler, may well work with the one that it pins.
    const pinsOf = (some: string[]): string[] =>
      some.flatMap((file) => unless(isUnusable, () => workspace.reader.pinForFile(file))?.file ?? []);
    const moving = pinsOf(request.test ? files : fit.passed);
    const skipped = pinsOf(filesToCompile(workspace)).filter((file) => !moving.includes(file));
    const spec = parseVersion(fit.best.version);
    const pinned = await pinWholeProject(context, workspace, { spec, skipped, everywhere: request.everywhere })
      .catch((error) => {
        const problem = explain(error);
        problem.details.push(`the search found ${spec.text}, but could not pin it`);
        throw problem;
      });
    const failing = request.test ? [] : files.filter((file) => !fit.passed.includes(file));
    return { ...pinned, failing, tried, isCutShort: fit.isCutShort, isComplete: !fit.isCutShort && !isIncomplete };
  } catch (error) {
    throw failedTo("find a compiler", error);
  }
}

/** Numbered releases stand among the nightlies by their day, since each was one of those commits. */
async function candidatesFor(context: Context, workspace: Workspace): Promise<FitSearch<Release>["generations"]> {
  const target = await machineTarget(context);
  const { offline, mirror } = context.settings.values;
  // Offline, the nightlies that were seen are enough to search, even if no numbered release ever was.
  const numbered = await findReleases(context, { repository: "roc", ...offline && { isUsable: () => true } });
  const published = [...numbered, ...await nightlyHistory(context)]
    .filter((release) => buildFor(release, target)?.sha256 && !release.prerelease);
  const canBeHad = ({ version }: Release): boolean => !offline || mirror !== null || isInstalled(context, version);
  const history = newestFirst(published.filter(canBeHad)).reverse();
  const positionOf = (spec: VersionSpec | undefined): Release | undefined =>
    spec && (rank(spec, history)[0] ?? ("day" in spec ? history.findLast(({ date }) => date <= spec.day) : undefined));
  // A pin can name a commit that has no nightly, and then the other evidence has to say where to start.
  const request = await projectCompiler(context, workspace).catch(() => undefined);
  const guess = positionOf(request?.spec) ??
    (request?.detection ? undefined : positionOf((await detectCompiler(context, workspace)).spec));
  const order: Generation[] = guess && generationOf(guess) === "old" ? ["old", "current"] : ["current", "old"];
  const lastWork = order[0] === "old" ? (await lastCommit(context, workspace.folder))?.time : undefined;
  return order.map((generation) => {
    const compilers = distinctCommits(history.filter((release) => generationOf(release) === generation));
    const guessed = compilers.findIndex(({ name }) => name === guess?.name);
    const ofThen = compilers.findLastIndex(({ date }) => lastWork === undefined || date <= lastWork);
    return { compilers, start: Math.max(guessed >= 0 ? guessed : ofThen, 0) };
  });
}

function isInstalled(context: Context, version: string): boolean {
  return findInstalled(context, parseVersion(version)) !== undefined;
}

function nothingFits({ test }: SearchRequest, { tried, isCutShort }: Pick<Found, "tried" | "isCutShort">): RocupError {
  const compilers = `any of the ${count(tried.length, "compiler")} that were tried`;
  const toSeeWhy = test ? "run the command yourself, to see why it fails" : "to see why: rocup check";
  return new RocupError(test ? `the command does not pass with ${compilers}` : `no root checks with ${compilers}`, {
    details: ["nothing was pinned"],
    hints: [toSeeWhy, ...isCutShort ? [SEARCH_FURTHER] : []],
  });
}

export const SEARCH_FURTHER = `one search downloads at most ${MAX_DOWNLOADS} compilers; run it again to go further`;
