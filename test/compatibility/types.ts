/**
 * The types that the releases exported. `Rejection` came with 7c2e75f, and the rest with 5011d74.
 * `deno task test` checks this file, which fails if one of them is gone.
 */
export type {
  ArtifactTarget,
  BuildTarget,
  CacheEntry,
  Collection,
  Compiler,
  Context,
  Dependency,
  DependencyTree,
  Fetched,
  FetchedPackage,
  Header,
  HostOptions,
  Installation,
  InstallOptions,
  Limits,
  Log,
  PackageUrl,
  Pin,
  Progress,
  Rejection,
  Release,
  Removal,
  SourceStatus,
  Switch,
  TreeNode,
  Verification,
  VersionSpec,
} from "../../src/mod.ts";
