/** Moving a project's pins and packages forward. Nothing is edited until all that it will name has been verified. */
import { failedTo, type RocupError } from "../base/errors.ts";
import type { Context } from "../cache/context.ts";
import { whileAdding } from "../cache/locks.ts";
import { obtainCompiler } from "../compilers/obtain.ts";
import { fetchPackages } from "../packages/fetch.ts";
import { refuseIfBusy, withEditor } from "../projects/edits/editor.ts";
import { requireStillApplicable } from "../projects/edits/file_edits.ts";
import { findProject, type Project, requireReadable } from "../projects/project.ts";
import { fetchProjectPackages } from "../projects/sync.ts";
import { parseVersion } from "../releases/version.ts";
import { withTrials } from "../trials/trial.ts";
import { changesOf, compilerMove, type LeftAlone, planUpgrades, type Upgrade } from "./moves.ts";
import { findOutdated, type Outdated } from "./outdated.ts";
import { prove, type Proven, startProving } from "./prove.ts";

export interface UpgradeOptions {
  names?: string[];
  latest?: boolean;
  dryRun?: boolean;
  /** Only what this command passes with is kept. */
  test?: string[];
}

export interface Upgraded extends Proven {
  project: Project;
  leftAlone: LeftAlone[];
  /** What could not be checked. The rest is upgraded all the same. */
  failures: RocupError[];
}

export async function upgradeProject(context: Context, options: UpgradeOptions): Promise<Upgraded> {
  try {
    // Even with nothing to do: during another's trial, the files do not say where the project stands.
    refuseIfBusy(context, context.cwd);
    const outdated = await findOutdated(context, options.names);
    const { project, failures } = outdated;
    requireReadable(context.log, project);
    const { upgrades, leftAlone } = planUpgrades(outdated, options);
    const result = { project, leftAlone, failures, kept: upgrades, heldBack: [] };
    if (options.dryRun || upgrades.length === 0) return result;

    const job = { folder: project.folder, command: "rocup upgrade" };
    const { test } = options;
    const proven = test
      ? await withTrials(context, { ...job, test }, async (trials) => {
        const prover = await startProving(context, outdated, trials);
        const found = await prove(prover, await download(context, outdated, upgrades));
        requireStillApplicable(changesOf(found.kept));
        trials.keep(changesOf(found.kept));
        return found;
      })
      : await withEditor(context, job, async (editor) => {
        const kept = await download(context, outdated, upgrades);
        requireStillApplicable(changesOf(kept));
        editor.apply(changesOf(kept));
        editor.keep();
        return { kept, heldBack: [] };
      });
    // So that gc knows of the project, and keeps what it now needs.
    if (proven.kept.length > 0) await fetchProjectPackages(context, findProject(context));
    return { ...result, ...proven };
  } catch (error) {
    throw failedTo("upgrade", error);
  }
}

async function download(context: Context, { compiler: status }: Outdated, upgrades: Upgrade[]): Promise<Upgrade[]> {
  const moves = upgrades.flatMap((move) => move.fallback ? [move, move.fallback] : [move]);
  const urls = changesOf(moves.filter(({ kind }) => kind === "package")).flatMap(({ to }) => to ?? []);
  const [failure] = (await fetchPackages(context, [...new Set(urls)], { skipSuperseded: true })).failures;
  if (failure) {
    failure.hints.push("no file was changed; to upgrade only some, name them: rocup upgrade NAME");
    throw failure;
  }
  const ready: Upgrade[] = [];
  for (const move of upgrades) {
    const { release } = move;
    const obtained = release &&
      await whileAdding(context, () => obtainCompiler(context, parseVersion(release.version)));
    ready.push(status && release && obtained ? compilerMove(status, release, obtained.compiler) : move);
  }
  return ready;
}
