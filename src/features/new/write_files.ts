/** Putting a new project's files in place: all of them or none, and over nothing. */
import { RocupError } from "../../system/base/errors.ts";
import { lstat } from "../../system/host/files/read.ts";
import { makeFolder, openWriter, removeIfAllowed, removeIfEmpty } from "../../system/host/files/write.ts";
import { ancestors, path } from "../../system/host/paths.ts";
import type { Files } from "./templates.ts";

export function refuseToOverwrite(folder: string, names: string[]): void {
  const taken = names.map((name) => path.join(folder, name)).find((file) => lstat(file));
  if (taken === undefined) return;
  throw new RocupError(`${taken} exists already, and nothing is overwritten`, {
    hints: ["to get what an existing project needs: rocup sync", "to start another: rocup new FOLDER"],
  });
}

export function writeFiles(folder: string, files: Files): string[] {
  const [written, madeFolders]: [string[], string[]] = [[], []];
  try {
    for (const [name, text] of Object.entries(files)) {
      const file = path.join(folder, name);
      madeFolders.unshift(...ancestors(path.dirname(file)).filter((each) => !lstat(each)));
      makeFolder(path.dirname(file));
      // Opening fails if the file has appeared meanwhile, and it is then not ours to delete.
      const writer = openWriter(file);
      written.push(file);
      try {
        writer.write(text);
      } finally {
        writer.close();
      }
    }
    return written;
  } catch (error) {
    for (const file of written) removeIfAllowed(file);
    for (const made of madeFolders) removeIfEmpty(made);
    throw error;
  }
}
