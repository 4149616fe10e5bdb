/** Adding a package to a header. It is fetched and verified before the file is edited. */
import { failedTo, RocupError } from "../base/errors.ts";
import type { Context } from "../cache/context.ts";
import { rememberProject } from "../cache/known_projects.ts";
import { saveUsage } from "../cache/notes.ts";
import type { EntryChange } from "../headers/edit_entries.ts";
import { startAt } from "../headers/find_pin.ts";
import type { Dependency, Header } from "../headers/header.ts";
import { malformedHeader, readHeader } from "../headers/read_header.ts";
import { soleRootIn } from "../headers/roc_files.ts";
import type { Generation } from "../headers/syntax.ts";
import { path, shortPath } from "../host/paths.ts";
import { fetchPackages } from "../packages/fetch.ts";
import { parseReleaseAddress, type ReleaseAddress } from "../packages/github_address.ts";
import { packageKey } from "../packages/places.ts";
import { bundleName, type PackageUrl, parsePackageUrl, tryParsePackageUrl } from "../packages/url.ts";
import { PLATFORMS_IN_PACKAGES_SINCE, type Rules } from "../packages/verdict.ts";
import { findPinnedRequest } from "../projects/choose_compiler.ts";
import { rulesFinder } from "../projects/compiler_rules.ts";
import { editProject } from "../projects/edits/editor.ts";
import { requireStillApplicable } from "../projects/edits/file_edits.ts";
import { generationOf, projectSyntax } from "../projects/evidence/generation.ts";
import { ownCompilerRequest } from "../projects/needed_compilers.ts";
import { findProjectIfAny, findProjectToEdit, holdsAllProjects, type Project } from "../projects/project.ts";
import { parseTag, urlGeneration } from "./choose_release.ts";
import { findBundle, isTagOf, type PackageSource, parseSource } from "./find_bundle.ts";
import type { JudgeOptions } from "./judge_edit.ts";
import { type Move, packageMoves } from "./moves.ts";
import { editResolver, type PlannedChange, RUN_AT_TOP, warnOfUnread } from "./resolve_edit.ts";

export interface AddRequest {
  /** `OWNER/REPO`, `OWNER/REPO@VERSION` or an address. */
  source: string;
  file?: string;
  name?: string;
}

export interface Added {
  file: string;
  name: string;
  url: string;
  platform: boolean;
  /** False when the header had it already. */
  added: boolean;
  /** The other entries that had to move for the compiler to accept it. */
  raised: Move[];
}

type Present = Pick<Added, "name" | "url" | "platform">;

/** Words that Roc would not read as a name there. */
const RESERVED = new Set(
  ("roc platform app package packages module hosted import imports exposes exposing provides requires targets as if " +
    "else match when is then and or for in while var where with return break crash dbg expect generates implements interface")
    .split(" "),
);

export async function addPackage(context: Context, request: AddRequest): Promise<Added> {
  try {
    const { file, header, project } = findHeader(context, request.file);
    const wanted = parseSource(request.source);
    const present = findPresent(context, header, wanted);
    const find = async (): Promise<PackageUrl> =>
      findBundle(context, wanted, await generationFor(context, project, file));
    const url = present ? await plainSibling(context, { header, wanted }, find) : await find();
    if (!url) return { file, ...present as Present, added: false, raised: [] };

    const name = chooseName(context, header, { url, name: request.name });
    const isPlatform = await fetchAndInspect(context, url) === "platform";
    const scope = projectAround(context, project, file);
    // Whether a package may name a platform depends on the compiler's day, which is worth a request only here.
    const isDated = isPlatform && header.kind === "package" && !findPinnedRequest(startAt(file));
    const unpinned = isDated ? (await ownCompilerRequest(context, scope)).spec : undefined;
    if (isPlatform) checkTakesPlatform(file, header, rulesFinder(context, { unpinned })(file));
    const change = { file, name, to: url.text, isPlatform: isPlatform && !header.oldForm };
    const changes = await withRaises(context, change, { project: scope });
    requireStillApplicable(changes, "added");
    const folder = changes.every((each) => each.file === file) ? path.dirname(file) : scope.folder;
    await editProject(context, { folder, command: "rocup add" }, changes);
    // So that gc knows of the file, and keeps the package for it.
    for (const each of changes) rememberProject(context, each.file, [packageKey(parsePackageUrl(each.to ?? ""))]);
    saveUsage(context);
    return { file, name, url: url.text, platform: isPlatform, added: true, raised: packageMoves(context, changes) };
  } catch (error) {
    throw failedTo(`add ${request.source}`, error);
  }
}

