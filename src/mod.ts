/**
 * rocup as a library, for Deno and Bun. Every function takes a context first, and takes the same locks as the
 * executable, so both can work on one cache at once. docs/scripting.md has examples.
 *
 * @module
 */
export { type Context, createContext } from "./cache/context.ts";
export { RocupError } from "./base/errors.ts";
export type { HostOptions } from "./host/host.ts";
export type { Log, Progress } from "./base/log.ts";

export { type Installation, installCompiler, type InstallOptions } from "./compilers/install.ts";
export { activeCompiler, type Compiler, findInstalled, listInstalled } from "./compilers/installed.ts";
export { listPublished } from "./releases/list_published.ts";
export type { Release } from "./releases/release.ts";
export { type Removal, removeCompilers } from "./compilers/remove.ts";
export { type Switch, useCompiler } from "./compilers/use.ts";
export { parseVersion, type VersionSpec } from "./releases/version.ts";

export { findPin, type Pin } from "./headers/find_pin.ts";
export { type Dependency, type Header, parseHeader } from "./headers/header.ts";
export { readHeader } from "./headers/read_header.ts";

export { type Fetched, type FetchedPackage, fetchPackages } from "./packages/fetch.ts";
export type { Rejection } from "./packages/faults.ts";
export { type DependencyTree, dependencyTree, type TreeNode } from "./packages/tree.ts";
export { type PackageUrl, parsePackageUrl } from "./packages/url.ts";

export type { BuildTarget } from "./builds/locate.ts";
export {
  artifactStatus,
  type ArtifactTarget,
  findArtifact,
  getArtifact,
  pruneArtifacts,
  putArtifact,
  type SourceStatus,
} from "./builds/store.ts";

export { collectGarbage, type Collection, configuredLimits } from "./gc/collect.ts";
export { type CacheEntry, listCache } from "./gc/list.ts";
export type { Limits } from "./gc/policy.ts";
export { type Verification, verifyCache } from "./verify/verify.ts";
