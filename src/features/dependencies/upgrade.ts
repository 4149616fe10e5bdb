/** Moving a project's pins and packages forward. Nothing is edited until all that it will name has been verified. */
import type { Context } from "../../core/cache/context.ts";
import { whileAdding } from "../../core/cache/locks.ts";
import { recordInstallReason } from "../../core/compilers/install_reason.ts";
import { obtainCompiler } from "../../core/compilers/obtain.ts";
import { editProject, refuseIfBusy } from "../../core/edit/editor.ts";
import { requireStillApplicable } from "../../core/edit/file_edits.ts";
import {
  findMentions,
  type Mention,
  mentionChanges,
  type ReplacedUrl,
  replacementArgument,
} from "../../core/edit/mentions.ts";
import { isDependencyChange } from "../../core/headers/edit_entries.ts";
import { syncWorkspace } from "../../core/provision/sync.ts";
import type { Release } from "../../core/releases/release.ts";
import { parseVersion } from "../../core/releases/version.ts";
import { type Trials, withTrials } from "../../core/trials/trial.ts";
import { afterEdits, hasChangedOnDisk } from "../../core/workspace/edits.ts";
import { recordNeeds } from "../../core/workspace/needs.ts";
import { requireReadable } from "../../core/workspace/roots.ts";
import { findDependents } from "../../core/workspace/surroundings.ts";
import { loadWorkspace, type Workspace } from "../../core/workspace/workspace.ts";
import { failedTo, RocupError } from "../../system/base/errors.ts";
import { withStaging } from "../../system/host/files/atomic.ts";
import { isBadDownload } from "../../system/net/download.ts";
import { chooseUpgrades, type Chosen, type HeldBack } from "./choose_upgrades.ts";
import {
  changesOf,
  compilerMove,
  describeUrl,
  type LeftAlone,
  type Move,
  type Plan,
  planUpgrades,
  replacementsIn,
} from "./moves.ts";
import { findOutdated, type Outdated } from "./outdated.ts";
import type { CompilerStatus } from "./outdated_compiler.ts";
import { type Coverage, type Proof, type ProofOptions, withProof } from "./prove.ts";
import { parseUpgradeNames } from "./requested_versions.ts";
import { type EditResolver, editResolver, type PlannedChange, type Resolution, warnOfUnread } from "./resolve_edit.ts";

export interface UpgradeOptions extends ProofOptions {
  names?: string[];
  latest?: boolean;
  dryRun?: boolean;
  /** The project's other files that name an old version move too. */
  everywhere?: boolean;
}

export interface Upgraded {
  /** The project as it is after the upgrade. */
  workspace: Workspace;
  kept: Move[];
  heldBack: HeldBack[];
  leftAlone: LeftAlone[];
  mentions: Mention[];
  /** A stable release that is newer than the nightly that the project was on. */
  newerStable?: Release;
  /** Which roots the upgrade was verified on. Undefined if verification was not requested, or had nothing to try. */
  coverage?: Coverage;
  /** What could not be checked. The rest is upgraded all the same. */
  failures: RocupError[];
}

export async function upgradeProject(context: Context, options: UpgradeOptions): Promise<Upgraded> {
  const names = parseUpgradeNames(options.names ?? []);
  try {
    // Even with nothing to do: during another's trial, the files do not say where the project stands.
    refuseIfBusy(context, context.cwd);
    const outdated = await findOutdated(context, names, { skipsBrokenFixtures: isVerified(options) });
    const { workspace, failures, compiler: { newerStable } = {} } = outdated;
    requireReadable(context.log, workspace);
    const plan = planUpgrades(context, outdated, options);
    const result = {
      workspace,
      failures,
      newerStable,
      leftAlone: plan.leftAlone,
      kept: [],
      heldBack: [],
      mentions: [],
    };
    if (!plan.compiler && plan.packages.length === 0) return result;

    const { resolution, ...done } = await (options.dryRun ? rehearse : perform)(context, {
      outdated,
      plan,
    }, options);
    warnOfUnread(context.log, resolution.unread);
    const unmended = resolution.unmended.map(({ file, message }) => ({
      name: file,
      why: `the compiler rejects it with these upgrades and without: ${message}`,
    }));
    return { ...result, ...done, leftAlone: [...plan.leftAlone, ...unmended] };
  } catch (error) {
    throw failedTo("upgrade", error);
  }
}

interface Job {
  outdated: Outdated;
  plan: Plan;
}

type Done = Chosen & Pick<Upgraded, "mentions" | "coverage"> & Partial<Pick<Upgraded, "workspace">>;

/** Only a new package's own header says what it needs, so a dry run downloads those too, and then deletes them. */
function rehearse(context: Context, { outdated, plan }: Job, options: UpgradeOptions): Promise<Done> {
  const { workspace, compiler: status } = outdated;
  return withStaging(context.layout.state, async (scratch) => {
    const resolveStrictly = editResolver(context, { workspace, scratch });
    async function resolve(changes: PlannedChange[], mustMend?: string[]): Promise<Resolution> {
      const resolution = await resolveStrictly(changes, mustMend);
      return { ...resolution, failures: [], unread: [...resolution.unread, ...resolution.failures] };
    }
    return withMentions(context, workspace, await chooseUpgrades(context, plan, { resolve, status }), options);
  });
}

