/**
 * Leaves an answer for auto mode's script, with every fact that it rests on. core/launcher/auto_script.ts reads these
 * lines:
 *
 *     the script's stamp
 *     the compiler's name, its tree, its ROCUP_DEPTH, and what must be installed: `any`, `active` or every name
 *     the tree's files, each after `L` for a link, `x` for a program or `f`; then `.`
 *     for each file that could hold a pin: its path, the lines that were read from it, and `.`; then `.`
 *     if a shared pin could decide the launch, the lines that scan_facts.ts describes; then `.`
 *     the name and the text of the note for gc
 */
import type { Context } from "../../core/cache/context.ts";
import { shortName } from "../../core/cache/layout.ts";
import { noteText } from "../../core/cache/notes.ts";
import { RECEIPT_NAME } from "../../core/cache/receipt.ts";
import { expectedFiles } from "../../core/compilers/health.ts";
import { listInstalled } from "../../core/compilers/installed.ts";
import { pinPlaces } from "../../core/headers/find_pin.ts";
import { scriptStamp } from "../../core/launcher/auto_script.ts";
import { rank } from "../../core/releases/identity.ts";
import { requestForFolder } from "../../core/workspace/compilers.ts";
import { hasSubject } from "../../core/workspace/launch_request.ts";
import { latin1Bytes } from "../../system/base/bytes.ts";
import { isUnusable, isUnwritable, unless } from "../../system/base/expected_errors.ts";
import { SILENT_LOG } from "../../system/base/log.ts";
import { writeAtomically } from "../../system/host/files/atomic.ts";
import { exists, isFile } from "../../system/host/files/read.ts";
import { ancestors, isInside, path } from "../../system/host/paths.ts";
import { borrowedHomeOwner } from "../../system/host/sudo.ts";
import { asBytes, type DecidingLines, MAX_ANSWER_BYTES, readDecidingLines } from "./answer_lines.ts";
import type { Decision } from "./run.ts";
import { gitFact, scanFacts } from "./scan_facts.ts";

/**
 * Saves the chosen compiler for auto mode's `roc` script, so that the next launch need not start rocup.
 * Saving is optional: if nothing is saved, the script asks rocup again.
 */
export function rememberAnswer(context: Context, decision: Decision): void {
  // Under sudo these folders would be root's, and the owner of the home could no longer write answers in them.
  if (borrowedHomeOwner(context) !== undefined) return;
  const { start, request } = decision;
  const place = start.file ?? start.folder;
  const version = request && !request.pin ? request.spec.text : "";
  unless(isUnwritable, () => {
    const compiler = compilerFacts(context, decision);
    const pins = pinFacts({ start, request: decision.nearest });
    const scanned = decision.hasScanned ? confirmedScanFacts(context, decision) : repositoryFacts(decision);
    if (!compiler || !pins || !scanned || !exists(place)) return;
    const note = noteText(context);
    const lines = [
      ...[scriptStamp(context), ...compiler].map(asBytes),
      ...pins,
      ...scanned,
      ".",
      shortName(note),
      asBytes(note),
    ];
    const text = `${lines.join("\n")}\n`;
    if (text.length > MAX_ANSWER_BYTES || lines.some((line) => /[\0\n]/.test(line))) return;
    // A header can hold an address with a password.
    writeAtomically(
      path.join(context.layout.launches, place, (start.isNamedFolder ? "@" : "=") + version),
      latin1Bytes(text),
      0o600,
    );
  });
}

/** A pin from above decides only while no repository starts below it, so `git init` has to be noticed. */
function repositoryFacts({ start, request }: Decision): string[] {
  const pinFolder = request?.pin && !hasSubject(start) ? path.dirname(request.pin.file) : start.folder;
  return ancestors(start.folder).filter((each) => isInside(each, pinFolder)).map(gitFact);
}

/** The decision is made again after the facts are read, in case a file changed in between. */
function confirmedScanFacts(context: Context, { start, request }: Decision): string[] | undefined {
  const facts = unless(isUnusable, () => scanFacts(context, start.folder));
  const now = facts && requestForFolder({ ...context, log: SILENT_LOG }, start.folder);
  return now?.spec.text === request?.spec.text ? facts : undefined;
}

function compilerFacts(context: Context, decision: Decision): string[] | undefined {
  const { compiler } = decision;
  const installed = whatMustBeInstalled(context, decision);
  if (installed === undefined) return undefined;
  const files = expectedFiles(context, compiler, "launch")
    .map((file) => (file.link !== undefined ? "L" : file.executable ? "x" : "f") + file.path);
  const depth = compiler.kind === "linked" ? "1" : "0";
  return [compiler.name, path.basename(compiler.folder), depth, installed, ...files, `f${RECEIPT_NAME}`, "."];
}

function whatMustBeInstalled(context: Context, { compiler, request }: Decision): string | undefined {
  if (!request) return "active";
  const { spec } = request;
  // The nightly that a day pin selects can change when the list of releases does, with no change to any file.
  if (spec.kind === "day") return undefined;
  if (["tag", "release", "linked"].includes(spec.kind)) return "any";
  const installed = listInstalled(context);
  if (rank(spec, installed)[0]?.folder !== compiler.folder) return undefined;
  return installed.filter((each) => exists(each.path)).map(({ name }) => `/${name}`).sort().join("");
}

/** Reads the files again, and gives up unless these very bytes lead to the pin that decided. */
function pinFacts({ start, request }: Pick<Decision, "start" | "request">): string[] | undefined {
  const facts = [];
  let isDecided = request !== undefined && !request.pin;
  for (const file of [...start.file ? [start.file] : [], ...pinPlaces(start.folder)].filter(isFile)) {
    const read: DecidingLines | undefined = isDecided ? { lines: [] } : readDecidingLines(file);
    const isPinFile = !isDecided && file === request?.pin?.file;
    if (!read || read.pin !== (isPinFile ? request?.pin?.text : undefined)) return undefined;
    isDecided ||= isPinFile;
    facts.push(asBytes(file), ...read.lines, ".");
  }
  return isDecided || !request ? [...facts, "."] : undefined;
}
