/** Which release of a platform a new app gets. It is chosen as `rocup add` chooses a package's. */
import type { Context } from "../../core/cache/context.ts";
import type { Compiler } from "../../core/compilers/installed.ts";
import { isAlpha } from "../../core/releases/identity.ts";
import type { CompilerRequest } from "../../core/workspace/compiler_request.ts";
import { RocupError } from "../../system/base/errors.ts";
import { commandHint, pathArgument } from "../../system/host/command_hint.ts";
import { checkPackage, warnUnlessCompiles } from "../dependencies/check_package.ts";
import { chooseCompiling } from "../dependencies/choose_compiling.ts";
import { type Bundle, fetchBundle, fetchBundleAlone, findBundle, parseSource } from "../dependencies/find_bundle.ts";
import { describeUrl } from "../dependencies/moves.ts";

/**
 * @param command The arguments that a hint puts between `rocup` and another platform.
 * @param request What asked for the compiler, unless it is simply the active one.
 */
export async function choosePlatform(
  context: Context,
  compiler: Compiler,
  { wanted, command, request }: { wanted: string; command: string[]; request?: CompilerRequest },
): Promise<Bundle> {
  const generation = isAlpha(compiler.name) ? "old" : "current";
  const { url, older } = await findBundle(context, parseSource(wanted), { generation, command });
  const newest = await (older ? fetchBundleAlone : fetchBundle)(context, url);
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
  function switchTo(pin: string): string {
    if (request?.pin) return commandHint`: rocup pin ${pin} ${pathArgument(context, request.pin.file)} &&`;
    return request ? commandHint`, set ROCUP_VERSION=${pin}, and then:` : commandHint`: rocup use ${pin} &&`;
  }
  const exact = `${wanted}@${describeUrl(context, url.text).version}`;
  const hintsIfNone = (pin: string | undefined): string[] => [
    ...pin ? [`to use that compiler${switchTo(pin)} ${commandHint`rocup ${command} ${wanted}`}`] : [],
    commandHint`to take it anyway: rocup ${command} ${exact}`,
  ];
  return await chooseCompiling(context, { newest, older, getCompiler, hintsIfNone });
}
