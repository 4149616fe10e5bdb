import type NodePath from "node:path";
import posixPath from "path-browserify";
import { deno } from "./runtime/deno.ts";

type Paths = Pick<
  typeof NodePath,
  "basename" | "delimiter" | "dirname" | "isAbsolute" | "join" | "relative" | "resolve" | "sep"
>;

/** Paths inside archives and addresses, which have forward slashes on every system. */
export const slashPath: Paths = posixPath as Paths;

/** This system's paths. Deno is slow to load `node:path`, so there a port of it serves where it can. */
export const path: Paths = deno && deno.build.os !== "windows" ? slashPath : process.getBuiltinModule("node:path");

export function isInside(file: string, folder: string): boolean {
  return file.startsWith(folder.endsWith(path.sep) ? folder : folder + path.sep);
}

/** A folder and all above it, nearest first. */
export function ancestors(folder: string): string[] {
  const parent = path.dirname(folder);
  return parent === folder ? [folder] : [folder, ...ancestors(parent)];
}

/** A path as the user would type it here. */
export function shortPath({ cwd }: { cwd: string }, file: string): string {
  return isInside(file, cwd) ? path.relative(cwd, file) : file;
}
