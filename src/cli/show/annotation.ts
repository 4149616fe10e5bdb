/** Marks a failure of `check` or `test` in the interface of GitHub Actions. */
import type { Context } from "../../core/cache/context.ts";
import type { RootResult } from "../../core/trials/run_root.ts";
import { splitLines } from "../../system/base/text.ts";
import { isFile, realPath } from "../../system/host/files/read.ts";
import { repositoryTop } from "../../system/host/files/repository.ts";
import { path, shortPath } from "../../system/host/paths.ts";
import { variable } from "../../system/host/variables.ts";

/** GitHub shows this much of an annotation's message. */
const MAX_ANNOTATION_LENGTH = 4000;

/** The line with which GitHub Actions marks a failure in a file: at its first error, if the compiler says where. */
export function annotation(context: Context, command: string, { file: root, output, status }: RootResult): string {
  const { named, line, column } = firstLocation(output, status === "failed" ? "✗" : "●") ?? {};
  const file = named === undefined
    ? undefined
    : [context.cwd, path.dirname(root)].map((folder) => path.resolve(folder, named)).find(isFile);
  const workspace = variable(context.env, "GITHUB_WORKSPACE") ?? repositoryTop(context.cwd) ?? context.cwd;
  const inWorkspace = (each: string): string =>
    shortPath({ cwd: realPath(workspace) ?? workspace }, each).replaceAll(path.sep, "/");
  const isTheirs = file !== undefined && !path.isAbsolute(inWorkspace(file));
  const properties = {
    file: inWorkspace(isTheirs ? file : root),
    ...isTheirs && { line, col: column },
    title: `roc ${command} ${inWorkspace(root)}`,
  };
  const escape = (text: string, unsafe: RegExp): string => text.replace(unsafe, encodeURIComponent);
  const list = Object.entries(properties).map(([key, value = ""]) => `${key}=${escape(value, /[%\r\n:,]/g)}`);
  return `::error ${list.join(",")}::${
    escape(output.trim().slice(0, MAX_ANNOTATION_LENGTH).replaceAll("\t", "    "), /[%\r\n]/g)
  }`;
}

/**
 * Finds the first heading of the form `── ✗ title ──── FILE:LINE:COLUMN`. The output can quote a source line of any
 * length, so this avoids a single pattern for the whole heading, which would take quadratic time.
 */
function firstLocation(output: string, mark: string): Record<"named" | "line" | "column", string> | undefined {
  const start = `── ${mark} `;
  for (const { text } of splitLines(output)) {
    const position = text.startsWith(start) ? /:(\d+):(\d+)$/.exec(text) : null;
    const ruleEnd = position ? text.lastIndexOf("─ ", position.index) : -1;
    if (!position || ruleEnd < start.length) continue;
    const [, line = "", column = ""] = position;
    return { named: text.slice(ruleEnd + 2, position.index), line, column };
  }
  return undefined;
}
