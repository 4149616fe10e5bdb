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

  constructor(message: string, advice: Advice & { cause?: unknown } = {}) {
    super(message, { cause: advice.cause });
    this.details = advice.details ?? [];
    this.hints = advice.hints ?? [];
  }
}

/** The command line itself is wrong. */
export class UsageError extends RocupError {}

/** A mistake in one of the user's files. */
export class MistakeError extends RocupError {}

/** rocup was told to stop. It prints this error, and then ends by the same signal. */
export class InterruptError extends RocupError {
  constructor(readonly signal: string, advice: Advice) {
    super("it was interrupted", advice);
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

const FREE_SPACE = "free some space, for example with `rocup cache gc`, and try again";
const CHECK_ACCESS =
  "check that path's owner and permissions; if it is rocup's, ROCUP_CACHE_DIR or ROCUP_BIN_DIR can move it";
const MOVE_ASIDE = "move the file or folder that is in the way, and try again";

const SYSTEM_ERRORS: Record<string, [cause: string, hint: string]> = {
  ENOSPC: ["the disk is full", FREE_SPACE],
  EDQUOT: ["the disk quota is used up", FREE_SPACE],
  EFBIG: ["a file is larger than this system allows", "check `ulimit -f`, and the type of the file system"],
  EROFS: ["the file system is read-only", CHECK_ACCESS],
  EACCES: ["permission denied", CHECK_ACCESS],
  EPERM: ["permission denied", CHECK_ACCESS],
  EBUSY: ["another program holds the file", "close that program, and try again"],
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
  const fault = SYSTEM_ERRORS[errorCode(error) ?? ""];
  if (!fault) return new RocupError(errorMessage(error), { hints: ["add --verbose to see more"], cause: error });
  const { path, dest } = error as { path?: string; dest?: string };
  const place = dest ?? path;
  return new RocupError(place ? `${fault[0]}: ${place}` : fault[0], { hints: [fault[1]], cause: error });
}

/** Names the job that an error stopped: "cannot install 0.1.0" before "the disk is full". */
export function failedTo(job: string, error: unknown): RocupError {
  const explained = explain(error);
  explained.message = `cannot ${job}: ${explained.message}`;
  return explained;
}
