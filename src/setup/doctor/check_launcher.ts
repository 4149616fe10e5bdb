import type { Context } from "../../cache/context.ts";
import { activeCompiler, activeName } from "../../compilers/installed.ts";
import { exists } from "../../host/files/read.ts";
import { inspectRocEntry, inTheWay, isNotOurs, rocEntryPath } from "../../launcher/bin_folder.ts";
import { readOwnScript } from "../../launcher/scripts.ts";
import { fault } from "./finding.ts";

export function checkLinks(context: Context): string {
  const entry = inspectRocEntry(context);
  const name = activeName(context);
  const active = activeCompiler(context);
  if (isNotOurs(entry)) throw inTheWay(context, entry);
  if (name !== undefined && !active) {
    throw fault(`the active compiler, ${name}, is gone or damaged`, `rocup use ${name}`);
  }
  const program = readOwnScript(rocEntryPath(context))?.program;
  if (program !== undefined && !exists(program)) {
    throw fault(`${rocEntryPath(context)} starts ${program}, which is gone`, "rocup self install");
  }
  if (entry === "auto") return "auto mode is on: roc runs each project's compiler";
  if (!active) return "none yet";
  if (entry === "missing") throw fault(`${rocEntryPath(context)} is missing`, `rocup use ${active.name}`);
  return `${rocEntryPath(context)} leads to the active compiler`;
}
