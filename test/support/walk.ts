import fs from "node:fs";
import path from "node:path";

/** The files and links under a folder, sorted. */
export function walk(folder: string, below = ""): string[] {
  if (!fs.existsSync(path.join(folder, below))) return [];
  return fs.readdirSync(path.join(folder, below), { withFileTypes: true }).flatMap((child) => {
    const name = path.posix.join(below, child.name);
    return child.isDirectory() ? walk(folder, name) : [name];
  }).sort();
}
