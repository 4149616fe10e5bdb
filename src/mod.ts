/**
 * rocup as a library, for Deno and Bun. Every function takes a context first, and takes the same locks as the
 * executable, so both can work on one cache at once. docs/scripting.md has examples.
 *
 * @module
 */
export { type Context, createContext } from "./core/cache/context.ts";
export { RocupError } from "./system/base/errors.ts";
export type { HostOptions } from "./system/host/host.ts";
export type { Log, Progress } from "./system/base/log.ts";

export { type Installation, installCompiler, type InstallOptions } from "./features/install/install.ts";
export { activeCompiler, type Compiler, findInstalled, listInstalled } from "./core/compilers/installed.ts";
export { listPublished } from "./core/releases/list_published.ts";
export type { Release } from "./core/releases/release.ts";
export { type Removal, removeCompilers } from "./features/install/remove.ts";
export { type Switch, useCompiler } from "./features/install/use.ts";
export { parseVersion, type VersionSpec } from "./core/releases/version.ts";

export { findPin, type Pin } from "./core/headers/find_pin.ts";
export { type Dependency, type Header, parseHeader } from "./core/headers/header.ts";
export { readHeader } from "./core/headers/read_header.ts";

export type { Fetched, FetchedPackage } from "./core/packages/fetch.ts";
export { fetchPackages } from "./features/sync/fetch.ts";
export type { Rejection } from "./core/packages/faults.ts";
export type { DependencyTree, TreeNode } from "./core/packages/tree.ts";
export { dependencyTree } from "./features/sync/tree.ts";
export { type PackageUrl, parsePackageUrl } from "./core/packages/url.ts";

export type { BuildTarget } from "./features/builds/locate.ts";
export {
  artifactStatus,
  type ArtifactTarget,
  findArtifact,
  getArtifact,
  pruneArtifacts,
  putArtifact,
  type SourceStatus,
} from "./features/builds/store.ts";

export { collectGarbage, type Collection, configuredLimits } from "./features/gc/collect.ts";
export { type CacheEntry, listCache } from "./features/gc/list.ts";
export type { Limits } from "./features/gc/policy.ts";
export { type Verification, verifyCache } from "./features/verify/verify.ts";
