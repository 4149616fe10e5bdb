import type { Context } from "../../core/cache/context.ts";
import { activeCompiler, activeName } from "../../core/compilers/installed.ts";
import { inspectRocEntry, inTheWay, isNotOurs, isOwnCache, rocEntryPath } from "../../core/launcher/bin_folder.ts";
import { readOwnScript } from "../../core/launcher/scripts.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import { exists, lstat } from "../../system/host/files/read.ts";
import { isExecutable } from "../../system/host/search_path.ts";
import { fault } from "./finding.ts";

export function checkLinks(context: Context): string {
  const entry = inspectRocEntry(context);
  const name = activeName(context);
  const active = activeCompiler(context);
  if (isNotOurs(entry)) throw inTheWay(context, entry);
  if (name !== undefined && !active) {
    throw fault(`the active compiler, ${name}, is gone or damaged`, commandHint`rocup use ${name}`);
  }
  checkScript(context);
  if (entry === "auto") return "auto mode is on: roc runs each project's compiler";
  if (!active) return "none yet";
  const file = rocEntryPath(context);
  if (entry === "missing") {
    const why = lstat(file) ? "is no longer a link to the active compiler" : "is missing";
    throw fault(`${file} ${why}`, commandHint`rocup use ${active.name}`);
  }
  return `${file} leads to the active compiler`;
}

function checkScript(context: Context): void {
  const file = rocEntryPath(context);
  const script = readOwnScript(file);
  if (!script) return;
  if (!exists(script.program)) throw fault(`${file} starts ${script.program}, which is gone`, "rocup self install");
  if (!isExecutable(context, file)) throw fault(`${file} is no longer executable`, "rocup auto on");
  if (!isOwnCache(context, script.cache)) throw fault(`${file} was made for ${script.cache}`, "rocup auto on");
}
