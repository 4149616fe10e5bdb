import { failedTo, RocupError } from "../base/errors.ts";
import type { Context } from "../cache/context.ts";
import { rememberProject } from "../cache/known_projects.ts";
import { whileAdding } from "../cache/locks.ts";
import { saveUsage } from "../cache/notes.ts";
import { checkPresent, type Compiler, compilerKey, findInstalled, requireActive } from "../compilers/installed.ts";
import { mendActiveLink } from "../compilers/repair_links.ts";
import { nearestMain, type Start, startFrom } from "../headers/find_pin.ts";
import { replaceProcess } from "../host/launch.ts";
import { variable } from "../host/variables.ts";
import { blameWish, findWish, notInstalled, type Wish } from "./choose_compiler.ts";

/** Roc programs do run `roc` in their turn, but not this deep. */
const DEEPEST_LAUNCH = 16;

/** Becomes the project's compiler. A first argument of `+VERSION` overrides the project; the rest pass untouched. */
export async function runProjectCompiler(context: Context, words: string[]): Promise<never> {
  const override = words[0]?.startsWith("+") ? words[0].slice(1) : undefined;
  const args = override === undefined ? words : words.slice(1);
  const start = startFrom(context.cwd, args);
  const wish = findWish(context, start, override);
  if (!wish) await mendActiveLink(context);
  const compiler = wish
    ? findInstalled(context, wish.spec) ?? await installWish(context, wish, start)
    : requireActive(context);
  remember(context, { start, wish }, compiler);
  return launch(context, compiler, args);
}

export async function launch(context: Context, compiler: Compiler, args: string[]): Promise<never> {
  const depth = Number(variable(context.env, "ROCUP_DEPTH")) || 0;
  if (depth >= DEEPEST_LAUNCH) {
    throw new RocupError(`cannot run ${compiler.name}: it keeps leading back to rocup`, {
      hints: [`link a real compiler in its place, or remove it: rocup remove ${compiler.name}`],
    });
  }
  context.usage.entries.add(compilerKey(compiler));
  saveUsage(context);
  try {
    return await replaceProcess([checkPresent(compiler).path, ...args], { ROCUP_DEPTH: String(depth + 1) });
  } catch (error) {
    throw failedTo(`run ${compiler.name}`, error);
  }
}

function remember(context: Context, { start, wish }: { start: Start; wish?: Wish }, compiler: Compiler): void {
  for (const file of [start.file, nearestMain(start.folder), wish?.pin?.file]) {
    rememberProject(context, file, wish?.pin ? [compilerKey(compiler)] : []);
  }
}

async function installWish(context: Context, wish: Wish, start: Start): Promise<Compiler> {
  const { offline, mirror, "auto-install": autoInstall } = context.settings.values;
  if (wish.spec.kind === "linked") throw notInstalled(wish);
  if (!autoInstall) throw notInstalled(wish, ", and auto-install is off");
  if (offline && mirror === null) throw notInstalled(wish, ", and rocup is offline");
  const { obtainCompiler } = await import("../compilers/install.ts");
  const { activateIfDue } = await import("../compilers/active.ts");
  try {
    return await whileAdding(context, async () => {
      const { compiler } = await obtainCompiler(context, wish.spec);
      await activateIfDue(context, compiler);
      // Known before the lock is let go, or a waiting gc could take the compiler away again.
      remember(context, { start, wish }, compiler);
      return compiler;
    });
  } catch (error) {
    const problem = blameWish(wish, error);
    problem.hints.push(`once that is mended: rocup install ${wish.spec.text}`);
    throw problem;
  }
}
