import { bestEffort } from "../../base/errors.ts";
import { type Host, isWindows } from "../host.ts";
import { path } from "../paths.ts";
import { thisProcess } from "../runtime/runtime.ts";
import { isTemporaryName, replaceWith, temporaryPath } from "./atomic.ts";
import { listFolder, lstat } from "./read.ts";
import { remove, rename } from "./write.ts";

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
  if (thisProcess.os !== "win32") return remove(file);
  const { spawn } = process.getBuiltinModule("node:child_process");
  spawn("cmd.exe", ["/d", "/c", 'ping -n 3 127.0.0.1 >NUL & del /f /q "%ROCUP_DELETE%"'], {
    env: { ...process.env, ROCUP_DELETE: file },
    detached: true,
    stdio: "ignore",
    windowsHide: true,
    windowsVerbatimArguments: true,
  }).unref();
}
