import type { Context } from "../../cache/context.ts";
import { listIfReadable } from "../../host/files/read.ts";
import { path } from "../../host/paths.ts";

export function journalFolder({ layout }: Context): string {
  return path.join(layout.state, "edits");
}

export function journalIds(context: Context): string[] {
  const children = listIfReadable(journalFolder(context));
  return children.flatMap(({ name }) => /^([0-9a-f]{16})\.json$/.exec(name)?.[1] ?? []);
}
