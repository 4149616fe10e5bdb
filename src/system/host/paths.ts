import type NodePath from "node:path";
import posixPath from "path-browserify";
import { count } from "../base/units.ts";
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

/** A few by name, and more by their number. */
export function listFiles(host: { cwd: string }, files: string[]): string {
  const names = [...new Set(files)].map((file) => shortPath(host, file));
  return names.length <= 2 ? names.join(" and ") : `${names[0]} and ${count(names.length - 1, "other file")}`;
}

/** The nearest folder that holds all of these files. */
export function commonFolder(files: string[]): string {
  const folders = ancestors(path.dirname(files[0] ?? "/"));
  return folders.find((folder) => files.every((file) => isInside(file, folder))) ?? folders[0] ?? "";
}