async function perform(context: Context, job: Job, options: UpgradeOptions): Promise<Done> {
  const { workspace } = job.outdated;
  const edit = { folder: workspace.folder, command: "rocup upgrade" };
  function chooseAndWrite(trials?: Trials): Promise<Done> {
    const commit = trials?.commit ?? ((changes) => editProject(context, edit, changes));
    const work = (proof?: Proof): Promise<Done> => upgradeWith(context, job, { ...options, proof, commit });
    return isVerified(options) ? withProof(context, workspace, { ...options, trials, work }) : work();
  }
  // The user's command runs in the project, so its files are edited for each run. Without such a command, they are
  // written once, at the end.
  const done = await (options.test ? withTrials(context, edit, chooseAndWrite) : chooseAndWrite());
  if (!done.workspace || done.kept.length === 0) return done;
  // A proof has synced the project already, and each new package was fetched to validate its graph.
  if (!isVerified(options)) await syncWorkspace(context, done.workspace, { packagesOnly: true });
  const { reader, roots, versionFiles } = done.workspace;
  recordNeeds(context, reader, [...roots.map(({ file }) => file), ...versionFiles]);
  const release = done.kept.find((move) => move.release)?.release;
  if (release) await recordInstallReason(context, release, "channel");
  return done;
}

function isVerified({ test, prove }: UpgradeOptions): boolean {
  return test !== undefined || prove === true;
}

async function upgradeWith(
  context: Context,
  { outdated: { workspace, compiler: status }, plan }: Job,
  { proof, commit, ...options }: UpgradeOptions & { proof?: Proof; commit: Trials["commit"] },
): Promise<Done> {
  const resolve = stoppingAtFailures(editResolver(context, { workspace }), { toleratesBadReleases: Boolean(proof) });
  // The packages come first, since they are small and a failure among them may end it all.
  await resolve(changesOf(plan.packages.flatMap((moves) => moves.slice(0, 1))));
  const compiler = status && plan.compiler?.release && await installedMove(context, status, plan.compiler.release);
  const chosen = await chooseUpgrades(context, { ...plan, compiler }, { resolve, proof, status });
  const { changes } = chosen.resolution;
  await requireStillResolves(context, workspace, changes);
  const done = { ...withMentions(context, workspace, chosen, options), coverage: proof?.coverage(changes) };
  const upgraded = afterEdits(workspace, changes);
  await commit([...changes, ...mentionChanges(done.mentions)]);
  return { ...done, workspace: upgraded };
}

/** A release that is gone or damaged is one more that fails the proof. Trouble with the network is not its fault. */
function stoppingAtFailures(resolve: EditResolver, { toleratesBadReleases = false }): EditResolver {
  return async (changes, mustMend) => {
    const resolution = await resolve(changes, mustMend);
    const failure = resolution.failures.find((each) => !toleratesBadReleases || !isBadDownload(each));
    if (!failure) return resolution;
    failure.hints.push("no file was changed; to upgrade only some, name them: rocup upgrade NAME");
    throw failure;
  };
}

/** The downloads and trials take long, and the user may have saved any header meanwhile. */
async function requireStillResolves(context: Context, workspace: Workspace, changes: PlannedChange[]): Promise<void> {
  requireStillApplicable(changes, "upgraded");
  const outside = changes.some(isDependencyChange) ? findDependents(context, workspace)?.files ?? [] : [];
  if (!hasChangedOnDisk(workspace, changes, outside)) return;
  const now = await editResolver(context, { workspace: loadWorkspace(context) })(changes);
  const file = now.rejections[0]?.file ?? now.changes.find((change) => !changes.includes(change))?.file;
  if (file === undefined) return;
  throw new RocupError(
    `a header was changed meanwhile, and the compiler would now reject ${file} with these upgrades`,
    {
      hints: ["your edit is kept, and nothing was upgraded; run it again"],
    },
  );
}

async function installedMove(context: Context, status: CompilerStatus, release: Release): Promise<Move> {
  const spec = parseVersion(release.version);
  const reason = status.request && status.request.spec.kind !== "channel" ? "name" : "trial";
  const { compiler } = await whileAdding(context, () => obtainCompiler(context, spec, { reason }));
  return compilerMove(status, release, compiler);
}

function withMentions(context: Context, workspace: Workspace, chosen: Chosen, options: UpgradeOptions): Done {
  const changes = changesOf(chosen.kept);
  const packages = replacementsIn(changes).map(({ name, from, to }): ReplacedUrl => {
    const [old, current] = [describeUrl(context, from), describeUrl(context, to)];
    return { from, to, replacement: replacementArgument(current.repository ?? name, old.version, current.version) };
  });
  const replaced = {
    pins: changes.filter((change) => change.kind === "pin"),
    compiler: chosen.kept.find(({ release }) => release)?.release,
    packagesIn: packages.length > 0 ? () => packages : undefined,
  };
  return { ...chosen, mentions: findMentions(context, workspace, replaced, options) };
}
