/** Which file `add` and `remove --package` edit. */
import type { Context } from "../../../core/cache/context.ts";
import { type Header, parseHeader } from "../../../core/headers/header.ts";
import { MAIN_FILE, malformedHeader } from "../../../core/headers/read_header.ts";
import { isHeaderlessApp, rocFilesIn, rootsIn, soleRootIn } from "../../../core/headers/roc_files.ts";
import {
  findProjectIfAny,
  findProjectToEdit,
  holdsAllProjects,
  type Project,
} from "../../../core/workspace/project.ts";
import { RocupError } from "../../../system/base/errors.ts";
import { commandHint } from "../../../system/host/command_hint.ts";
import { isFile, realPath } from "../../../system/host/files/read.ts";
import { path } from "../../../system/host/paths.ts";

export interface FoundHeader {
  file: string;
  /** Its kind is `none` for an app with no header. */
  header: Header;
  project: Project;
}

/** `usage` holds the command's arguments without the file, for use in hints. */
export function findHeader(context: Context, given: string | undefined, usage: string[]): FoundHeader {
  const named = path.resolve(context.cwd, given ?? ".");
  const own = isFile(named) ? named : path.join(realPath(named) ?? named, MAIN_FILE);
  if (isHeaderlessApp(own)) return headerless(own);
  // An app in this very folder is nearer than any header above or below it.
  const folder = path.dirname(own);
  const nearest = isFile(own) || rootsIn(folder).length > 0 ? [] : rocFilesIn(folder, false).filter(isHeaderlessApp);
  if (nearest.length === 1) return headerless(nearest[0] ?? "");
  if (nearest.length > 1) throw noSoleHeader(nearest.map((each) => path.relative(context.cwd, each)), { usage });

  const project = findProjectToEdit(context, given);
  const file = project.roots.size > 1 ? soleRootIn(project.folder) : [...project.roots.keys()][0];
  const header = file === undefined ? undefined : project.roots.get(file);
  if (file === undefined || !header) {
    const files = project.roots.size > 0 ? [...project.roots.keys()] : project.modules.filter(isHeaderlessApp);
    const [only, other] = files;
    if (only !== undefined && other === undefined) return headerless(only);
    throw noSoleHeader(files.map((each) => path.relative(context.cwd, each)), {
      usage,
      module: isFile(named) && given,
    });
  }
  if (header.mistake) throw malformedHeader(file, header.mistake);
  if (header.record || header.recordMissingAt !== undefined) return { file, header, project };
  throw new RocupError(`the header of ${file} has no list of packages`, {
    hints: ["add `packages {}` after its name"],
  });
}

function headerless(file: string): FoundHeader {
  const header = parseHeader("");
  const roots = new Map([[file, header]]);
  const project = {
    folder: path.dirname(file),
    roots,
    modules: [],
    versionFiles: [],
    unreadable: [],
    closedFolders: [],
  };
  return { file, header, project };
}

function noSoleHeader(files: string[], { usage, module }: { usage: string[]; module?: string | false }): RocupError {
  if (files.length > 0) {
    return new RocupError("the project has several headers", {
      details: [...files.slice(0, 5), ...files.length > 5 ? [`and ${files.length - 5} more`] : []],
      hints: [commandHint`name the file: rocup ${usage} FILE`],
    });
  }
  const subject = module ? `${module} has no` : "no file here has an";
  return new RocupError(`${subject} app, package or platform header${module ? ", and no" : ", or a"} \`main!\``, {
    hints: [
      commandHint`a module gets its packages from the app or package that imports it: rocup ${usage} FILE`,
      "to start one: rocup init",
    ],
  });
}

/** A lone file says less than the project in the current folder, whose other roots may use it. */
export function projectAround(context: Context, project: Project, file: string): Project {
  const around = holdsAllProjects(context) ? undefined : findProjectIfAny(context);
  return around?.roots.has(file) ? around : project;
}