function findHeader(context: Context, given = "."): { file: string; header: Header; project: Project } {
  const project = findProjectToEdit(context, given);
  const main = project.roots.size > 1 ? soleRootIn(project.folder) : [...project.roots.keys()][0];
  const header = main === undefined ? undefined : project.roots.get(main);
  if (main === undefined || !header) {
    const files = [...project.roots.keys()].map((file) => path.relative(context.cwd, file));
    throw new RocupError(
      files.length > 0 ? "the project has several headers" : "no file here has an app, package or platform header",
      {
        details: [...files.slice(0, 5), ...files.length > 5 ? [`and ${files.length - 5} more`] : []],
        hints: ["name the file: rocup add PACKAGE FILE"],
      },
    );
  }
  if (header.mistake) throw malformedHeader(main, header.mistake);
  if (header.record || header.recordMissingAt !== undefined) return { file: main, header, project };
  throw new RocupError(`the header of ${main} has no list of packages`, {
    hints: ["add `packages {}` after its name"],
  });
}

function findPresent(
  context: Context,
  header: Header,
  wanted: PackageSource,
): Present | undefined {
  const release = (source: string): ReleaseAddress | undefined =>
    parseReleaseAddress(source, context.settings.values["github-api"]);
  const url = "url" in wanted ? wanted.url : undefined;
  const { repository, tag: version } = "url" in wanted
    ? release(wanted.url.text) ?? {}
    : { repository: wanted.repository, tag: wanted.version };
  // One repository can publish several packages, told apart by their tags or by their bundles' names.
  function isSamePackage({ source }: Dependency): boolean {
    const [address, bundle] = [release(source), tryParsePackageUrl(source)];
    const isTwin = bundle && url && bundleName(bundle) === bundleName(url) &&
      urlGeneration(bundle) === urlGeneration(url);
    return address !== undefined && address.repository.toLowerCase() === repository?.toLowerCase() &&
      (version === undefined || (parseTag(version)?.family ?? "") === (parseTag(address.tag)?.family ?? "")) &&
      (!url || (isTwin === true && address.tag !== version));
  }
  const entry = header.dependencies.find(({ source }) => url && tryParsePackageUrl(source)?.hash === url.hash) ??
    header.dependencies.find(isSamePackage);
  if (!entry) return undefined;
  const tag = release(entry.source)?.tag ?? "";
  if (url ? tryParsePackageUrl(entry.source)?.hash !== url.hash : version !== undefined && !isTagOf(version, tag)) {
    throw new RocupError(`the header already has its release ${tag}, as \`${entry.name}\``, {
      hints: [`to move it forward: rocup upgrade ${repository} --latest`, "or take that entry out first"],
    });
  }
  const platform = header.record?.fields.some(({ name, isPlatform }) => isPlatform && name.text === entry.name) ??
    false;
  return { name: entry.name, url: entry.source, platform };
}

/** A bare `OWNER/REPO` means the package with plain tags, which is new to a header that has only its `1.0.0-core`. */
async function plainSibling(
  context: Context,
  { header, wanted }: { header: Header; wanted: PackageSource },
  find: () => Promise<PackageUrl>,
): Promise<PackageUrl | undefined> {
  if ("url" in wanted || wanted.version !== undefined || context.settings.values.offline) return undefined;
  function isPlain(address: string, repository: string): boolean {
    const release = parseReleaseAddress(address, context.settings.values["github-api"]);
    return release?.repository.toLowerCase() === repository.toLowerCase() && !parseTag(release.tag)?.family;
  }
  if (header.dependencies.some(({ source }) => isPlain(source, wanted.repository))) return undefined;
  const url = await find().catch((error) => error instanceof RocupError ? undefined : Promise.reject(error));
  return url && isPlain(url.text, wanted.repository) ? url : undefined;
}

