/** What kind of Roc file a file is. */
import { utf8Text } from "../../system/base/bytes.ts";
import { isUnreadable, isUnusable, unless } from "../../system/base/expected_errors.ts";
import { isSymlink, readSmallText, realPath } from "../../system/host/files/read.ts";
import { readStart } from "../../system/host/files/read_parts.ts";
import { type Header, parseHeader } from "./header.ts";
import { readHeaderAndText, ROC_SHEBANG } from "./read_header.ts";
import { isAppWithNoHeader } from "./syntax.ts";

export interface RocFile {
  header: Header;
  /** It has an `app`, `package` or `platform` header, or has no header and defines `main!`. */
  isRoot: boolean;
}

/** Undefined if there is no such regular file. Throws as `readHeader` does. */
export function readRocFile(file: string): RocFile | undefined {
  const { header, wholeText } = readHeaderAndText(file) ?? {};
  const text = (): string => wholeText ?? unless(isUnusable, () => readSmallText(file))?.text ?? "";
  return header && { header, isRoot: header.kind !== "none" || isAppWithNoHeader(text()) };
}

export function parseRocFile(text: string): RocFile {
  const header = parseHeader(text);
  return { header, isRoot: header.kind !== "none" || isAppWithNoHeader(text) };
}

/** A script needs no `.roc` extension: its first line says what it is. */
export function isRocFile(file: string): boolean {
  if (file.endsWith(".roc")) return true;
  const start = unless(isUnreadable, () => readStart(file, 128));
  return start !== undefined && ROC_SHEBANG.test(utf8Text(start));
}

/** Whether a file is a symlink to something that neither its name nor its contents show to be Roc source. */
export function isLinkToOtherFile(file: string): boolean {
  const target = isSymlink(file) ? realPath(file) : undefined;
  if (target === undefined || isRocFile(target)) return false;
  const source = unless(isUnusable, () => readRocFile(target));
  return !source?.isRoot || source.header.mistake !== undefined;
}
