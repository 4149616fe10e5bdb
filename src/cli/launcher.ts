import { createContext } from "../cache/context.ts";
import { requireActive } from "../compilers/installed.ts";
import { path } from "../host/paths.ts";
import { ownExecutable } from "../host/this_program.ts";
import { readLauncherMarker } from "../launcher/windows_launcher.ts";
import { launch, runProjectCompiler } from "../projects/run.ts";
import type { Output } from "./output.ts";

/** rocup was started as `roc`: by Windows' launcher, or through a link that the user made. */
export function actAsRoc(args: string[], { log }: Output): Promise<never> {
  const usual = createContext({ log });
  const marker = readLauncherMarker(path.dirname(ownExecutable())) ?? readLauncherMarker(usual.folders.bin);
  const context = !marker || marker.cache === usual.layout.root
    ? usual
    : createContext({ log, env: { ...usual.env, ROCUP_CACHE_DIR: marker.cache } });
  return marker?.auto === false ? launch(context, requireActive(context), args) : runProjectCompiler(context, args);
}
