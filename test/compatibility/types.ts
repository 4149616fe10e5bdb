/**
 * The types that the releases exported, the same in 5011d74 and 032d8eb.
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
  Release,
  Removal,
  SourceStatus,
  Switch,
  TreeNode,
  Verification,
  VersionSpec,
} from "../../src/mod.ts";
