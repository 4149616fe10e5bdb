/** Adding a package to a header. It is fetched, verified and compiled before the file is edited. */
import type { Context } from "../../../core/cache/context.ts";
import { rememberProject } from "../../../core/cache/known_projects.ts";
import type { Compiler } from "../../../core/compilers/installed.ts";
import { editProject } from "../../../core/edit/editor.ts";
import { requireStillApplicable } from "../../../core/edit/file_edits.ts";
import { type AddedDependency, editEntries } from "../../../core/headers/edit_entries.ts";
import type { Header } from "../../../core/headers/header.ts";
import { requiredNames, undefinedIn } from "../../../core/headers/requires.ts";
import { packageKey } from "../../../core/packages/places.ts";
import { tryParsePackageUrl } from "../../../core/packages/url.ts";
import type { Rules } from "../../../core/packages/verdict.ts";
import { readyCompiler } from "../../../core/provision/ready_compiler.ts";
import { PLATFORMS_IN_PACKAGES_SINCE } from "../../../core/releases/roc_history.ts";
import { compilerForFile } from "../../../core/workspace/compilers.ts";
import { rulesOf } from "../../../core/workspace/rules.ts";
import { enclosingWorkspace, findRoot } from "../../../core/workspace/surroundings.ts";
import type { Workspace } from "../../../core/workspace/workspace.ts";
import { failedTo, RocupError } from "../../../system/base/errors.ts";
import { isUnusable, unless } from "../../../system/base/expected_errors.ts";
import { commandHint, pathArgument } from "../../../system/host/command_hint.ts";
import { readBytes, readSmallText } from "../../../system/host/files/read.ts";
import { path, shortPath } from "../../../system/host/paths.ts";
import { checkPackage, warnUnlessCompiles } from "../check_package.ts";
import { chooseCompiling } from "../choose_compiling.ts";
import { checkEntryName, isEntryName, PLATFORM_NAME } from "../entry_name.ts";
import type { Bundle } from "../find_bundle.ts";
import type { JudgeOptions } from "../judge_edit.ts";
import { describeUrl, type Move, packageMoves } from "../moves.ts";
import { findEntryFile, readExposedModules } from "../package_modules.ts";
import { editResolver, type PlannedChange, RUN_AT_TOP, warnOfUnread } from "../resolve_edit.ts";
import { noteForm } from "./added_forms.ts";
import { findCandidate } from "./find_candidate.ts";
import { findHeader, type FoundHeader } from "./find_header.ts";
import { mayOmitPlatform } from "./platformless.ts";

export interface AddRequest {
  /** `OWNER/REPO`, `OWNER/REPO@VERSION`, an address or a path. */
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
  /** The modules that the package exposes. */
  modules: string[];
}

export async function addPackage(context: Context, request: AddRequest): Promise<Added> {
  try {
    const found = findHeader(context, request.file, ["add", request.source]);
    const { file, header } = found;
    if (request.name !== undefined && !isEntryName(request.name)) checkEntryName(header, request.name);
    const candidate = await findCandidate(context, found, {
      ...request,
      commandFor: (source) => addCommand({ ...request, source }),
    });
    if ("platform" in candidate) {
      const main = findEntryFile(context, file, candidate.url);
      return {
        file,
        ...candidate,
        added: false,
        raised: [],
        modules: main === undefined ? [] : readExposedModules(main),
      };
    }

    const { isPlatform, releases } = candidate;
    const isNewHeader = header.kind === "none";
    // The other roots of the project in the current folder may use this file, and then have to agree with it.
    const workspace = enclosingWorkspace(context, found.workspace, [file]);
    if (isPlatform && !isNewHeader) {
      // Whether a package may name a platform depends on the compiler's day, which is worth a request only here.
      const request = header.kind === "package" ? await compilerForFile(context, workspace, file) : undefined;
      checkTakesPlatform(file, header, request && rulesOf(context, request.spec));
    }
    if (!isPlatform && isNewHeader && !await mayOmitPlatform(context, workspace, file)) {
      throw platformMustComeFirst(context, file);
    }
    const name = checkEntryName(header, request.name ?? (isPlatform && isNewHeader ? PLATFORM_NAME : candidate.name));
    const getCompiler = compilerGetter(context, workspace, file);
    const chosen = releases && await chooseCompiling(context, {
      ...releases,
      getCompiler,
      hintsIfNone: (pin) => hintsIfNoneCompiles(context, request, { newest: releases.newest, pin }),
    });
    const [source, main] = chosen ? [chosen.url.text, chosen.main] : [candidate.source, candidate.main];
    const change: AddedDependency = {
      kind: "add",
      file,
      name,
      to: source,
      isPlatform: isPlatform && !header.oldForm,
      isNewHeader,
    };
    const changes = await withRaises(context, change, { workspace });
    // A local package is checked only now, because resolving the edit has fetched its dependencies.
    if (!chosen) warnUnlessCompiles(context, request.source, await checkPackage(context, main, getCompiler));
    requireStillApplicable(changes, "added");
    const folder = changes.every((each) => each.file === file) ? path.dirname(file) : workspace.folder;
    const withoutEntry = editEntries(readBytes(file), changes.filter((each) => each.file === file && each !== change));
    await editProject(context, { folder, command: "rocup add" }, changes);
    if (withoutEntry) noteForm(context, change, withoutEntry);
    // So that gc knows of the file, and keeps the package for it.
    for (const each of changes) {
      const url = tryParsePackageUrl(each.to ?? "");
      rememberProject(context, each.file, url ? [packageKey(url)] : []);
    }
    if (isPlatform && header.kind !== "package") tellWhatPlatformChanges(context, found, main);
    const raised = packageMoves(context, changes);
    return { file, name, url: source, platform: isPlatform, added: true, raised, modules: readExposedModules(main) };
  } catch (error) {
    throw failedTo(`add ${request.source}`, error);
  }
}

