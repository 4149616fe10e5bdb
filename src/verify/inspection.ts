import type { TreeFile } from "../archive/unpack.ts";
import type { EntryKind } from "../cache/layout.ts";
import { RECEIPT_NAME } from "../cache/receipt.ts";
import { lstat } from "../host/files/read.ts";
import { path } from "../host/paths.ts";

export interface Damage {
  kind: EntryKind;
  name: string;
  label: string;
  path: string;
  /** One line for each file that differs. */
  problems: string[];
  repaired: boolean;
}

/** What is wrong with an entry, if anything, and the way to repair it. */
export type Inspection = Omit<Damage, "repaired"> & { repair(): Promise<unknown> };

/** Says how a file differs from its record, if it does. */
export type FileCheck = (folder: string, file: TreeFile) => string | undefined;

export function problemsIn(folder: string, files: TreeFile[], check: FileCheck): string[] {
  if (!lstat(folder)) return [`${folder} is missing`];
  return files.flatMap((file) => {
    const damage = check(folder, file);
    return damage ? [`${path.join(folder, file.path)} ${damage}`] : [];
  });
}

export function unreadableReceipt(folder: string): string {
  return `${path.join(folder, RECEIPT_NAME)} cannot be read`;
}
