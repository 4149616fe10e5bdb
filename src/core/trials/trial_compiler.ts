import { diskAllows, isUnusable, unless } from "../../system/base/expected_errors.ts";
import { checkWritable } from "../../system/host/files/atomic.ts";
import { machineTarget } from "../../system/host/machine_target.ts";
import { path } from "../../system/host/paths.ts";
import type { Context } from "../cache/context.ts";
import { whileAdding } from "../cache/locks.ts";
import type { Compiler } from "../compilers/installed.ts";
import { obtainRelease } from "../compilers/obtain.ts";
import { CannotRunError } from "../compilers/store.ts";
import type { WrittenPin } from "../edit/move_pins.ts";
import { pinText } from "../headers/edit_entries.ts";
import { isVersionFile } from "../headers/version_file.ts";
import { buildFor, type Release } from "../releases/release.ts";
import { headersReachedFrom } from "../workspace/edits.ts";
import { pinnedFiles } from "../workspace/pins.ts";
import type { SourceReader } from "../workspace/source_reader.ts";
import type { Workspace } from "../workspace/workspace.ts";

/** Undefined if this machine cannot run it. The lock is let go before any command runs, so gc never waits for one. */
export async function installForTrial(context: Context, release: Release): Promise<Compiler | undefined> {
  const build = buildFor(release, await machineTarget(context));
  try {
    if (!build) return undefined;
    return (await whileAdding(context, () => obtainRelease(context, { release, build }, { reason: "trial" }))).compiler;
  } catch (error) {
    if (!(error instanceof CannotRunError)) throw error;
    context.log.warn(error.message);
    return undefined;
  }
}

/** The pins in the headers that a compiler reads for these files. The compiler exits 2 on a pin that is not its own. */
export function headerPinsFor(reader: SourceReader, files: string[]): WrittenPin[] {
  return headersReachedFrom(reader, files).flatMap((file) => {
    const header = unless(isUnusable, () => reader.read(file))?.header;
    const text = header && pinText(header);
    return text === undefined ? [] : [{ file, text }];
  });
}

/** The compiler never reads `.roc-version`, so one that cannot be written need not stop a search. */
export function rewritablePins(workspace: Workspace): string[] {
  const canRewrite = (file: string): boolean => diskAllows(() => [file, path.dirname(file)].forEach(checkWritable));
  return pinnedFiles(workspace).filter((file) => !isVersionFile(file) || canRewrite(file));
}
