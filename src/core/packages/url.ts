/** Package URLs, in both generations' forms. Each names its contents by hash. */
import type { TarFormat } from "../../system/archive/decompress.ts";
import { RocupError } from "../../system/base/errors.ts";
import { withoutPassword } from "../../system/base/passwords.ts";
import { isLoopback } from "../../system/net/loopback.ts";
import { base64url, type Checksum, createBlake3 } from "../cache/checksum.ts";

/** A package's address, taken apart. */
export interface PackageUrl {
  /** As written. */
  text: string;
  /** What to download: the text without its fragment. */
  address: string;
  hash: string;
  format: TarFormat;
  /** In lower case, without the port. */
  host: string;
  /** For the alphas' packages: the folders that they make of the URL's text, the host first. */
  alphaPath?: string[];
  /** The file whose header lists the package's own dependencies. */
  entry: string;
}

const BASE58 = "123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz";

export function isCurrentHash(name: string): boolean {
  return /^[1-9A-HJ-NP-Za-km-z]{40,44}$/.test(name);
}

export function isAlphaHash(name: string): boolean {
  return /^[\w-]{43}$/.test(name);
}

export function isUrl(source: string): boolean {
  return /^\s*[a-z][\w+.-]*:\/\//i.test(source);
}

/**
 * Reads a package's address, in the current compiler's form or the alphas'.
 *
 * @throws {RocupError} If it is not https (or http to this machine), does not end in a hash, or has a login.
 * @example parsePackageUrl(header.dependencies[0].source).hash
 */
export function parsePackageUrl(text: string): PackageUrl {
  const refuse = (why: string): never => {
    throw new RocupError(`\`${withoutPassword(text).slice(0, 300)}\` is not a package URL: ${why}`, {
      hints: ["copy the package's address again: it ends in HASH.tar.zst, or for the alphas in HASH.tar.br"],
    });
  };
  if (text.length > 2048) refuse("it is too long");
  if (/[\s\x00-\x1f\x7f-\x9f\\]/.test(text)) refuse("it holds a space, a control character or `\\`");
  if (/[\u2044\u2215\uff0f\u29f8]/.test(text)) refuse("it holds a character that only looks like a slash");
  const [address = "", fragment, ...extra] = text.split("#");
  const url = /^https?:\/\/[^/]/.test(address) ? URL.parse(address) : null;
  if (!url) return refuse("it must start with https:// and a host");
  if (url.protocol === "http:" && !isLoopback(url)) refuse("it must use https, unless it leads to this machine");

  const segments = address.split("/").slice(2);
  if (segments.some((segment) => /^(\.|%2e){1,2}$/i.test(segment))) refuse("it has a `.` or `..` segment");
  if (segments[0]?.includes("@") || url.hostname.startsWith(".")) refuse("its host is misleading");
  const name = segments.length > 1 ? segments.pop() ?? "" : "";
  const common = { text, address, host: url.hostname };

  const alpha = /^(.*)\.(tar|tar\.gz|tar\.br)$/.exec(name);
  if (alpha) {
    const [, hash = "", format] = alpha;
    if (!isAlphaHash(hash)) refuse("its file name is not a hash of 43 characters");
    if (/[@?]/.test(text)) refuse("it holds `@` or `?`");
    const entry = fragment ?? "main.roc";
    const isEntry = /[^/]\.roc$/.test(entry) && !/^\/|(^|\/)\.\.\//.test(entry) && extra.length === 0;
    if (!isEntry) refuse("what follows `#` must be a .roc file in the package");
    return { ...common, hash, format: format as TarFormat, alphaPath: segments.filter(Boolean), entry };
  }
  const hash = name.replace(/\.tar\.zst$/, "").split(/[^1-9A-HJ-NP-Za-km-z]/).at(-1) ?? "";
  if (!isCurrentHash(hash)) refuse("its file name does not end in a hash");
  if (fragment !== undefined) refuse("only the alphas' packages take a `#`");
  return { ...common, hash, format: "tar.zst", entry: "main.roc" };
}

export function tryParsePackageUrl(text: string): PackageUrl | undefined {
  try {
    return parsePackageUrl(text);
  } catch (error) {
    if (error instanceof RocupError) return undefined;
    throw error;
  }
}

export function packageChecksum({ hash, alphaPath }: PackageUrl): Checksum {
  // The compiler compares numbers, so it accepts a hash that someone padded with zeros.
  const padded = (digest: Buffer): string => base58(digest).padStart(hash.startsWith("1") ? hash.length : 0, "1");
  return {
    algorithm: "BLAKE3",
    expected: hash,
    of: alphaPath ? "tar" : "download",
    createHasher: () => createBlake3(alphaPath ? base64url : padded),
  };
}

/** Roc spells a hash as one big-endian number. Base58 libraries follow Bitcoin, and write leading zero bytes as `1`. */
function base58(digest: Buffer): string {
  let text = "";
  for (let rest = BigInt(`0x${digest.toString("hex")}`); rest > 0n; rest /= 58n) {
    text = BASE58[Number(rest % 58n)] + text;
  }
  return text;
}

/** What a bundle's file is called, apart from its hash and any version. */
export function bundleName({ address, hash }: PackageUrl): string {
  const start = address.slice(address.lastIndexOf("/") + 1, address.lastIndexOf(hash));
  return start.replace(/v?\d+(\.\d+){1,2}(-?(rc|alpha|beta)\.?\d*)?/i, "").replace(/^[-_.]+|[-_.]+$/g, "");
}
