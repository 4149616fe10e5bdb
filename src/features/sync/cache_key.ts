/** The key under which CI saves the cache. It reads the project's files, and neither the cache nor the network. */
import type { Context } from "../../core/cache/context.ts";
import { SETTLES_AFTER } from "../../core/releases/catalog.ts";
import { isExact, type VersionSpec } from "../../core/releases/version.ts";
import { overrideRequest, variableRequest } from "../../core/workspace/compiler_request.ts";
import { gatherHints } from "../../core/workspace/detect/hints.ts";
import { packageHashes, pinnedVersions } from "../../core/workspace/needs.ts";
import { pinnedName } from "../../core/workspace/pins.ts";
import { isEmpty, loadWorkspace, tryLoadWorkspace, type Workspace } from "../../core/workspace/workspace.ts";
import type { Target } from "../../system/base/target.ts";
import { dayOf } from "../../system/base/units.ts";
import { createSha256 } from "../../system/host/codecs.ts";
import { machineTarget } from "../../system/host/machine_target.ts";

export interface CacheKey {
  key: string;
  target: Target;
  /** The project's folder, or null if there is no project. */
  project: string | null;
  /** False when `sync` will have to choose the compiler. */
  pinned: boolean;
  /** The pins that can come to mean a newer compiler: channels, series and days that are not over. */
  channels: string[];
}

export interface KeyRequest {
  place?: string;
  /** The compiler that the job uses in place of the project's. The default is the one in ROCUP_VERSION. */
  compiler?: VersionSpec;
}

const HASH_DIGITS = 32;

export async function cacheKey(context: Context, request: KeyRequest = {}): Promise<CacheKey> {
  const { place, compiler } = request;
  const override = compiler ? overrideRequest(compiler.text, "asked for by --roc") : variableRequest(context);
  const target = await machineTarget(context);
  // A job that names its compiler can also do without a project that is too large to search.
  const loaded = override
    ? tryLoadWorkspace(context, "include the project's packages in the key", { place, override, refusesHome: false })
    : loadWorkspace(context, { place, allowsEmpty: true });
  const workspace = loaded && !isEmpty(loaded) ? loaded : undefined;
  const specs = workspace ? pinnedVersions(context, workspace) : override ? [override.spec] : [];
  const pinned = specs.length > 0;
  const channels = distinct(specs.filter((spec) => canMove(spec, context.now())).map(pinnedName));
  const facts = {
    compilers: distinct(specs.map(pinnedName)),
    // A package's hash covers its own header, so only paths are followed. What cannot be read is for `sync` to report.
    packages: workspace ? packageHashes(workspace.reader, workspace.roots.map(({ file }) => file)).sort() : [],
    // The field names are hashed too, so renaming one would discard the caches that users have saved.
    clue: workspace && !pinned ? await firstHint(context, workspace) : undefined,
    // The compiler for a channel or an unpinned project is not known without a request, so the key changes daily.
    day: channels.length > 0 || !pinned ? dayOf(context.now()) : undefined,
  };
  const hash = createSha256();
  hash.update(new TextEncoder().encode(JSON.stringify(facts)));
  const key = `${target}-${hash.digest("hex").slice(0, HASH_DIGITS)}`;
  return { key, target, project: workspace?.folder ?? null, pinned, channels };
}

function canMove(spec: VersionSpec, now: number): boolean {
  return spec.kind === "day" ? now <= Date.parse(spec.day) / 1000 + SETTLES_AFTER : !isExact(spec);
}

/**
 * The first hint about the compiler. Its `source` is left out, because that holds a path and every checkout must give
 * the same key.
 */
async function firstHint(context: Context, workspace: Workspace): Promise<unknown> {
  for await (const { version, day, prefersRelease } of gatherHints(context, workspace)) {
    return { version, day, prefersRelease };
  }
}

function distinct(words: string[]): string[] {
  return [...new Set(words)].sort();
}
