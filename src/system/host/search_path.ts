import { isUnreadable, unless } from "../base/expected_errors.ts";
import { realPath, stat } from "./files/read.ts";
import { type Host, isWindows } from "./host.ts";
import { isInside, path } from "./paths.ts";
import { variable } from "./variables.ts";

export function pathFolders(host: Host): string[] {
  return (variable(host.env, "PATH") ?? "").split(path.delimiter).filter(Boolean);
}

/** PATH without the folders that could lead to a program of a cloned repository's making. */
export function trustedPath(host: Host, repository: string | undefined): string {
  const isClones = (folder: string): boolean => repository !== undefined && isInside(folder + path.sep, repository);
  return pathFolders(host).filter((folder) => path.isAbsolute(folder) && !isClones(folder)).join(path.delimiter);
}

export function isOnPath(host: Host, folder: string): boolean {
  const real = realPath(folder);
  return pathFolders(host).some((entry) => entry === folder || (real !== undefined && realPath(entry) === real));
}

/** The file that a shell would run for this name. */
export function findProgram(host: Host, name: string, folders = pathFolders(host)): string | undefined {
  const needsEnding = isWindows(host) && !/\.(exe|cmd|bat|com)$/i.test(name);
  const names = needsEnding ? [".exe", ".cmd", ".bat", ".com"].map((ending) => name + ending) : [name];
  return folders
    .flatMap((folder) => names.map((file) => path.resolve(host.cwd, folder, file)))
    .find((file) => isExecutable(host, file));
}

export function isExecutable(host: Host, file: string): boolean {
  const stats = unless(isUnreadable, () => stat(file));
  return stats?.isFile() === true && (isWindows(host) || (stats.mode & 0o111) !== 0);
}
