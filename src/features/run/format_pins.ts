/** `roc fmt` moves the pin in each header that it formats to its own version, so those headers choose the compiler. */
import type { Context } from "../../core/cache/context.ts";
import { type Pin, readPin, type Start } from "../../core/headers/find_pin.ts";
import { withoutSafeSuffix } from "../../core/releases/version.ts";
import { type CompilerRequest, parsePin, pinRequest } from "../../core/workspace/compiler_request.ts";
import { commonestPin, pinnedName } from "../../core/workspace/pins.ts";
import { scanFolder } from "../../core/workspace/scan.ts";
import { isUnreadable, isUnusable, unless } from "../../system/base/expected_errors.ts";
import { count } from "../../system/base/units.ts";
import { isFolder } from "../../system/host/files/read.ts";
import { path } from "../../system/host/paths.ts";

export interface Formatting {
  places: string[];
  start: Start;
  /** What would run for any other command. */
  usual?: CompilerRequest;
  rewrites: boolean;
}

/** The pin of the first place itself, or else the commonest among the files. */
export function requestForFormatting(context: Context, formatting: Formatting): CompilerRequest | undefined {
  const { places, start, usual, rewrites } = formatting;
  const files = places.flatMap((place) => isFolder(place) ? rocFilesBelow(place) : [place]);
  const pins = files.flatMap((file) => unless(isUnusable, () => soundPin(file)) ?? []);
  const pin = usual?.pin && path.dirname(usual.pin.file) === start.folder ? usual.pin : commonestPin(pins);
  if (!pin) return usual;
  const others = pins.filter((each) => pinnedName(each) !== withoutSafeSuffix(pinnedName(pin)));
  if (rewrites && others.length > 0) {
    context.log.warn(`formatting with ${pin.text} may move ${count(others.length, "pin")} of another compiler`, {
      details: others.slice(0, 5).map(({ file, line, text }) => `${file}:${line} pins ${text}`),
      hints: ["to keep a file's pin, format that file by itself"],
    });
  }
  return pin === usual?.pin ? usual : pinRequest(pin);
}

/** Throws for a pin that is malformed or names no compiler, as a test fixture's may. */
function soundPin(file: string): Pin | undefined {
  const pin = readPin(file);
  return pin && parsePin(pin) && pin;
}

/** `roc fmt` formats a folder's `.roc` files whether git ignores them or not. */
function rocFilesBelow(folder: string): string[] {
  const scanned = unless(isUnreadable, () => scanFolder(folder, { includesIgnored: true }));
  return scanned?.sources.filter((file) => file.endsWith(".roc")) ?? [];
}
