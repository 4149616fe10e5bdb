/** A container is often given one file alone. Such a file can be written, but not replaced or deleted. */
import { sameBytes } from "../../base/bytes.ts";
import { diagnosed, errorCode } from "../../base/errors.ts";
import { isUnreadable, unless } from "../../base/expected_errors.ts";
import { fileSystem, thisProcess } from "../runtime/runtime.ts";
import { crashPoint } from "./crash_point.ts";
import { readText, realPath } from "./read.ts";

/** Only Linux mounts single files. */
export function isMountPoint(file: string): boolean {
  if (thisProcess.os !== "linux") return false;
  const table = unless(isUnreadable, () => readText("/proc/self/mountinfo")) ?? "";
  // The fifth field is the place, with white space and backslashes in octal.
  const escaped = (realPath(file) ?? file).replace(
    /[ \t\n\\]/g,
    (character) => `\\${character.charCodeAt(0).toString(8).padStart(3, "0")}`,
  );
  return table.includes(escaped) && table.split("\n").some((line) => line.split(" ")[4] === escaped);
}

/** The same error, which says so if it came of trying to replace or delete a mount point. */
export function withMountNamed(error: unknown, file: string): unknown {
  if (errorCode(error) !== "EBUSY" || !isMountPoint(file)) return error;
  return diagnosed(error, {
    cause: "it is mounted on its own, so it cannot be replaced or deleted",
    path: file,
    hints: ["mount the folder that holds it instead, or do this outside the container"],
  });
}

/** Writes over the old bytes and only then cuts off the rest, so that an interruption never leaves the file empty. */
export function overwriteInPlace(file: string, contents: Uint8Array): void {
  const opened = fileSystem.open(file, "r+");
  try {
    for (let written = 0; written < contents.length;) written += opened.write(contents.subarray(written));
    crashPoint();
    opened.truncate(contents.length);
    opened.flush();
  } finally {
    opened.close();
  }
}

/** Whether `now` is what `overwriteInPlace` leaves if it is stopped on the way from `old` to `wanted`. */
export function isHalfOverwritten(now: Uint8Array, old: Uint8Array, wanted: Uint8Array): boolean {
  let written = 0;
  while (written < wanted.length && now[written] === wanted[written]) written++;
  return now.length === Math.max(written, old.length) && sameBytes(now.subarray(written), old.subarray(written));
}
