/**
 * Temporary folders for long-running work that holds no lock. gc deletes one once the process that made it has ended.
 */
import { diskAllows } from "../../system/base/expected_errors.ts";
import { realPath } from "../../system/host/files/read.ts";
import { makeFolder, makePrivateFolder, removeIfAllowed } from "../../system/host/files/write.ts";
import { temporaryFolder } from "../../system/host/folders.ts";
import { path } from "../../system/host/paths.ts";
import type { Context } from "./context.ts";
import { newOwnerTag } from "./owner.ts";

/**
 * Lends `work` the real path of an empty folder that only this user can open, and deletes the folder afterwards.
 * The folder is in the cache. If the cache cannot be written, it is in the system's temporary folder.
 */
export async function withScratchFolder<T>(context: Context, work: (folder: string) => T | Promise<T>): Promise<T> {
  const tag = newOwnerTag();
  const inCache = path.join(context.layout.scratch, tag);
  const isCacheWritable = diskAllows(() => {
    makeFolder(context.layout.scratch);
    makePrivateFolder(inCache);
  });
  const folder = isCacheWritable ? inCache : path.join(temporaryFolder(context), `rocup-${tag}`);
  if (!isCacheWritable) makePrivateFolder(folder);
  try {
    return await work(realPath(folder) ?? folder);
  } finally {
    removeIfAllowed(folder);
  }
}
