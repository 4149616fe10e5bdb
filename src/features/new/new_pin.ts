/** Which compiler a new project gets, and how that is written down. */
import type { Context } from "../../core/cache/context.ts";
import type { Compiler } from "../../core/compilers/installed.ts";
import { pinChange } from "../../core/edit/move_pins.ts";
import { editEntries } from "../../core/headers/edit_entries.ts";
import { parseHeader } from "../../core/headers/header.ts";
import { MAIN_FILE } from "../../core/headers/read_header.ts";
import { VERSION_FILE } from "../../core/headers/version_file.ts";
import { type CompilerRequest, variableRequest } from "../../core/workspace/compiler_request.ts";
import { requestForFolder } from "../../core/workspace/compilers.ts";
import { foldersInRepository } from "../../core/workspace/gitignore.ts";
import { whyNotInHeader } from "../../core/workspace/header_pins.ts";
import { holdsAllProjects } from "../../core/workspace/workspace.ts";
import { utf8Bytes, utf8Text } from "../../system/base/bytes.ts";
import { isFolder, lstat, realPath } from "../../system/host/files/read.ts";
import { repositoryTop } from "../../system/host/files/repository.ts";
import { ancestors, isInside, path } from "../../system/host/paths.ts";
import type { Files } from "./templates.ts";

/**
 * A `.roc-version` that is already in the folder is kept, and so decides. Then come ROCUP_VERSION, and the pin of the
 * project that the folder is in.
 */
export function chooseRequest(context: Context, folder: string): CompilerRequest | undefined {
  const hasOwnPin = lstat(path.join(folder, VERSION_FILE)) !== undefined;
  const override = hasOwnPin ? undefined : variableRequest(context);
  const existing = ancestors(folder).find(isFolder) ?? folder;
  const place = realPath(existing) ?? existing;
  const request = requestForFolder(context, place, { override });
  if (request?.source === "pin" && !hasOwnPin) {
    // A pin above the repository, or one for all of the user's projects, would not travel with a clone.
    const pinFolder = path.dirname(request.pin?.file ?? place);
    return foldersInRepository(place).includes(pinFolder) && !holdsAllProjects(context, pinFolder)
      ? request
      : undefined;
  }
  const isBelowHere = isInside(place, context.cwd) && repositoryTop(place) === undefined;
  return request ?? (isBelowHere ? requestForFolder(context, context.cwd) : undefined);
}

/** Inside a project that pins in its headers, the new header gets that pin too. Any other pin is simply inherited. */
export function withPin(
  files: Files,
  { folder, compiler, request }: { folder: string; compiler: Compiler; request?: CompilerRequest },
): Files {
  if (request?.source === "pin" || compiler.kind === "linked") return files;
  const hasHeader = (text: string): boolean => parseHeader(text).kind !== "none";
  if (request?.source !== "shared pin" || !hasHeader(files[MAIN_FILE] ?? "") || whyNotInHeader(compiler)) {
    // The scripts of projects that pin in their headers often fail if the top folder has a `.roc-version`.
    if (request?.source === "shared pin" && isInside(request.pin?.file ?? "", folder)) return files;
    return { ...files, [VERSION_FILE]: `${compiler.version}\n` };
  }
  function pinned(file: string, text: string): string {
    const bytes = editEntries(utf8Bytes(text), [pinChange({ file }, compiler.version)]);
    return bytes && hasHeader(text) ? utf8Text(bytes) : text;
  }
  return Object.fromEntries(Object.entries(files).map(([file, text]) => [file, pinned(file, text)]));
}
