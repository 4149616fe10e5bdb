/** Which file `add` and `remove --package` edit. */
import type { Context } from "../../../core/cache/context.ts";
import type { Header } from "../../../core/headers/header.ts";
import { MAIN_FILE, malformedHeader } from "../../../core/headers/read_header.ts";
import { hasHeader, readOneFolder, type Root } from "../../../core/workspace/roots.ts";
import { createSourceReader } from "../../../core/workspace/source_reader.ts";
import { loadWorkspace, type Workspace } from "../../../core/workspace/workspace.ts";
import { RocupError } from "../../../system/base/errors.ts";
import { commandHint } from "../../../system/host/command_hint.ts";
import { isFile, isFolder } from "../../../system/host/files/read.ts";
import { path } from "../../../system/host/paths.ts";

export interface FoundHeader {
  file: string;
  /** Its kind is `none` for an app with no header. */
  header: Header;
  /** The project at the place that was named. */
  workspace: Workspace;
}

/** `usage` holds the command's arguments without the file, for use in hints. */
export function findHeader(context: Context, given: string | undefined, usage: string[]): FoundHeader {
  const named = path.resolve(context.cwd, given ?? ".");
  const reader = createSourceReader();
  // A root in this very folder is nearer than any above or below it.
  const nearest = isFolder(named) ? candidatesIn(readOneFolder(reader, reader.realPath(named)).roots, true) : [];
  const [onlyNearest] = nearest.length === 1 ? nearest : [];
  const place = onlyNearest && !hasHeader(onlyNearest) ? onlyNearest.file : named;
  const workspace = loadWorkspace(context, { place, reader, refusesHome: true });
  const candidates = nearest.length > 0 ? nearest : candidatesIn(workspace.roots, false);
  const [root, other] = candidates;
  if (!root || other) {
    const files = (root && hasHeader(root) ? workspace.roots.filter(hasHeader) : candidates).map(({ file }) =>
      path.relative(context.cwd, file)
    );
    throw noSoleHeader(files, { usage, module: isFile(named) && given });
  }
  const { file, header } = root;
  if (header.mistake) throw malformedHeader(file, header.mistake);
  if (header.kind === "none" || header.record || header.recordMissingAt !== undefined) {
    return { file, header, workspace };
  }
  throw new RocupError(`the header of ${file} has no list of packages`, {
    hints: ["add `packages {}` after its name"],
  });
}

/** A folder's `main.roc` comes first, then the roots with a header, and then the apps without one. */
function candidatesIn(roots: Root[], isOneFolder: boolean): Root[] {
  const own = isOneFolder ? roots.filter(({ file }) => file.endsWith(".roc")) : roots;
  const main = isOneFolder ? own.filter(({ file }) => path.basename(file) === MAIN_FILE) : [];
  return [main, own.filter(hasHeader)].find((some) => some.length > 0) ?? own;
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
