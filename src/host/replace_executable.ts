import path from "node:path";
import { isTemporaryName, replaceWith, temporaryPath } from "./atomic.ts";
import { bestEffort, listFolder, lstat, remove, rename } from "./files.ts";
import { type Host, isWindows } from "./host.ts";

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
  // While the old program runs this fails, and `sweepTemporaries` gets it another day.
  bestEffort(() => remove(aside));
}

export function sweepTemporaries(folder: string): void {
  for (const { name } of listFolder(folder)) {
    if (isTemporaryName(name)) bestEffort(() => remove(path.join(folder, name)));
  }
}

/** Deletes a program that may be this very one. On Windows that is left to a shell that outlives it by a moment. */
export function deleteAfterExit(file: string): void {
  if (process.platform !== "win32") return remove(file);
  const { spawn } = process.getBuiltinModule("node:child_process");
  spawn("cmd.exe", ["/d", "/c", 'ping -n 3 127.0.0.1 >NUL & del /f /q "%ROCUP_DELETE%"'], {
    env: { ...process.env, ROCUP_DELETE: file },
    detached: true,
    stdio: "ignore",
    windowsHide: true,
    windowsVerbatimArguments: true,
  }).unref();
}
