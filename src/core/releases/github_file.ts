import { latin1Bytes } from "../../system/base/bytes.ts";
import { isRecord } from "../../system/base/json.ts";
import { decodeText } from "../../system/base/text.ts";

/** The text of a repository's file, which GitHub's API returns in base64. Undefined for any other answer. */
export function fileText(json: unknown): string | undefined {
  if (!isRecord(json) || typeof json.content !== "string") return undefined;
  const base64 = json.content.replace(/\s/g, "");
  const isValid = base64.length % 4 === 0 && /^[A-Za-z\d+/]*={0,2}$/.test(base64);
  return isValid ? decodeText(latin1Bytes(atob(base64))).text : undefined;
}
