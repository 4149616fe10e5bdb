/** Which release of a platform a new app gets. It is chosen as `rocup add` chooses a package's. */
import type { Context } from "../../core/cache/context.ts";
import type { Compiler } from "../../core/compilers/installed.ts";
import { isAlpha } from "../../core/releases/identity.ts";
import { RocupError } from "../../system/base/errors.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import { checkPackage, warnUnlessCompiles } from "../dependencies/check_package.ts";
import { chooseCompiling } from "../dependencies/choose_compiling.ts";
import { type Bundle, fetchBundle, findBundle, parseSource } from "../dependencies/find_bundle.ts";
import { describeUrl } from "../dependencies/moves.ts";

/** `command` holds the arguments that a hint puts between `rocup` and another platform. */
export async function choosePlatform(
  context: Context,
  compiler: Compiler,
  { wanted, command }: { wanted: string; command: string[] },
): Promise<Bundle> {
  const generation = isAlpha(compiler.name) ? "old" : "current";
  const { url, older } = await findBundle(context, parseSource(wanted), { generation, command });
  const newest = await fetchBundle(context, url);
  if (!newest.isPlatform) {
    throw new RocupError(`${wanted} is a package, and not a platform`, {
      hints: [commandHint`make the project first, and then in it: rocup add ${wanted}`],
    });
  }
  const getCompiler = (): Promise<Compiler> => Promise.resolve(compiler);
  if (!older) {
    warnUnlessCompiles(context, wanted, await checkPackage(context, newest.main, getCompiler));
    return newest;
  }
  const exact = `${wanted}@${describeUrl(context, url.text).version}`;
  const hintsIfNone = (pin: string | undefined): string[] => [
    ...pin ? [commandHint`to switch to that compiler: rocup use ${pin} && rocup ${command} ${wanted}`] : [],
    commandHint`to take it anyway: rocup ${command} ${exact}`,
  ];
  return await chooseCompiling(context, { newest, older, getCompiler, hintsIfNone });
}
