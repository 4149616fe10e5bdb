/** What `fetch`, `mirror` and `tree` work on: the files that they are given, or else the project that those stand for. */
import type { Header } from "../../core/headers/header.ts";
import { readHeader } from "../../core/headers/read_header.ts";
import { rocFilesIn } from "../../core/headers/roc_files.ts";
import { isUrl } from "../../core/packages/url.ts";
import { findProject, NoProjectError, type Project } from "../../core/workspace/project.ts";
import { isUnusable, unless } from "../../system/base/expected_errors.ts";
import { exists, isFolder } from "../../system/host/files/read.ts";
import type { Host } from "../../system/host/host.ts";
import { path } from "../../system/host/paths.ts";

export interface Inputs {
  inputs: string[];
  /** Set when a project stands in for an input that holds no root. */
  roots?: Map<string, Header>;
}

export function expandInputs(host: Host, given: string[], { recursive = false } = {}): Inputs {
  const roots = new Map<string, Header>();
  const inputs = given.flatMap((input) => {
    const project = isUrl(input) ? undefined : projectInPlaceOf(host, input, recursive);
    for (const [file, header] of project?.roots ?? []) roots.set(file, header);
    return project ? [...project.roots.keys()] : [input];
  });
  return { inputs, roots: roots.size > 0 ? roots : undefined };
}

/** Undefined if the input holds a root itself, or no project has one either. */
export function projectInPlaceOf(host: Host, input: string, recursive = false): Project | undefined {
  const place = path.resolve(host.cwd, input);
  if (!exists(place)) return undefined;
  if ((isFolder(place) ? rocFilesIn(place, recursive) : [place]).some(mayBeRoot)) return undefined;
  try {
    const project = findProject(host, place);
    return project.roots.size > 0 ? project : undefined;
  } catch (error) {
    if (error instanceof NoProjectError) return undefined;
    throw error;
  }
}

/** A file that cannot be read is reported by the command that reads it. */
function mayBeRoot(file: string): boolean {
  return unless(isUnusable, () => readHeader(file))?.kind !== "none";
}
