/** Modes and owners. Windows has neither in this sense. */
import { isUnwritable, unless } from "../../base/expected_errors.ts";
import { path } from "../paths.ts";
import { fileSystem, thisProcess } from "../runtime/runtime.ts";
import { stat } from "./read.ts";

/** Undefined on Windows. */
export function userId(): number | undefined {
  return thisProcess.userId();
}

/** Lets whoever may read a file run it. */
export function makeExecutable(file: string): void {
  const mode = (stat(file)?.mode ?? 0) & 0o777;
  fileSystem.setPermissions(file, mode | (mode & 0o444) >> 2);
}

/**
 * Lets whoever may write to a file's folder write to the file. SQLite makes its files 0644 whatever the umask.
 * Only the owner can do this; for anyone else it does nothing.
 */
export function shareLikeFolder(file: string): void {
  if (thisProcess.os === "win32") return;
  unless(isUnwritable, () => {
    const writers = (stat(path.dirname(file))?.mode ?? 0) & 0o222;
    const mode = stat(file)?.mode;
    if (mode === undefined || (mode & writers) === writers) return;
    fileSystem.setPermissions(file, mode & 0o777 | writers | writers << 1);
  });
}
