/** The words and JSON that the compiler commands share. */
import type { Context } from "../../core/cache/context.ts";
import { readChoices } from "../../core/compilers/active.ts";
import { activeCompiler, type Compiler } from "../../core/compilers/installed.ts";
import { compareInChannel, compareUrl } from "../../core/releases/identity.ts";
import { withoutSafeSuffix } from "../../core/releases/version.ts";
import type { Installation } from "../../features/install/install.ts";
import { HANDED_OVER, type RocHere, whatRocRuns } from "../../features/run/what_roc_runs.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import { isOnPath } from "../../system/host/search_path.ts";
import type { Display } from "../command.ts";
import type { Output } from "../output.ts";
import { type Span, styled } from "../style.ts";
import { compilerJson } from "./compiler_json.ts";

export function installationJson({ compiler, active, downloaded }: Installation): Record<string, unknown> {
  return { ...compilerJson(compiler, active), downloaded };
}

export function installedLine({ compiler, downloaded }: { compiler: Compiler; downloaded: boolean }): Span[] {
  const version = styled("bold", compiler.version);
  return downloaded ? [styled("green", "Installed "), version] : [version, " is already installed"];
}

export function activeLine(context: Context, compiler: Compiler): Span[] {
  const channel = readChoices(context).current?.channel;
  const instead = whatRunsInstead(whatRocRuns(context), compiler);
  return [
    `${instead ? "The active compiler" : "roc"} is now `,
    styled("bold", compiler.version),
    channel ? `, following ${channel}` : "",
    instead ? `; but ${instead}` : "",
  ];
}

/** Prints the new active compiler and the old one. For two nightlies it also links to the commits between them. */
export function showSwitch(
  { context, out }: Display,
  { compiler, previous }: { compiler: Compiler; previous?: Compiler },
): void {
  out.print(...activeLine(context, compiler));
  if (!previous) return;
  out.print(styled("dim", "  before:  "), previous.version);
  showCommitsBetween(out, previous, compiler);
}

/** Prints the link to Roc's commits between two nightlies. Prints nothing for any other kind of compiler. */
export function showCommitsBetween(out: Output, first: Compiler, second: Compiler): void {
  const [older, newer] = compareInChannel(first, second) <= 0 ? [first, second] : [second, first];
  const isSameCommit = withoutSafeSuffix(older.name) === withoutSafeSuffix(newer.name);
  if (older.kind !== "nightly" || newer.kind !== "nightly" || isSameCommit) return;
  out.print(styled("dim", "  commits: "), compareUrl(older, newer));
}

/** Undefined if `roc` runs this compiler. */
export function whatRunsInstead(here: RocHere, wanted: Compiler): string | undefined {
  const { other, request, problem, compiler } = here;
  if (here.deadLink) return here.deadLink;
  if (here.isOtherCache) return `roc here runs ${other}, which leads to another cache`;
  if (other !== undefined) return `roc here runs ${other}, which is not rocup's`;
  if (here.isHandedOver && compiler?.name !== wanted.name) return `roc here runs ${compiler?.version}, ${HANDED_OVER}`;
  if (problem) return `roc here stops with an error: ${problem.message}`;
  if (compiler?.name === wanted.name) return undefined;
  if (request) return `roc here runs ${compiler?.version ?? request.spec.text}, ${request.reason}`;
  return compiler ? `roc here runs ${compiler.version}` : "no compiler is active";
}

/** `switchWord` is what `rocup use` would take to make this compiler active. */
export function showInstallation(
  { context, out }: Display,
  installation: Installation,
  switchWord: string,
): void {
  out.print(...installedLine(installation));
  if (installation.switched) showSwitch({ context, out }, installation);
  if (installation.active) return;
  const here = whatRocRuns(context);
  if (here.request && !whatRunsInstead(here, installation.compiler)) {
    return out.print(`roc runs it here, ${here.request.reason}`);
  }
  const subject = here.other !== undefined || here.request || here.problem || here.isHandedOver
    ? "The active compiler"
    : "roc";
  out.print(
    `${subject} is still ${activeCompiler(context)?.version}. To switch: `,
    styled("cyan", commandHint`rocup use ${switchWord}`),
  );
}

export function noteIfOffPath(context: Context): void {
  if (isOnPath(context, context.folders.bin)) return;
  context.log.note(
    `note: ${context.folders.bin} is not on this shell's PATH; open a new shell, or see \`rocup doctor\``,
  );
}
