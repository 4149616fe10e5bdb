import { explain } from "../base/errors.ts";
import type { Context } from "../cache/context.ts";
import { readChoices } from "../compilers/active.ts";
import { checkPresent, type Compiler, findInstalled, requireActive } from "../compilers/installed.ts";
import { inspectRocEntry, isAnothers, rocEntryPath } from "../launcher/bin_folder.ts";
import { matches } from "../releases/identity.ts";
import { findWish, notInstalled } from "./choose_compiler.ts";

export interface Current {
  compiler: Compiler;
  reason: string;
}

/** What plain `roc` runs in the current folder: the project's compiler in auto mode, and otherwise the active one. */
export function currentCompiler(context: Context): Current {
  const entry = inspectRocEntry(context);
  if (isAnothers(entry)) {
    context.log.warn(`${rocEntryPath(context)} does not run this cache's compilers`, { hints: ["rocup doctor"] });
  }
  const wish = entry === "auto" ? findWish(context, { folder: context.cwd }) : undefined;
  if (wish) {
    const compiler = findInstalled(context, wish.spec);
    if (!compiler) throw notInstalled(wish);
    return { compiler, reason: wish.reason };
  }
  const channel = readChoices(context).current?.channel;
  return {
    compiler: checkPresent(requireActive(context)),
    reason: `the active compiler${channel ? `, following ${channel}` : ""}`,
  };
}

/** Says so when `rocup run` would choose another compiler here than plain `roc` does. */
export function noteOtherWish(context: Context, compiler: Compiler): void {
  try {
    const wish = findWish(context, { folder: context.cwd });
    if (!wish || matches(wish.spec, compiler)) return;
    context.log.note(
      `note: ${wish.spec.text} is ${wish.reason}; \`rocup run\` uses it, and after \`rocup auto on\` so does roc`,
    );
  } catch (error) {
    const problem = explain(error);
    context.log.warn(problem.message, problem);
  }
}
