/** Which cache entries a project needs. `sync`, `mirror`, `cache key` and gc all go by these answers. */
import { explain, RocupError } from "../../system/base/errors.ts";
import { isUnusable, unless } from "../../system/base/expected_errors.ts";
import type { Context } from "../cache/context.ts";
import { rememberReadProject } from "../cache/known_projects.ts";
import type { EntryKey } from "../cache/layout.ts";
import { type Compiler, compilerKey } from "../compilers/installed.ts";
import type { Pin } from "../headers/find_pin.ts";
import { isVersionFile } from "../headers/version_file.ts";
import { hashesOf, reach, reachInCache } from "../packages/graph.ts";
import { packageKey } from "../packages/places.ts";
import type { VersionSpec } from "../releases/version.ts";
import { type CompilerRequest, pinRequest, resolveRequest } from "./compiler_request.ts";
import { pinnedProjectCompiler, projectCompiler, requestForFile } from "./compilers.ts";
import { pinnedName, projectPins } from "./pins.ts";
import { filesToCompile } from "./roots.ts";
import type { SourceReader } from "./source_reader.ts";
import type { Workspace } from "./workspace.ts";

export interface CompilerNeeds {
  /** One request for each compiler, with the project's own first. */
  requests: CompilerRequest[];
  /** The project's compiler, unless choosing it failed or no file needs it. */
  project?: CompilerRequest;
  /** The pins behind the requests. */
  pins: Pin[];
  /** What each file asks for, or why that cannot be told. */
  byFile: Map<string, CompilerRequest | RocupError>;
  /** The problems of the project as a whole. They are left out when only some files were asked about. */
  failures: RocupError[];
}

/** The compilers that the whole project and the `also` files need, or that just the `only` files need. */
export async function compilerNeeds(
  context: Context,
  workspace: Workspace,
  { only, also = [] }: { only?: string[]; also?: string[] } = {},
): Promise<CompilerNeeds> {
  const asked = (only ?? [...filesToCompile(workspace), ...also])
    .map((file) => ({ file, request: orError(() => requestForFile(workspace, file)) }));
  const needsProject = !only || asked.some(({ request }) => request === undefined);
  const fallback = needsProject ? await projectCompiler(context, workspace).catch(explain) : undefined;
  const byFile = new Map(
    asked.map(({ file, request }) => [file, (request ?? fallback) as CompilerRequest | RocupError]),
  );

  const { pins, problems } = only || workspace.override ? { pins: [], problems: [] } : projectPins(workspace);
  const outcomes = [fallback, ...pins.map(pinRequest), ...byFile.values()];
  const requests = outcomes.filter(isRequest);
  const errors = only ? [] : [...problems, ...outcomes.filter((each) => each instanceof RocupError)];
  return {
    requests: firstOfEach(requests, ({ spec }) => pinnedName(spec)),
    project: isRequest(fallback) ? fallback : undefined,
    pins: firstOfEach(requests.flatMap(({ pin }) => pin ?? []), ({ file }) => file),
    byFile,
    // Every file that inherits an invalid pin gives the same error, which is reported once.
    failures: firstOfEach(errors, ({ message }) => message),
  };
}

/** The versions that an override or the pins name. It reads neither the cache nor the network. Throws for a bad pin. */
export function pinnedVersions(context: Context, workspace: Workspace): VersionSpec[] {
  if (workspace.override) return [workspace.override.spec];
  const { pins, problems: [problem] } = projectPins(workspace);
  if (problem) throw problem;
  const ofRoots = workspace.roots.map(({ file }) => requestForFile(workspace, file));
  return [pinnedProjectCompiler(context, workspace), ...pins.map(pinRequest), ...ofRoots].filter(isRequest).map((
    { spec },
  ) => spec);
}

/** The hashes of the packages that these files reach, as far as the graph has been opened. */
export function packageHashes({ graph }: SourceReader, files: string[]): string[] {
  return hashesOf(reach(files.map(graph.file)));
}

/** Tells gc about these roots and `.roc-version` files. gc reads them again, and uses this record when it cannot. */
export function recordNeeds(context: Context, reader: SourceReader, files: string[]): void {
  for (const file of files) {
    // An invalid pin is for `run` and `sync` to report.
    const pin = unless(isUnusable, () => pinOf(reader, file));
    const hashes = isVersionFile(file) ? [] : packageHashes(reader, [file]);
    rememberReadProject(context, file, [
      ...pin ? [`compiler/${pin.text}` as const] : [],
      ...hashes.map((hash) => packageKey({ hash })),
    ]);
  }
}

export interface EntryNeeds {
  /** Packages by hash, and the compiler both as the pin spells it and as it is stored. */
  keys: EntryKey[];
  /** False when something could not be read, so that the file may need more than this. */
  isComplete: boolean;
}

/** The compiler that a file in gc's records needs now. `among` holds the installed compilers. */
export function compilerEntries(context: Context, reader: SourceReader, file: string, among: Compiler[]): EntryNeeds {
  const pin = pinOf(reader, file);
  if (!pin) return { keys: [], isComplete: true };
  const request = pinRequest(pin);
  const compiler = resolveRequest(context, request, among);
  return {
    keys: [`compiler/${pin.text}`, ...compiler ? [compilerKey(compiler)] : []],
    // Only a list of releases says which commit a day means, and that list can be lost.
    isComplete: compiler !== undefined || request.spec.kind !== "day",
  };
}

/** The packages that a recorded file needs now, followed through all the packages that the cache holds. */
export function packageEntries(context: Context, { graph }: SourceReader, file: string): EntryNeeds {
  const nodes = isVersionFile(file) ? [] : reachInCache(context, graph, [graph.file(file)]);
  const hasProblem = nodes.some(({ problem, edges }) => problem || edges.some((edge) => edge.problem));
  return { keys: hashesOf(nodes).map((hash) => packageKey({ hash })), isComplete: !hasProblem && !graph.isTooLarge() };
}

function pinOf(reader: SourceReader, file: string): Pin | undefined {
  return isVersionFile(file) ? reader.pinIn(file) : reader.pinForFile(file);
}

function orError<T>(attempt: () => T): T | RocupError {
  try {
    return attempt();
  } catch (error) {
    return explain(error);
  }
}

function isRequest(outcome: CompilerRequest | RocupError | undefined): outcome is CompilerRequest {
  return outcome !== undefined && !(outcome instanceof RocupError);
}

function firstOfEach<T>(items: T[], keyOf: (item: T) => string): T[] {
  return [...Map.groupBy(items, keyOf).values()].flatMap((same) => same.slice(0, 1));
}
