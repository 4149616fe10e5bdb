/**
 * Which compiler each file gets, and why. There are two rules.
 *
 * The per-file rule is the override, or else the file's pin: its own, or the nearest above it. Launching `roc FILE`
 * applies this rule too, and falls back on the active compiler.
 *
 * A file that this leaves undecided gets the project's compiler. That is the pin of the project's folder, or else the
 * pin that its headers share, or else its commonest pin, or else whatever detect/ finds.
 */
import { failedTo } from "../../system/base/errors.ts";
import { isUnusable, unless } from "../../system/base/expected_errors.ts";
import { count } from "../../system/base/units.ts";
import { isFile } from "../../system/host/files/read.ts";
import { repositoryTop } from "../../system/host/files/repository.ts";
import { isInside, path } from "../../system/host/paths.ts";
import type { Context } from "../cache/context.ts";
import type { Pin } from "../headers/find_pin.ts";
import { MAIN_FILE } from "../headers/read_header.ts";
import { tryParseVersion, type VersionSpec } from "../releases/version.ts";
import { type CompilerRequest, pinRequest, type RequestSource } from "./compiler_request.ts";
import { detectCompiler } from "./detect/detect_compiler.ts";
import { recallChoice } from "./detect/remembered.ts";
import { looksForSharedPin, requestAt } from "./launch_request.ts";
import { commonestPin, pinnedName, projectPins } from "./pins.ts";
import { hasHeader, type Root } from "./roots.ts";
import { perWorkspace, tryLoadWorkspace, type Workspace } from "./workspace.ts";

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
    return pinnedProjectCompiler(context, workspace) ??
      await detectCompiler(context, workspace).catch((error) => {
        throw failedTo("choose the project's compiler", error);
      });
  },
);

/** The project's compiler, if an override or a pin decides it. Throws if the pin of the project's folder is invalid. */
export const pinnedProjectCompiler = perWorkspace(
  (context: Context, workspace: Workspace): CompilerRequest | undefined => {
    const { override, reader, folder } = workspace;
    const pin = override ? undefined : reader.pinForFolder(folder);
    if (override || pin) return pin ? pinRequest(pin) : override;
    return sharedPin(context, workspace) ?? commonestPinRequest(projectPins(workspace).pins, "commonest pin");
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
  const request = requestAt({ folder }, override);
  if (request || !looksForSharedPin({ folder })) return request;
  const workspace = loaded ?? tryLoadWorkspace(context, FIND_SHARED_PIN, { place: folder });
  return workspace && sharedPin(context, workspace);
}

/** The pin that stands for a whole project which pins its compiler in its headers, and has no top `main.roc`. */
function sharedPin(context: Context, workspace: Workspace): CompilerRequest | undefined {
  const { folder, roots, reader } = workspace;
  if (roots.some(hasHeader)) return isFile(path.join(folder, MAIN_FILE)) ? undefined : agreedPin(workspace);
  if (projectPins(workspace).pins.length > 0 || (repositoryTop(folder) ?? folder) === folder) return undefined;

  // A folder such as `tests` or `docs` has no header to say otherwise, so it follows its repository. A repository that
  // has unpinned headers may hold unrelated projects, so there the pins of one do not reach the others.
  const repository = tryLoadWorkspace(context, FIND_SHARED_PIN, { place: folder, scope: "repository", reader });
  const isPinned = ({ file }: Root): boolean => unless(isUnusable, () => reader.pinForFile(file)) !== undefined;
  return repository?.roots.filter(hasHeader).every(isPinned) ? agreedPin(repository) : undefined;
}

const FIND_SHARED_PIN = "look for a pin in the project's headers";

function agreedPin(workspace: Workspace): CompilerRequest | undefined {
  const { pins } = projectPins(workspace);
  // A `.roc-version` marks a project of its own, as `rocup new` makes. Its pin says nothing about the folder above it.
  const isInOwnProject = ({ file }: Pin): boolean =>
    workspace.versionFiles.some((each) => isInside(file, path.dirname(each)));
  const isShared = new Set(pins.map(pinnedName)).size === 1 && !pins.every(isInOwnProject);
  return isShared ? commonestPinRequest(pins, "shared pin") : undefined;
}

function commonestPinRequest(pins: Pin[], source: RequestSource): CompilerRequest | undefined {
  const pin = commonestPin(pins);
  if (!pin) return undefined;
  const request = pinRequest(pin);
  const others = pins.filter((each) => pinnedName(each) === pinnedName(pin)).length - 1;
  return { ...request, source, reason: request.reason + (others > 0 ? ` and ${count(others, "other file")}` : "") };
}
