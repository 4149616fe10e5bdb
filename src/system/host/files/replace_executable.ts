import { diskAllows } from "../../base/expected_errors.ts";
import { type Host, isWindows } from "../host.ts";
import { path } from "../paths.ts";
import { thisProcess } from "../runtime/runtime.ts";
import { systemFolder } from "../windows/system_folder.ts";
import { isTemporaryName, replaceWith, temporaryPath } from "./atomic.ts";
import { listFolder, lstat } from "./read.ts";
import { remove, removeIfAllowed, rename } from "./write.ts";

/** Replaces a program that may be running. Windows will not overwrite or delete one, but lets it be renamed. */
export function replaceExecutable(host: Host, file: string, create: (temporary: string) => void): void {
  const aside = temporaryPath(path.dirname(file));
  try {
    replaceWith(file, (temporary) => {
      create(temporary);
      if (isWindows(host) && lstat(file)) rename(file, aside);
    });
  } catch (error) {
    if (lstat(aside)) rename(aside, file);
    throw error;
  }
  discard(aside);
}

export function sweepTemporaries(folder: string): void {
  for (const { name } of listFolder(folder)) {
    if (isTemporaryName(name)) removeIfAllowed(path.join(folder, name));
  }
}

/** Deletes a program that may be running, this one included. Its name can be used again at once, unless it is a `.cmd` file. */
export function deleteAfterExit(file: string): void {
  if (thisProcess.os !== "win32" || !lstat(file)) return remove(file);
  // cmd.exe goes back to a batch file for its next line, and complains if the file is gone.
  if (file.endsWith(".cmd")) return deleteLater(file);
  const aside = temporaryPath(path.dirname(file));
  rename(file, aside);
  discard(aside);
}

function discard(file: string): void {
  if (!diskAllows(() => remove(file)) && thisProcess.os === "win32") deleteLater(file);
}

/** `ping` is the one pause that needs no console. `!` expands after the line is parsed, so any path is safe in it. */
const KEEP_TRYING = "for /l %i in (1,1,30) do " +
  "(.\\ping.exe -n 2 127.0.0.1 & del /f /q !ROCUP_DELETE! & if not exist !ROCUP_DELETE! exit)";

/**
 * Leaves a file to a shell that outlives rocup; what runs for longer than that tries is left to `sweepTemporaries`.
 * A child ends with rocup, and a detached one opens a console window. A hidden child's own child does neither.
 */
function deleteLater(file: string): void {
  const system = systemFolder(thisProcess.env());
  const { spawnSync } = process.getBuiltinModule("node:child_process");
  spawnSync(path.join(system, "cmd.exe"), ["/d", "/v:off", "/c", `start /b cmd.exe /d /v:on /c "${KEEP_TRYING}"`], {
    cwd: system,
    env: { ...process.env, ROCUP_DELETE: `"${file}"` },
    stdio: "ignore",
    windowsHide: true,
    windowsVerbatimArguments: true,
  });
}
