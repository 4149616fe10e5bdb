import { listIfReadable } from "../../system/host/files/read.ts";
import type { Context } from "../cache/context.ts";

/** The edits that are under way, or were when their rocup was killed. */
export function journalIds({ layout }: Context): string[] {
  return listIfReadable(layout.edits).flatMap(({ name }) => /^([0-9a-f]{16})\.json$/.exec(name)?.[1] ?? []);
}
