/** `roc_language_server`, which some editors still start. The alphas ship one; later compilers have a command. */
import { writeLink } from "../../system/host/files/links.ts";
import { exists, isFile, lstat, readSymlink, realPath } from "../../system/host/files/read.ts";
import { remove } from "../../system/host/files/write.ts";
import { isWindows } from "../../system/host/host.ts";
import { isInside, path } from "../../system/host/paths.ts";
import type { Context } from "../cache/context.ts";
import { isFlattenedLink } from "./flattened_link.ts";
import { isOwnScript, scriptText, writeScript } from "./scripts.ts";

export const LANGUAGE_SERVER = "roc_language_server";

/** All that the bin folder needs to know of a compiler. */
export interface ActiveCompiler {
  folder: string;
}

export function languageServerPath(context: Context): string {
  return path.join(context.folders.bin, LANGUAGE_SERVER + (isWindows(context) ? ".cmd" : ""));
}

/** The server that lies beside a compiler, or beside the build that it links to. */
export function shippedServer({ folder }: ActiveCompiler): string | undefined {
  const program = path.join(folder, "roc");
  const build = readSymlink(program) === undefined ? program : realPath(program) ?? program;
  const server = path.join(path.dirname(build), LANGUAGE_SERVER);
  return isFile(server) && !isOwnScript(realPath(server) ?? server) ? server : undefined;
}

/** Makes the name start the server of a compiler, or of each project's; with neither, removes it. */
export function syncLanguageServer(context: Context, serves: ActiveCompiler | "auto" | undefined): void {
  const file = languageServerPath(context);
  const shipped = typeof serves === "object" ? shippedServer(serves) : undefined;
  if (isForeignServer(context)) {
    if (shipped === undefined || realPath(shipped) === realPath(file)) return;
    context.log.warn(`${file} was left alone, since rocup did not make it`, {
      hints: [`this compiler's is ${shipped}`],
    });
  } else if (serves === undefined) {
    remove(file);
  } else if (isWindows(context)) {
    // With no ending, cmd.exe finds whichever of roc.exe and roc.cmd is there.
    writeScript(context, file, scriptText(context, [path.join(context.folders.bin, "roc"), "experimental-lsp"]));
  } else if (serves === "auto") {
    // Auto mode's script goes by the name that it was started under.
    writeLink(context, file, "roc");
  } else {
    const command = shipped === undefined ? [context.layout.activeLink, "experimental-lsp"] : [shipped];
    writeScript(context, file, scriptText(context, command));
  }
}

export function isForeignServer(context: Context): boolean {
  const file = languageServerPath(context);
  if (!lstat(file) || isOwnScript(file)) return false;
  const target = readSymlink(file);
  if (target === undefined) return !isFlattenedLink(context, file);
  // 0.1.0 linked straight into an alpha's tree.
  const isToTree = isInside(target, context.layout.compilerTrees) ||
    (target.includes("/compiler/.files/") && !exists(file));
  return target !== "roc" && !isToTree;
}
