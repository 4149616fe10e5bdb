/** Gets the compilers and packages that `check` or `test` needs. A package that `--with` replaces is not downloaded. */
import type { Context } from "../../core/cache/context.ts";
import { type Synced, syncWorkspace } from "../../core/provision/sync.ts";
import type { Targets } from "../../core/trials/find_targets.ts";
import { fileToSync, type ReadyRoot, readyRoots } from "../../core/trials/ready_roots.ts";
import type { SourceReader } from "../../core/workspace/source_reader.ts";
import type { ReplacedPackage, ReplacementRequest } from "./replacements.ts";

export interface SyncedTargets {
  /** One for each project. */
  synced: Synced[];
  roots: ReadyRoot[];
  /** The reader whose graph has the replacements. */
  reader: SourceReader;
  replaced: ReplacedPackage[];
}

export async function syncTargets(
  context: Context,
  projects: Targets[],
  { reader: base, requests }: { reader: SourceReader; requests: ReplacementRequest[] },
): Promise<SyncedTargets> {
  if (requests.length === 0) return await syncWith(context, projects, base);
  const { createReplacer } = await import("./replacements.ts");
  const replacer = createReplacer(context, base, { requests, targets: projects.flatMap(({ targets }) => targets) });
  while (true) {
    const reader = replacer.createReader();
    const result = await syncWith(context, projects, reader);
    if (!replacer.hasMissedEntries(reader)) return { ...result, replaced: replacer.summarize(reader) };
  }
}

async function syncWith(context: Context, projects: Targets[], reader: SourceReader): Promise<SyncedTargets> {
  const result: SyncedTargets = { synced: [], roots: [], reader, replaced: [] };
  for (const { workspace, targets } of projects.filter(({ targets }) => targets.length > 0)) {
    const own = workspace.reader === reader ? workspace : { ...workspace, reader };
    const synced = await syncWorkspace(context, own, { only: targets.map(fileToSync) });
    result.synced.push(synced);
    result.roots.push(...readyRoots(synced, targets));
  }
  return result;
}
