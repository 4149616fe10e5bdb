import type { Context } from "../../core/cache/context.ts";
import { whileAdding } from "../../core/cache/locks.ts";
import { describeFiles } from "../../core/cache/tree_files.ts";
import { activateIfDue } from "../../core/compilers/active.ts";
import { machineName } from "../../core/compilers/health.ts";
import { type Compiler, findInstalled } from "../../core/compilers/installed.ts";
import { refreshLinks } from "../../core/compilers/links.ts";
import { checkRuns, storeCompiler } from "../../core/compilers/store.ts";
import { rocEntryPath } from "../../core/launcher/bin_folder.ts";
import { realPlace } from "../../core/launcher/path_from_bin.ts";
import { installedRocupPath, isOwnScript } from "../../core/launcher/scripts.ts";
import type { Identity } from "../../core/releases/identity.ts";
import { tryParseVersion } from "../../core/releases/version.ts";
import { failedTo, RocupError } from "../../system/base/errors.ts";
import { withStaging } from "../../system/host/files/atomic.ts";
import { listFolder, readSymlink, realPath, stat } from "../../system/host/files/read.ts";
import { copyFile, copyTree, makeFolder, makeSymlink } from "../../system/host/files/write.ts";
import { executableName, isWindows } from "../../system/host/host.ts";
import { isInside, path } from "../../system/host/paths.ts";
import { isExecutable } from "../../system/host/search_path.ts";

export interface LocalBuild {
  name: string;
  /** Its executable, or a folder that holds one. */
  path: string;
  /** Keep a copy, so that rebuilding does not change it. */
  copy?: boolean;
}

/** Where Roc's two build systems leave the executable, below a checkout. */
const BUILD_FOLDERS = [".", "bin", "zig-out/bin", "target/release", "target/debug"];
/** What a compiler needs beside itself. */
const COMPANIONS = ["darwin", "lib", "roc_language_server"];

export async function linkCompiler(
  context: Context,
  build: LocalBuild,
): Promise<{ compiler: Compiler; active: boolean }> {
  try {
    const spec = tryParseVersion(build.name);
    if (spec?.kind !== "linked") {
      throw new RocupError(spec ? "the name would be read as a version" : "the name is not allowed", {
        hints: ["choose a name such as `dev` or `my-fork`: letters, digits, `.`, `_` and `-`, and not `roc`"],
      });
    }
    const given = path.resolve(context.cwd, build.path);
    const executable = findExecutable(context, given);
    await checkRuns(context, executable);
    await refreshLinks(context);
    const earlier = findInstalled(context, spec);
    if (earlier) {
      context.log.note(`Replacing ${earlier.name}, which was ${earlier.linkedTo ?? `a copy from ${earlier.date}`}`);
    }
    const identity = linkedIdentity(earlier?.name ?? spec.text, context.now());

    const register = async (staging: string): Promise<{ compiler: Compiler; active: boolean }> => {
      const tree = path.join(staging, "tree");
      const program = path.join(tree, executableName(context, "roc"));
      const linkedFromTree = pathFromTree(context, executable);
      makeFolder(tree);
      if (build.copy) copyBuild(executable, program, path.dirname(executable) === given);
      else if (!isWindows(context)) makeSymlink(program, linkedFromTree ?? executable);
      const contents = build.copy
        ? { files: describeFiles(tree), copiedOn: machineName(context) }
        : { files: [], linkedTo: executable, linkedFromTree };
      const compiler = storeCompiler(context, tree, { ...identity, ...contents });
      return { compiler, active: await activateIfDue(context, compiler) };
    };
    return await whileAdding(context, () => withStaging(context.layout.compilerTrees, register));
  } catch (error) {
    throw failedTo(`link ${build.name}`, error);
  }
}

/** The build's path relative to its tree, if both are in the home folder and so would move together with it. */
function pathFromTree({ folders, layout }: Context, executable: string): string | undefined {
  const [home, trees] = [realPlace(folders.home), realPlace(layout.compilerTrees)];
  const spelledHome = [folders.home, home].find((each) => isInside(executable, each));
  if (spelledHome === undefined || !isInside(trees, home)) return undefined;
  return path.join("..", path.relative(trees, home), path.relative(spelledHome, executable));
}

function linkedIdentity(name: string, now: number): Identity {
  const publishedAt = new Date(now * 1000).toISOString();
  return { name, version: name, kind: "linked", date: publishedAt.slice(0, 10), publishedAt, prerelease: false };
}

function findExecutable(context: Context, given: string): string {
  const stats = stat(given);
  const candidates = stats?.isDirectory()
    ? BUILD_FOLDERS.map((folder) => path.join(given, folder, executableName(context, "roc")))
    : [given];
  const executable = candidates.find((file) => isExecutable(context, file));
  if (!executable) {
    const why = !stats ? "does not exist" : stats.isDirectory() ? "holds no `roc`" : "is not executable";
    throw new RocupError(`${given} ${why}`, { hints: ["give the path of a built `roc`, or of its folder"] });
  }
  const real = realPath(executable) ?? executable;
  const own = [...context.self.length === 1 ? context.self : [], installedRocupPath(context)];
  if (isWindows(context)) own.push(rocEntryPath(context));
  const leadsBack = isInside(real, realPath(context.layout.compilers) ?? context.layout.compilers) ||
    own.some((file) => realPath(file) === real) || isOwnScript(real) || passesThroughStore(context, executable);
  if (leadsBack) {
    throw new RocupError(`${executable} leads back to rocup`, {
      hints: ["give the path of a compiler that you built"],
    });
  }
  return executable;
}

/** Whether a path leads through the store's links. It would loop once the new link became the active compiler. */
function passesThroughStore(context: Context, file: string): boolean {
  const folder = realPath(path.dirname(file)) ?? path.dirname(file);
  if (folder === realPath(context.layout.compilers)) return true;
  const target = readSymlink(file);
  return target !== undefined && passesThroughStore(context, path.resolve(folder, target));
}

/** A folder named as the build is copied whole. Otherwise it may be all of `~/Downloads`, so only the needed parts are. */
function copyBuild(executable: string, program: string, wholeFolder: boolean): void {
  const real = realPath(executable) ?? executable;
  const from = path.dirname(wholeFolder ? executable : real);
  for (const name of wholeFolder ? listFolder(from).map(({ name }) => name) : COMPANIONS) {
    const source = path.join(from, name);
    if (name === path.basename(program) || isInside(program, source)) continue;
    copyTree(source, path.join(path.dirname(program), name));
  }
  copyFile(real, program);
}