async function generationFor(context: Context, project: Project, file: string): Promise<Generation> {
  const pinned = findPinnedRequest(startAt(file))?.spec;
  const known = pinned ? generationOf(pinned) : projectSyntax(project).generation;
  return known ?? generationOf((await ownCompilerRequest(context, projectAround(context, project, file))).spec);
}

/** A lone file says less than the project in the current folder, whose other roots may use it. */
function projectAround(context: Context, project: Project, file: string): Project {
  const around = holdsAllProjects(context) ? undefined : findProjectIfAny(context);
  return around?.roots.has(file) ? around : project;
}

async function withRaises(context: Context, change: EntryChange, options: JudgeOptions): Promise<PlannedChange[]> {
  const { changes, rejections, unmended, failures: [failure], unread } = await editResolver(context, options)([change]);
  if (failure) throw failure;
  const [rejection] = [...unmended, ...rejections];
  if (rejection) {
    const { file, kind, message, details, hints } = rejection;
    const verb = unmended.length > 0 ? "rejects" : "would reject";
    const advice = unmended.length > 0
      ? hints
      : !options.project.roots.has(file)
      ? [RUN_AT_TOP]
      : kind === "size"
      ? hints.map((hint) => `to take it anyway, write the entry yourself, and ${hint}`)
      : [
        "take another release: rocup add OWNER/REPO@VERSION",
        "or move the project's packages first: rocup upgrade --latest",
      ];
    throw new RocupError(`the compiler ${verb} ${shortPath(context, file)}: ${message}`, {
      details: [...details, "no file was changed"],
      hints: advice,
    });
  }
  warnOfUnread(context.log, unread);
  return changes;
}

function chooseName(context: Context, header: Header, given: { url: PackageUrl; name?: string }): string {
  const { url } = given;
  const repository = parseReleaseAddress(url.text, context.settings.values["github-api"])?.repository.split("/")[1];
  const folder = url.address.split("/").slice(3, -1).findLast((segment) => !parseTag(segment));
  const name = given.name ??
    (repository ?? (bundleName(url) || folder) ?? "").toLowerCase().replace(/^roc[-_]|[-_.]roc$/, "").replace(
      /\W+/g,
      "_",
    );
  const why = !/^[a-z]\w*$/.test(name) || RESERVED.has(name)
    ? `\`${name}\` cannot be a package's name in Roc`
    : header.record?.fields.some((field) => field.name.text === name) && `the header already has a \`${name}\``;
  if (!why) return name;
  throw new RocupError(why, { hints: ["choose one with --as NAME: a small letter, then letters, digits and `_`"] });
}

async function fetchAndInspect(context: Context, url: PackageUrl): Promise<Header["kind"] | undefined> {
  const { packages, failures: [failure] } = await fetchPackages(context, [url.text], { skipSuperseded: true });
  if (failure) throw failure;
  const folder = packages.find(({ hash }) => hash === url.hash)?.path ?? "";
  const kind = readHeader(path.join(folder, url.entry), { isCached: true })?.kind;
  if (kind === "package" || kind === "platform") return kind;
  throw new RocupError(`its ${url.entry} is neither a package nor a platform`, { hints: ["check the address"] });
}

function checkTakesPlatform(file: string, { kind, record }: Header, rules: Rules | undefined): void {
  const present = record?.fields.find(({ isPlatform }) => isPlatform);
  if (!present && (kind === "app" || (kind === "package" && rules?.platformsInPackages))) return;
  const why = present ? `has one already, as \`${present.name.text}\`` : "is not an app";
  const newer = `nightlies from ${PLATFORMS_IN_PACKAGES_SINCE} let a package name a platform: rocup upgrade roc`;
  throw new RocupError(`it is a platform, and ${file} ${why}`, {
    hints: present
      ? ["take that entry out first"]
      : ["name an app: rocup add PACKAGE FILE", ...kind === "package" && rules ? [newer] : []],
  });
}
