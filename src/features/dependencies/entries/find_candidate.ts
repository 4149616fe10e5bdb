/** From what someone types after `rocup add` to the package that is meant, or to the entry that has it already. */
import type { Context } from "../../../core/cache/context.ts";
import { type Dependency, type Header, isPlatformEntry } from "../../../core/headers/header.ts";
import type { Generation } from "../../../core/headers/syntax.ts";
import { parseReleaseAddress, type ReleaseAddress } from "../../../core/packages/github_address.ts";
import { bundleName, isUrl, type PackageUrl, tryParsePackageUrl } from "../../../core/packages/url.ts";
import { projectCompiler, requestForFile } from "../../../core/workspace/compilers.ts";
import { generationOf, projectSyntax } from "../../../core/workspace/detect/generation.ts";
import { enclosingWorkspace } from "../../../core/workspace/surroundings.ts";
import { RocupError } from "../../../system/base/errors.ts";
import { commandHint } from "../../../system/host/command_hint.ts";
import { realPath } from "../../../system/host/files/read.ts";
import { path } from "../../../system/host/paths.ts";
import { parseTag, urlGeneration } from "../choose_release.ts";
import { nameForUrl } from "../entry_name.ts";
import {
  type Bundle,
  fetchBundle,
  fetchBundleAlone,
  findBundle,
  type FoundBundle,
  isTagOf,
  type PackageSource,
} from "../find_bundle.ts";
import { parseSourceOrSuggest } from "../search/suggest.ts";
import type { FoundHeader } from "./find_header.ts";
import { findLocalPackage, isLocalPath } from "./local_package.ts";

interface Present {
  name: string;
  url: string;
  platform: boolean;
}

/** What is about to be added. */
export interface Candidate {
  /** As the header will have it. */
  source: string;
  name: string;
  isPlatform: boolean;
  /** The file with its header. */
  main: string;
  /** Set if the user named no version, so that an older release may be taken instead. */
  releases?: { newest: Bundle; older: PackageUrl[] };
}

/** `commandFor` returns the user's command with another source in it, for hints. */
export async function findCandidate(
  context: Context,
  found: FoundHeader,
  { source: text, commandFor }: { source: string; commandFor(source: string): string },
): Promise<Candidate | Present> {
  const isLocal = isLocalPath(context, text);
  if (isLocal === "yes") return localCandidate(context, found, text);
  const { header } = found;
  const wanted = await parseSourceOrSuggest(context, text, { commandFor });
  const present = findPresent(context, header, wanted);
  const find = async (): Promise<FoundBundle> =>
    findBundle(context, wanted, { generation: await generationFor(context, found) });
  let chosen: FoundBundle | undefined;
  try {
    chosen = present ? await plainSibling(context, { header, wanted }, find) : await find();
  } catch (error) {
    if (isLocal === "no" || !(error instanceof RocupError)) throw error;
    return localCandidate(context, found, text);
  }
  if (!chosen) return present as Present;
  if (isLocal === "maybe") {
    context.log.note(`${text} is taken for a repository on GitHub. For the folder, write ./${text}`);
  }
  const { url, older } = chosen;
  const newest = await (older ? fetchBundleAlone : fetchBundle)(context, url);
  const { main, isPlatform } = newest;
  return { source: url.text, name: nameForUrl(context, url), isPlatform, main, releases: older && { newest, older } };
}

function localCandidate(context: Context, found: FoundHeader, text: string): Candidate | Present {
  const { file, header } = found;
  const local = findLocalPackage(context, text, found);
  const entry = header.dependencies.find(({ source }) =>
    !isUrl(source) && realPath(path.resolve(path.dirname(file), source)) === local.main
  );
  return entry ? { name: entry.name, url: entry.source, platform: local.isPlatform } : local;
}

function findPresent(
  context: Context,
  header: Header,
  wanted: PackageSource,
): Present | undefined {
  const release = (source: string): ReleaseAddress | undefined =>
    parseReleaseAddress(source, context.settings.values["github-api"]);
  const url = "url" in wanted ? wanted.url : undefined;
  const { server, repository, tag: version } = "url" in wanted
    ? release(wanted.url.text) ?? {}
    : { ...wanted, tag: wanted.version };
  // One repository can publish several packages, told apart by their tags or by their bundles' names.
  function isSamePackage({ source }: Dependency): boolean {
    const [address, bundle] = [release(source), tryParsePackageUrl(source)];
    const isTwin = bundle && url && bundleName(bundle) === bundleName(url) &&
      urlGeneration(bundle) === urlGeneration(url);
    return address !== undefined && address.repository.toLowerCase() === repository?.toLowerCase() &&
      (server === undefined || server === address.server) &&
      (version === undefined || (parseTag(version)?.family ?? "") === (parseTag(address.tag)?.family ?? "")) &&
      (!url || (isTwin === true && address.tag !== version));
  }
  const entry = header.dependencies.find(({ source }) => url && tryParsePackageUrl(source)?.hash === url.hash) ??
    header.dependencies.find(isSamePackage);
  if (!entry) return undefined;
  const tag = release(entry.source)?.tag ?? "";
  if (url ? tryParsePackageUrl(entry.source)?.hash !== url.hash : version !== undefined && !isTagOf(version, tag)) {
    throw new RocupError(`the header already has its release ${tag}, as \`${entry.name}\``, {
      hints: [
        commandHint`to move it forward: rocup upgrade ${repository ?? entry.name} --latest`,
        ...version ? [commandHint`to move it to that release: rocup upgrade ${`${entry.name}@${version}`}`] : [],
        commandHint`or take it out first: rocup remove --package ${entry.name}`,
      ],
    });
  }
  return { name: entry.name, url: entry.source, platform: isPlatformEntry(header, entry.name) };
}

/** A bare `OWNER/REPO` means the package with plain tags, which is new to a header that has only its `1.0.0-core`. */
async function plainSibling(
  context: Context,
  { header, wanted }: { header: Header; wanted: PackageSource },
  find: () => Promise<FoundBundle>,
): Promise<FoundBundle | undefined> {
  if ("url" in wanted || wanted.version !== undefined || context.settings.values.offline) return undefined;
  function isPlain(address: string, repository: string): boolean {
    const release = parseReleaseAddress(address, context.settings.values["github-api"]);
    return release?.repository.toLowerCase() === repository.toLowerCase() && !parseTag(release.tag)?.family;
  }
  if (header.dependencies.some(({ source }) => isPlain(source, wanted.repository))) return undefined;
  const found = await find().catch((error) => error instanceof RocupError ? undefined : Promise.reject(error));
  return found && isPlain(found.url.text, wanted.repository) ? found : undefined;
}

/** A file's own syntax says more about its generation than a compiler that was guessed for the project around it. */
async function generationFor(context: Context, { file, header, workspace }: FoundHeader): Promise<Generation> {
  const pinned = requestForFile(workspace, file);
  if (pinned) return generationOf(pinned.spec);
  if (header.kind === "none") return "current";
  return projectSyntax(workspace).generation ??
    generationOf((await projectCompiler(context, enclosingWorkspace(context, workspace, [file]))).spec);
}
