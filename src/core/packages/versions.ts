/** The version in a package's address, as the compiler reads it. All pure. */
import type { PackageUrl } from "./url.ts";

export interface AddressVersion {
  /** Versions are compatible, and only the highest is used, among addresses of one group. */
  group: string;
  numbers: number[];
}

const VERSION = /(?<![\d.])\d+\.\d+\.\d+(?![\d.])/g;

function beforeHash({ address, hash }: PackageUrl): string {
  return address.slice(address.indexOf("://") + 3, address.lastIndexOf(hash));
}

/** Why today's compiler will not take an address that can be downloaded. */
export function whyCompilerRefuses(url: PackageUrl): string | undefined {
  const versions = url.alphaPath ? [] : beforeHash(url).match(VERSION) ?? [];
  if (versions.length > 1) return "it holds two versions";
  return /^[0.]+$/.test(versions[0] ?? "") ? "0.0.0 is not a version" : undefined;
}

/** The part of a version that compatible ones share: the major number, or `0.MINOR`. */
export function compatibilityLine([major, minor]: number[]): string {
  return major === 0 ? `0.${minor}` : String(major);
}

export function compareVersions(a: number[], b: number[]): number {
  return a.reduce((order, number, at) => order || number - (b[at] ?? 0), 0);
}

/** An address with no version, and any of the alphas', is in a group of its own. */
export function addressVersion(url: PackageUrl): AddressVersion {
  const [version, second] = url.alphaPath ? [] : beforeHash(url).match(VERSION) ?? [];
  if (version === undefined || second !== undefined) return { group: url.text, numbers: [] };
  const numbers = version.split(".").map(Number);
  // The compiler keeps each number in 32 bits, and takes a larger one for no version.
  if (numbers.some((number) => number >= 2 ** 32)) return { group: url.text, numbers: [] };
  return {
    group: `${compatibilityLine(numbers)} ${beforeHash(url).replace(VERSION, "").replace(/\/+$/, "")}`,
    numbers,
  };
}
