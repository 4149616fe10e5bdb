/** Which compiler a launch of `roc` asks for. This is the hot path: for a file, it reads only a few small files. */
import { isFile } from "../../system/host/files/read.ts";
import { repositoryTop } from "../../system/host/files/repository.ts";
import { isInside, path } from "../../system/host/paths.ts";
import { findPin, type Start } from "../headers/find_pin.ts";
import { MAIN_FILE } from "../headers/read_header.ts";
import { type CompilerRequest, pinRequest } from "./compiler_request.ts";

/** The per-file rule of compilers.ts, without a workspace. Undefined if neither the override nor a pin decides. */
export function requestAt(start: Start, override: CompilerRequest | undefined): CompilerRequest | undefined {
  const pin = override ? undefined : findPin(start);
  return pin ? pinRequest(pin) : override;
}

/**
 * Whether a launch works on a file or a folder, and so never looks for a shared pin. With no argument, the compiler
 * takes the current folder's `main.roc`.
 */
export function hasSubject({ folder, file, isNamedFolder }: Start): boolean {
  return file !== undefined || isNamedFolder === true || isFile(path.join(folder, MAIN_FILE));
}

/** Whether a shared pin would come before a folder's nearest request. A pin from above the repository is only a default. */
export function yieldsToSharedPin(folder: string, nearest: CompilerRequest | undefined): boolean {
  if (!nearest?.pin) return nearest === undefined;
  const top = repositoryTop(folder);
  return top !== undefined && !isInside(nearest.pin.file, top);
}
