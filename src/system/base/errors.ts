/** What an error or a warning says besides its one line. */
export interface Advice {
  /** Facts shown under the message, such as two checksums. */
  details?: string[];
  /** What to do about it, best first. */
  hints?: string[];
}

/** A failure that the user can act on. The message reads "what failed: why", and `hints` say what to do. */
export class RocupError extends Error {
  details: string[];
  hints: string[];
  /** The status with which the executable exits after printing this error. */
  readonly exitStatus: number = 1;

  constructor(message: string, advice: Advice & { cause?: unknown } = {}) {
    super(message, { cause: advice.cause });
    this.details = advice.details ?? [];
    this.hints = advice.hints ?? [];
  }
}

/** The command line itself is wrong. */
export class UsageError extends RocupError {
  override readonly exitStatus = 2;
}

/** A mistake in one of the user's files. */
export class MistakeError extends RocupError {}

/** rocup was told to stop. It prints this error, and then ends by the same signal. */
export class InterruptError extends RocupError {
  constructor(readonly signal: string, outcome: string, advice: Advice) {
    super(`interrupted by ${signal}; ${outcome}`, advice);
  }
}

/** The operating system's name for an error, such as `ENOENT`. */
export function errorCode(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === "string" ? code : undefined;
}

export function errorMessage(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Why a call to the system failed, and what would fix it. */
export interface Diagnosis {
  cause: string;
  hints: string[];
}

/** Gives a system's error a cause that was checked on the spot. It keeps its code, by which a caller may ignore it. */
export function diagnosed(error: unknown, diagnosis: Diagnosis & { path: string }): unknown {
  return Object.assign(error as Error, { diagnosis });
}

export const MOVE_FOLDERS = "XDG_CACHE_HOME or ROCUP_CACHE_DIR moves the cache, and ROCUP_BIN_DIR the bin folder";
const IF_OURS = `if the path is rocup's: ${MOVE_FOLDERS}`;
const IF_CACHE = "if the cache is on that disk: rocup cache gc";
const MOVE_ASIDE = "move the file or folder that is in the way, and try again";

/** Where a code has several causes, the message says only what the system said, and the hints list what to check. */
const SYSTEM_ERRORS: Record<string, [cause: string, ...hints: string[]]> = {
  ENOSPC: ["the disk is full", "free some space on it; `df -i` shows whether it is out of inodes instead", IF_CACHE],
  EDQUOT: ["the disk quota is used up", "delete some of your files on that disk, or ask for a larger quota", IF_CACHE],
  EFBIG: ["a file is larger than this system allows", "check `ulimit -f`, and the type of the file system"],
  EROFS: ["the file system is read-only", "mount it for writing, or work on another disk", IF_OURS],
  EACCES: ["permission denied", "check the owner and permissions of that path, and of the folders above it", IF_OURS],
  EPERM: [
    "the operation is not permitted",
    "check that path's owner, whether it is immutable or open in another program, and whether its disk or a security policy forbids this",
    IF_OURS,
  ],
  EBUSY: ["the system says that it is busy", "check whether it is a mount point, or open in another program"],
  ENOENT: ["no such file or folder", "check the path, and try again"],
  ENOTDIR: ["a file is where a folder is needed", MOVE_ASIDE],
  EEXIST: ["something else is already there", MOVE_ASIDE],
  EISDIR: ["a folder is where a file is needed", MOVE_ASIDE],
  ELOOP: ["symbolic links lead in a circle", "remove one of the links"],
  ENAMETOOLONG: ["a file name is too long", "use a shorter path"],
  EMFILE: ["too many files are open", "raise `ulimit -n`, and try again"],
};

/** Puts anything thrown into words for the user. */
export function explain(error: unknown): RocupError {
  if (error instanceof RocupError) return error;
  const { path, dest, diagnosis } = (error ?? {}) as {
    path?: string;
    dest?: string;
    diagnosis?: Diagnosis & { path: string };
  };
  const [cause, ...hints] = diagnosis
    ? [diagnosis.cause, ...diagnosis.hints]
    : SYSTEM_ERRORS[errorCode(error) ?? ""] ?? [];
  if (!cause) return new RocupError(errorMessage(error), { hints: ["add --verbose to see more"], cause: error });
  const place = diagnosis?.path ?? dest ?? path;
  return new RocupError(place ? `${cause}: ${place}` : cause, { hints, cause: error });
}

/** Names the job that an error stopped: "cannot install 0.1.0" before "the disk is full". */
export function failedTo(job: string, error: unknown): RocupError {
  const explained = explain(error);
  explained.message = `cannot ${job}: ${explained.message}`;
  return explained;
}
