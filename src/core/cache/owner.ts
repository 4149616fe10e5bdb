/** A tag in a file's name that says which process owns the file, so that gc can tell when that process has ended. */
import { isUnreadable, unless } from "../../system/base/expected_errors.ts";
import { DAY, seconds } from "../../system/base/units.ts";
import { randomId } from "../../system/host/files/atomic.ts";
import { lstat } from "../../system/host/files/read.ts";
import { ownIdentity, startOf } from "../../system/host/process_identity.ts";
import type { Context } from "./context.ts";
import { shortName } from "./layout.ts";

/** The process's namespace, id and start time, and then a random part. */
const OWNER_TAG = /^([0-9a-f]{16})-(\d+)-([0-9a-f]{16})-[0-9a-f]{16}$/;

/** Returns a tag for this process that is different at each call. */
export function newOwnerTag(): string {
  const { id, namespace, started } = ownIdentity();
  return [shortName(namespace), id, shortName(started), randomId()].join("-");
}

export function isOwnerTag(text: string): boolean {
  return OWNER_TAG.test(text);
}

/** A process in another container or on another machine cannot be checked, so it owns its file for a day. */
export function hasOwnerEnded(context: Context, { tag, file }: { tag: string; file: string }): boolean {
  const [, namespace, id, hashedStart] = OWNER_TAG.exec(tag) ?? [];
  if (namespace !== shortName(ownIdentity().namespace)) {
    return context.now() - seconds(unless(isUnreadable, () => lstat(file))?.mtimeMs ?? 0) > DAY;
  }
  const start = startOf(Number(id));
  // Without a start time, a later process with the same id counts as the owner. That only delays a deletion.
  return start === undefined || (start !== "" && shortName(start) !== hashedStart);
}
