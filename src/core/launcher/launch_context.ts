/** Which cache a launcher means. It remembers the one that it was made for, whatever HOME is by now. */
import type { Log } from "../../system/base/log.ts";
import { exists } from "../../system/host/files/read.ts";
import { path } from "../../system/host/paths.ts";
import { ownExecutable } from "../../system/host/this_program.ts";
import { type Context, createContext } from "../cache/context.ts";
import { scriptStamp } from "./auto_script.ts";
import { isCacheChosenByVariable } from "./bin_folder.ts";
import { readOwnScript } from "./scripts.ts";
import { readLauncherMarker } from "./windows_launcher.ts";

/** For rocup started as `roc`. `isPlain` is set for a Windows launcher that runs the active compiler and ignores pins. */
export function contextForLauncher(log: Log): { context: Context; isPlain: boolean } {
  const usual = createContext({ log });
  const marker = readLauncherMarker(path.dirname(ownExecutable())) ?? readLauncherMarker(usual.folders.bin);
  const context = !marker || marker.cache === usual.layout.root
    ? usual
    : createContext({ log, env: { ...usual.env, ROCUP_CACHE_DIR: marker.cache } });
  return { context, isPlain: marker?.auto === false };
}

/** For auto mode's script at `file`. `isStale` is set if another rocup wrote it, as after an update. */
export function contextForScript(usual: Context, file: string, log: Log): { context: Context; isStale: boolean } {
  const script = readOwnScript(file);
  const ownCache = script && exists(script.cache) ? script.cache : undefined;
  const cache = isCacheChosenByVariable(usual) ? usual.layout.root : ownCache;
  const env = { ...usual.env, ROCUP_CACHE_DIR: cache, ROCUP_BIN_DIR: path.dirname(file) };
  const context = createContext({ log, cwd: usual.cwd, env });
  return { context, isStale: script?.stamp !== scriptStamp(context) && cache === ownCache };
}
