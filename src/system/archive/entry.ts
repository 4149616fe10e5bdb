import { UnsafeArchiveError } from "./errors.ts";

/** One member of an archive, whatever its format. Its body must be read before the next entry is. */
export interface ArchiveEntry {
  name: string;
  type: "file" | "folder" | "symlink" | "hardlink" | "special";
  size: number;
  executable: boolean;
  /** Where a link leads. */
  target: string;
  body: AsyncIterable<Uint8Array>;
}

const WINDOWS_FORBIDS = /[<>:"|?*\x00-\x1f]|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;
const LONGEST_SEGMENT = 255;
const LONGEST_PATH = 1024;

export function isValidOnWindows(segment: string): boolean {
  return !WINDOWS_FORBIDS.test(segment);
}

/** An entry's name as a clean relative path; empty for the archive's own root. */
export function safePath(name: string, windows: boolean): string {
  const segments = name.split("/").filter((segment) => segment !== "" && segment !== ".");
  const refuse = (why: string): never => {
    throw new UnsafeArchiveError(name, why);
  };
  if (isAbsolute(name)) refuse("is an absolute path, outside its folder");
  if (segments.includes("..")) refuse("leaves its folder");
  if (/[\\\0]/.test(name)) refuse("has a backslash or a NUL in its name");
  if (name.length > LONGEST_PATH || segments.some((segment) => Buffer.byteLength(segment) > LONGEST_SEGMENT)) {
    refuse("has too long a name");
  }
  if (windows && !segments.every(isValidOnWindows)) refuse("is not a valid name on Windows");
  return segments.join("/");
}

/**
 * A link stays inside if it climbs no higher than the root and never climbs after descending: its own parents are
 * real folders, while a name that it descends into may be another link.
 */
export function checkSymlink(link: string, target: string): void {
  const steps = target.split("/").filter((step) => step !== "" && step !== ".");
  const climbs = steps.lastIndexOf("..") + 1;
  const staysInside = climbs < link.split("/").length && steps.slice(0, climbs).every((step) => step === "..");
  if (!staysInside || target === "" || isAbsolute(target) || /[\\\0]/.test(target) || target.length > LONGEST_PATH) {
    throw new UnsafeArchiveError(link, `is a link that leaves its folder, to \`${target.slice(0, 200)}\``);
  }
}

function isAbsolute(name: string): boolean {
  return /^([/\\]|[a-z]:)/i.test(name);
}