/** Returns a function that finds the file's compiler, and installs it if need be, on its first call. */
function compilerGetter(context: Context, workspace: Workspace, file: string): () => Promise<Compiler> {
  let compiler: Promise<Compiler> | undefined;
  return () =>
    compiler ??= compilerForFile(context, workspace, file).then((request) => readyCompiler(context, request));
}

function addCommand({ source, file, name }: AddRequest): string {
  return commandHint`rocup add ${source} ${file ?? []} ${name === undefined ? [] : ["--as", name]}`;
}

function hintsIfNoneCompiles(
  context: Context,
  request: AddRequest,
  { newest, pin }: { newest: Bundle; pin?: string },
): string[] {
  const source = `${request.source}@${describeUrl(context, newest.url.text).version}`;
  const pinCommand = pin && commandHint`rocup pin ${pin} ${request.file ?? []}`;
  return [
    ...pinCommand ? [`to use that compiler: ${pinCommand} && ${addCommand(request)}`] : [],
    `to add it anyway: ${addCommand({ ...request, source })}`,
  ];
}

function platformMustComeFirst(context: Context, file: string): RocupError {
  const place = pathArgument(context, file);
  return new RocupError(
    `${place} has no header, and its compiler takes none without a platform, which must come first`,
    {
      hints: [
        commandHint`for example: rocup add roc-lang/basic-cli ${place}`,
        "or take a newer compiler, which may need none: rocup upgrade roc",
        "to try the package in tests, which need no platform: rocup new NAME --package",
      ],
    },
  );
}

/** The header is right, but only the user can write the code that another platform needs. */
function tellWhatPlatformChanges(context: Context, { file, header }: FoundHeader, main: string): void {
  if (header.oldForm) return;
  const text = unless(isUnusable, () => readSmallText(file))?.text ?? "";
  const missing = undefinedIn(text, requiredNames(unless(isUnusable, () => readSmallText(main))?.text ?? ""));
  const place = pathArgument(context, file);
  const code = text.replace(/#.*/g, "");
  const usesEcho = /(?<![\w.])echo!/.test(code) && undefinedIn(code, ["echo!"]).length > 0;
  const steps = [
    ...usesEcho ? ["replace `echo!`, which only the built-in platform has, with this platform's way to print"] : [],
    ...missing.length > 0 ? [`define ${missing.join(" and ")}, which it requires, and list that after \`app\``] : [],
  ];
  if (steps.length > 0 && (usesEcho || header.kind === "none")) {
    context.log.warn(`the compiler rejects ${place} until its code fits this platform`, {
      hints: [...steps, commandHint`then: rocup check ${place}`],
    });
  } else if (header.kind === "none") {
    context.log.note(
      "note: `echo!` belongs to the built-in platform, so this app no longer has it. " +
        commandHint`To see whether \`main!\` has the type that this one requires: rocup check ${place}`,
    );
  }
}

async function withRaises(context: Context, change: AddedDependency, options: JudgeOptions): Promise<PlannedChange[]> {
  const { changes, rejections, unmended, failures: [failure], unread } = await editResolver(context, options)([change]);
  if (failure) throw failure;
  const [rejection] = [...unmended, ...rejections];
  if (rejection) {
    const { file, kind, message, details, hints } = rejection;
    const verb = unmended.length > 0 ? "rejects" : "would reject";
    const advice = unmended.length > 0
      ? hints
      : !findRoot(options.workspace, file)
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

function checkTakesPlatform(file: string, { kind, record }: Header, rules: Rules | undefined): void {
  const present = record?.fields.find(({ isPlatform }) => isPlatform);
  if (!present && (kind === "app" || (kind === "package" && rules?.platformsInPackages))) return;
  const why = present ? `has one already, as \`${present.name.text}\`` : "is not an app";
  const newer = `nightlies from ${PLATFORMS_IN_PACKAGES_SINCE} let a package name a platform: rocup upgrade roc`;
  throw new RocupError(`it is a platform, and ${file} ${why}`, {
    hints: present
      ? [commandHint`take that one out first: rocup remove --package ${present.name.text}`]
      : ["name an app: rocup add PACKAGE FILE", ...kind === "package" && rules ? [newer] : []],
  });
}
