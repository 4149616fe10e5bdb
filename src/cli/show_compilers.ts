/** The words and JSON that the compiler commands share. */
import type { Context } from "../cache/context.ts";
import { readChoices } from "../compilers/active.ts";
import type { Installation } from "../compilers/install.ts";
import { activeCompiler, type Compiler } from "../compilers/installed.ts";
import { isOnPath } from "../host/search_path.ts";
import { inspectRocEntry, isNotOurs } from "../launcher/bin_folder.ts";
import type { Output } from "./output.ts";
import { type Span, styled } from "./style.ts";

export function compilerJson({ name, version, kind, path }: Compiler, active: boolean): Record<string, unknown> {
  return { name, version, kind, active, path };
}

export function installationJson({ compiler, active, downloaded }: Installation): Record<string, unknown> {
  return { ...compilerJson(compiler, active), downloaded };
}

export function installedLine({ compiler, downloaded }: { compiler: Compiler; downloaded: boolean }): Span[] {
  const version = styled("bold", compiler.version);
  return downloaded ? [styled("green", "Installed "), version] : [version, " is already installed"];
}

export function activeLine(context: Context, compiler: Compiler): Span[] {
  const channel = readChoices(context).current?.channel;
  const subject = isNotOurs(inspectRocEntry(context)) ? "The active compiler" : "roc";
  return [`${subject} is now `, styled("bold", compiler.version), channel ? `, following ${channel}` : ""];
}

/** `switchWord` is what `rocup use` would take to make this compiler active. */
export function showInstallation(
  { context, out }: { context: Context; out: Output },
  installation: Installation,
  switchWord: string,
): void {
  out.print(...installedLine(installation));
  if (installation.switched) out.print(...activeLine(context, installation.compiler));
  if (installation.active) return;
  out.print(`roc is still ${activeCompiler(context)?.version}. To switch: `, styled("cyan", `rocup use ${switchWord}`));
}

export function noteIfOffPath(context: Context): void {
  if (isOnPath(context, context.folders.bin)) return;
  context.log.note(
    `note: ${context.folders.bin} is not on this shell's PATH; open a new shell, or see \`rocup doctor\``,
  );
}
