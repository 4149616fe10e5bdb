/**
 * Which compiler each file gets, and why. There are two rules.
 *
 * The per-file rule is the override, or else the file's pin: its own, or the nearest above it. Launching `roc FILE`
 * applies this rule too, and falls back on the active compiler.
 *
 * A file that this leaves undecided gets the project's compiler. That is the pin of the project's folder, or else the
 * pin that its headers share, or else its commonest pin, or else whatever detect/ finds. The last two are guesses, so
 * commands that only start `roc`, such as `exec`, stop after the shared pin and fall back on the active compiler.
 */
import { failedTo } from "../../system/base/errors.ts";
import { isUnusable, unless } from "../../system/base/expected_errors.ts";
import { count } from "../../system/base/units.ts";
import { repositoryTop } from "../../system/host/files/repository.ts";
import { isInside, path } from "../../system/host/paths.ts";
import type { Context } from "../cache/context.ts";
import type { Pin } from "../headers/find_pin.ts";
import { MAIN_FILE } from "../headers/read_header.ts";
import { tryParseVersion, type VersionSpec } from "../releases/version.ts";
import { type CompilerRequest, pinRequest, type RequestSource } from "./compiler_request.ts";
import { generationOfHeader } from "./detect/generation.ts";
import { recallChoice } from "./detect/remembered.ts";
import { requestAt, yieldsToSharedPin } from "./launch_request.ts";
import { commonestPin, pinnedName, projectPins } from "./pins.ts";
import type { Root } from "./roots.ts";
import { createSourceReader, type SourceReader } from "./source_reader.ts";
import { type LoadOptions, perWorkspace, tryLoadWorkspace, type Workspace } from "./workspace.ts";

/** The per-file rule. Throws if the file's pin is invalid. */
export function requestForFile({ override, reader }: Workspace, file: string): CompilerRequest | undefined {
  const pin = override ? undefined : reader.pinForFile(file);
  return pin ? pinRequest(pin) : override;
}

export async function compilerForFile(context: Context, workspace: Workspace, file: string): Promise<CompilerRequest> {
  return requestForFile(workspace, file) ?? await projectCompiler(context, workspace);
}

/** The project's compiler. Detecting one can run git and make requests, so it happens at most once. */
export const projectCompiler = perWorkspace(
  async (context: Context, workspace: Workspace): Promise<CompilerRequest> => {
    const pinned = pinnedProjectCompiler(context, workspace);
    if (pinned) return pinned;
    const { detectCompiler } = await import("./detect/detect_compiler.ts");
    return await detectCompiler(context, workspace).catch((error) => {
      throw failedTo("choose the project's compiler", error);
    });
  },
);

/** The project's compiler, if an override or a pin decides it. Throws if the pin of the project's folder is invalid. */
export const pinnedProjectCompiler = perWorkspace(
  (context: Context, workspace: Workspace): CompilerRequest | undefined => {
    const { override, reader, folder } = workspace;
    const pin = override ? undefined : reader.pinForFolder(folder);
    const nearest = pin ? pinRequest(pin) : override;
    if (!yieldsToSharedPin(folder, nearest)) return nearest;
    return sharedPin(context, workspace) ?? nearest ??
      commonestPinRequest(projectPins(workspace).pins, "commonest pin");
  },
);

/**
 * The compiler for a file as far as it is known without running git or making a request. Where no pin decides, that
 * is the one that `sync` last detected. Undefined means the active compiler. An invalid pin is passed over here.
 */
export function knownCompilerForFile(context: Context, workspace: Workspace, file: string): VersionSpec | undefined {
  return unless(isUnusable, () => requestForFile(workspace, file))?.spec ?? knownProjectCompiler(context, workspace);
}

const knownProjectCompiler = perWorkspace((context: Context, workspace: Workspace): VersionSpec | undefined =>
  unless(isUnusable, () => pinnedProjectCompiler(context, workspace))?.spec ??
    tryParseVersion(recallChoice(context, workspace.folder)?.version ?? "")
);

/**
 * What a command that is given no file asks for in a folder: the override, the folder's pin or the shared pin.
 * Undefined means the active compiler.
 *
 * @param loaded The folder's workspace, if the command has loaded it already.
 */
export function requestForFolder(
  context: Context,
  folder: string,
  { override, loaded }: { override?: CompilerRequest; loaded?: Workspace } = {},
): CompilerRequest | undefined {
  const nearest = requestAt({ folder }, override);
  const reader = loaded?.reader ?? createSourceReader();
  if (!yieldsToSharedPin(folder, nearest) || hasMainWithHeader(reader, folder)) return nearest;
  const workspace = loaded ?? loadForSharedPin(context, { place: folder, reader });
  return (workspace && sharedPin(context, workspace)) ?? nearest;
}

/** The pin that stands for a whole project which pins its compiler in its headers, and has no top `main.roc`. */
function sharedPin(context: Context, workspace: Workspace): CompilerRequest | undefined {
  const { folder, roots, reader } = workspace;
  if (hasMainWithHeader(reader, folder)) return undefined;
  const own = sharablePins(workspace);
  if (own.length > 0) return requestIfAgreed(own);

  // A folder such as `tests` or `docs` follows its repository, unless it is for the old compiler, which no header can pin.
  const isOld = roots.some(({ header }) => generationOfHeader(header) === "old");
  if (isOld || (repositoryTop(folder) ?? folder) === folder) return undefined;
  const repository = loadForSharedPin(context, { place: folder, scope: "repository", reader });
  if (!repository || hasMainWithHeader(reader, repository.folder)) return undefined;
  return requestIfAgreed(sharablePins(repository));
}

function loadForSharedPin(context: Context, options: LoadOptions): Workspace | undefined {
  return tryLoadWorkspace(context, "look for a pin in the project's headers", { ...options, mayBeAnyFolder: true });
}

function hasMainWithHeader(reader: SourceReader, folder: string): boolean {
  return (unless(isUnusable, () => reader.read(path.join(folder, MAIN_FILE)))?.header.kind ?? "none") !== "none";
}

/**
 * The pins in a workspace's headers, leaving out those of separate projects that merely lie in its folder. A subfolder
 * with a `.roc-version` is such a project. Outside a repository, so is a subfolder whose app has the only pin.
 */
function sharablePins(workspace: Workspace): Pin[] {
  const { folder, roots, versionFiles } = workspace;
  const pins = projectPins(workspace).pins.filter(({ file }) =>
    isInside(file, folder) && !versionFiles.some((each) => isInside(file, path.dirname(each)))
  );
  const [first, second] = pins;
  const isMainApp = ({ file, header }: Root): boolean =>
    file === first?.file && header.kind === "app" && path.basename(file) === MAIN_FILE;
  return !second && repositoryTop(folder) === undefined && roots.some(isMainApp) ? [] : pins;
}

function requestIfAgreed(pins: Pin[]): CompilerRequest | undefined {
  return new Set(pins.map(pinnedName)).size === 1 ? commonestPinRequest(pins, "shared pin") : undefined;
}

function commonestPinRequest(pins: Pin[], source: RequestSource): CompilerRequest | undefined {
  const pin = commonestPin(pins);
  if (!pin) return undefined;
  const request = pinRequest(pin);
  const others = pins.filter((each) => pinnedName(each) === pinnedName(pin)).length - 1;
  return { ...request, source, reason: request.reason + (others > 0 ? ` and ${count(others, "other file")}` : "") };
}
