/**
 * Which errors may be ignored. A caller names the kind of failure that it can do without, and every other error is
 * thrown on, so that a bug or an exhausted machine never passes for a missing file.
 */
import { errorCode, errorMessage, MistakeError, RocupError } from "./errors.ts";
import { LimitError } from "./limits.ts";

const MISSING = ["ENOENT", "ENOTDIR"];

/** A network drive or a removable disk that does not answer, and what a runtime has no better name for. */
const DISK_FAULTS = ["EIO", "ESTALE", "ENOTCONN", "ENODEV", "ENXIO", "EHOSTDOWN", "ETIMEDOUT", "EBUSY", "UNKNOWN"];

/** The path leads nowhere, to the wrong kind of thing, or to something that this user may not open. */
const UNREADABLE = [
  ...MISSING,
  ...DISK_FAULTS,
  ...["EACCES", "EPERM", "EISDIR", "ELOOP", "ENAMETOOLONG", "EINVAL", "EILSEQ", "ENOSYS", "ENOTSUP", "EOPNOTSUPP"],
  // What /proc answers for a process that has just ended.
  "ESRCH",
];

/** The same, or there is no room, or something is in the way. */
const UNWRITABLE = [
  ...UNREADABLE,
  ...["EROFS", "ENOSPC", "EDQUOT", "EFBIG", "EMFILE", "ENFILE", "EEXIST", "ENOTEMPTY", "EXDEV", "EMLINK", "ETXTBSY"],
];

export function isMissing(error: unknown): boolean {
  return MISSING.includes(errorCode(error) ?? "");
}

export function isUnreadable(error: unknown): boolean {
  // Node's API refuses a path with a NUL in it before it asks the system.
  const hasNul = errorCode(error) === "ERR_INVALID_ARG_VALUE" && errorMessage(error).includes("null bytes");
  return hasNul || UNREADABLE.includes(errorCode(error) ?? "");
}

export function isUnwritable(error: unknown): boolean {
  return UNWRITABLE.includes(errorCode(error) ?? "");
}

/** One of the user's files cannot be read, is past a size limit, or has a mistake in it. */
export function isUnusable(error: unknown): boolean {
  if (error instanceof LimitError || error instanceof MistakeError) return true;
  return isUnreadable(error instanceof RocupError ? error.cause : error);
}

/** The result of `work`, or undefined if it fails in the expected way. */
export function unless<T>(isExpected: (error: unknown) => boolean, work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (isExpected(error)) return undefined;
    throw error;
  }
}

/** Whether the disk allowed a change. */
export function diskAllows(change: () => void): boolean {
  return unless(isUnwritable, () => {
    change();
    return true;
  }) ?? false;
}
