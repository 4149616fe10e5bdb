import { failedTo } from "../base/errors.ts";
import type { Context } from "../cache/context.ts";
import {
  inspectRocEntry,
  inTheWay,
  isNotOurs,
  removeRocEntry,
  syncBinFolder,
  writeRocEntry,
} from "../launcher/bin_folder.ts";
import { activeCompiler } from "./installed.ts";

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
