/** Which compiler a launch of `roc` asks for. This is the hot path: for a file, it reads only a few small files. */
import { isFile } from "../../system/host/files/read.ts";
import { path } from "../../system/host/paths.ts";
import { findPin, type Start } from "../headers/find_pin.ts";
import { MAIN_FILE } from "../headers/read_header.ts";
import { type CompilerRequest, pinRequest } from "./compiler_request.ts";

/** The per-file rule of compilers.ts, without a workspace. Undefined if neither the override nor a pin decides. */
export function requestAt(start: Start, override: CompilerRequest | undefined): CompilerRequest | undefined {
  const pin = override ? undefined : findPin(start);
  return pin ? pinRequest(pin) : override;
}

/**
 * Whether a launch that no pin decides has to look for a shared pin. One that names a file or a folder never does. Nor does one in
 * a folder with a `main.roc`, since the compiler takes that file when it is given none.
 */
export function looksForSharedPin({ folder, file, isNamedFolder }: Start): boolean {
  return file === undefined && !isNamedFolder && !isFile(path.join(folder, MAIN_FILE));
}
