/**
 * Installs a project's compilers and fetches its packages. It edits no file of the user's, and continues after a
 * failure.
 */
import { RocupError } from "../../system/base/errors.ts";
import type { Context } from "../cache/context.ts";
import { rememberProject } from "../cache/known_projects.ts";
import { whileAdding } from "../cache/locks.ts";
import { activateIfDue } from "../compilers/active.ts";
import type { Obtained } from "../compilers/install_release.ts";
import { activeCompiler, type Compiler, compilerKey } from "../compilers/installed.ts";
import { obtainCompiler, repairActive } from "../compilers/obtain.ts";
import type { Fetched } from "../packages/fetch.ts";
import type { Walked } from "../packages/walk.ts";
import { type CompilerRequest, explainRequestError } from "../workspace/compiler_request.ts";
import { forgetChoice, rememberChoice } from "../workspace/detect/remembered.ts";
import { warnIfCompilerRejects } from "../workspace/header_pins.ts";
import { type CompilerNeeds, compilerNeeds } from "../workspace/needs.ts";
import { pinnedName } from "../workspace/pins.ts";
import { headerFileFor, readErrors } from "../workspace/roots.ts";
import { rulesFinder } from "../workspace/rules.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { fetchRoots } from "./fetch_roots.ts";

export interface SyncedCompiler extends Obtained {
  request: CompilerRequest;
}

export interface Synced extends Fetched, Walked {
  workspace: Workspace;
  compilers: SyncedCompiler[];
  /** The project's compiler. Undefined if no file needs it, or if it could not be installed. */
  own?: SyncedCompiler;
  /** The compiler that each file asks for, or the error from working that out. */
  requests: CompilerNeeds["byFile"];
  /** The installed compiler or the error for each request, keyed by the `pinnedName` of its version. */
  results: Map<string, Compiler | RocupError>;
}

type SyncedCompilers = Pick<Synced, "compilers" | "own" | "requests" | "results" | "failures">;

export interface SyncOptions {
  /** Gets only what these files need: a fixture that was left out may name a package that does not exist. */
  only?: string[];
  /** Files besides the roots whose compiler and packages are needed too. */
  also?: string[];
  /** Installs no compiler, because the caller supplies one. */
  packagesOnly?: boolean;
}

/** Compilers and packages download at the same time, since a server limits the speed of each connection. */
export async function syncWorkspace(
  context: Context,
  workspace: Workspace,
  options: SyncOptions = {},
): Promise<Synced> {
  const { only, also = [], packagesOnly } = options;
  const { reader, roots } = workspace;
  const needs = packagesOnly ? undefined : compilerNeeds(context, workspace, options);
  const compilers = needs?.then((each) => syncCompilers(context, workspace, each));
  // Which rules apply to a graph can depend on the compiler that gets installed.
  const rulesFor = Promise.all([needs, compilers]).catch(() => [undefined])
    .then(([each]) => rulesFinder(context, workspace, each?.project?.spec));
  const named = only ?? [...roots.map(({ file }) => file), ...also];
  const files = [...new Set(named.map((file) => headerFileFor(reader, file)))];
  const job = { reader, files, rulesFor, skipSuperseded: true, allowsMissingPaths: true };
  const fetched = await fetchRoots(context, job).finally(() => rulesFor);
  const synced = await compilers ?? { compilers: [], requests: new Map(), results: new Map(), failures: [] };
  const failures = [...only ? [] : readErrors(workspace), ...synced.failures, ...fetched.failures];
  return { ...fetched, ...synced, workspace, failures };
}

function syncCompilers(context: Context, workspace: Workspace, needs: CompilerNeeds): Promise<SyncedCompilers> {
  for (const pin of needs.pins) warnIfCompilerRejects(context.log, pin);
  return whileAdding(context, async () => {
    const compilers: SyncedCompiler[] = [];
    const results: Synced["results"] = new Map();
    for (const request of needs.requests) {
      try {
        const synced = { ...await obtainCompiler(context, request.spec), request };
        if (!compilers.some(({ compiler }) => compiler.name === synced.compiler.name)) compilers.push(synced);
        results.set(pinnedName(request.spec), synced.compiler);
      } catch (error) {
        results.set(pinnedName(request.spec), explainRequestError(request, error));
      }
    }
    // The pins are recorded before the lock is released, or a waiting gc could delete their compilers again.
    for (const pin of needs.pins) {
      const compiler = results.get(pinnedName(pin));
      const stored = compiler && !(compiler instanceof RocupError) ? [compilerKey(compiler)] : [];
      rememberProject(context, pin.file, [`compiler/${pin.text}`, ...stored]);
    }
    const own = compilers.find(({ request }) => request === needs.project);
    if (own) await adoptProjectCompiler(context, workspace, own);
    const failures = [...needs.failures, ...[...results.values()].filter((result) => result instanceof RocupError)];
    return { compilers, own, requests: needs.byFile, results, failures };
  });
}

/**
 * Remembers a detected compiler for the next run and for gc. The first compiler on a machine becomes the active one.
 */
async function adoptProjectCompiler(context: Context, { folder }: Workspace, own: SyncedCompiler): Promise<void> {
  const { compiler, request: { spec, source, detection } } = own;
  if (detection) rememberChoice(context, { folder, version: compiler.version, hints: detection.hints });
  else if (source !== "override") forgetChoice(context, folder);
  if (activeCompiler(context)) return;
  const channel = detection && spec.kind === "channel" ? spec.channel : undefined;
  if (!await activateIfDue(context, compiler, channel)) await repairActive(context);
}
