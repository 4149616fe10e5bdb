import type { Context } from "../../core/cache/context.ts";
import { activeCompiler } from "../../core/compilers/installed.ts";
import {
  inspectRocEntry,
  inTheWay,
  isNotOurs,
  removeRocEntry,
  syncBinFolder,
  writeRocEntry,
} from "../../core/launcher/bin_folder.ts";
import { failedTo } from "../../system/base/errors.ts";

/** On, plain `roc` behaves as `rocup run`. The mode is whatever stands in the bin folder; no setting holds it. */
export function setAutoMode(context: Context, on: boolean): void {
  try {
    const entry = inspectRocEntry(context);
    if (isNotOurs(entry)) throw inTheWay(context, entry);
    const active = activeCompiler(context);
    if (!on && !active) return removeRocEntry(context);
    writeRocEntry(context, on ? "auto" : "plain");
    syncBinFolder(context, active);
  } catch (error) {
    throw failedTo(`turn auto mode ${on ? "on" : "off"}`, error);
  }
}
