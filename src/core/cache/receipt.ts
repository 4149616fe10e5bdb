/**
 * A receipt lists an entry's files, and is written before the entry is renamed into place. It is how rocup knows
 * its own entries, and what `cache verify` checks. CRC-32 finds accidents, which is all a receipt can do: whoever
 * could forge a file could forge the receipt beside it.
 */
import type { TreeFile } from "../../system/archive/unpack.ts";
import { isRecord } from "../../system/base/json.ts";
import { writeAtomically } from "../../system/host/files/atomic.ts";
import { readJson } from "../../system/host/files/read.ts";
import { remove, writeFile } from "../../system/host/files/write.ts";
import { path } from "../../system/host/paths.ts";

export const RECEIPT_NAME = ".rocup-receipt.json";
const FORMAT = 1;

export interface Receipt {
  files: TreeFile[];
}

export function writeReceipt<Contents extends Receipt>(folder: string, receipt: Contents): void {
  const file = path.join(folder, RECEIPT_NAME);
  // An archive may have brought something of this name, even a link.
  remove(file);
  writeFile(file, JSON.stringify({ format: FORMAT, ...receipt }));
}

/** Changes some fields of a receipt that other processes may be reading. Fields from a later rocup are kept. */
export function updateReceipt(folder: string, fields: Record<string, unknown>): void {
  const file = path.join(folder, RECEIPT_NAME);
  const receipt = readJson(file);
  if (isRecord(receipt)) writeAtomically(file, JSON.stringify({ ...receipt, ...fields }));
}

/** The receipt in `folder`, if it has these text fields. Later formats only add fields, so any format is read. */
export function readReceipt<Contents extends Receipt>(
  folder: string,
  textFields: (keyof Contents & string)[],
): Contents | undefined {
  const receipt = readJson(path.join(folder, RECEIPT_NAME));
  const whole = isRecord(receipt) && textFields.every((field) => typeof receipt[field] === "string") &&
    Array.isArray(receipt.files) && receipt.files.every(isTreeFile);
  return whole ? receipt as unknown as Contents : undefined;
}

function isTreeFile(file: unknown): boolean {
  return isRecord(file) && typeof file.path === "string" && typeof file.size === "number" &&
    !/(^|[/\\])\.\.([/\\]|$)/.test(file.path);
}

export function unreadableReceipt(folder: string): string {
  return `${path.join(folder, RECEIPT_NAME)} cannot be read: it is missing or garbled`;
}
