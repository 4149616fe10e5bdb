/** Choosing a compiler for a project that has no pin. Nothing here changes what `roc` runs. */
import type { Context } from "../../cache/context.ts";
import { activeCompiler, findInstalled } from "../../compilers/installed.ts";
import { rank } from "../../releases/identity.ts";
import { ALPHA1_SYNTAX_SINCE, NIGHTLIES_SINCE, RELEASES_SINCE } from "../../releases/roc_history.ts";
import { channelSpec, parseVersion, tryParseVersion, type VersionSpec } from "../../releases/version.ts";
import type { CompilerRequest, Detection } from "../compiler_request.ts";
import { namesSame, pinnedName } from "../pins.ts";
import type { Workspace } from "../workspace.ts";
import type { Candidates } from "./follow_hint.ts";
import { generationOf, type ProjectSyntax, projectSyntax } from "./generation.ts";
import { type CompilerHint, gatherHints } from "./hints.ts";
import { recallChoice, type RememberedChoice } from "./remembered.ts";

/** A compiler that a hint leads to. */
interface Guess extends Pick<CompilerRequest, "spec" | "reason">, Omit<Detection, "hints"> {}

const FIRST_CHECKED_ALPHA = "alpha3";
const LAST_ALPHA = "alpha4";

export async function detectCompiler(context: Context, workspace: Workspace): Promise<CompilerRequest> {
  const syntax = projectSyntax(workspace);
  const { follow, candidates, hints } = hintFollower(context, workspace);
  let guess: Guess | undefined;
  let day: string | undefined;
  const seen = new Set<string | undefined>();
  for await (const hint of gatherHints(context, workspace)) {
    // A lock file from before any release says nothing of code that was changed after.
    if (hint.version === undefined && day !== undefined && day < RELEASES_SINCE && (hint.day ?? "") >= RELEASES_SINCE) {
      guess = undefined;
    }
    day = hint.day ?? day;
    // After a guess, only a name can do better. A date cannot tell which alpha came after the last.
    const isAfterAlphas = syntax.generation === "old" && (hint.day ?? "") >= NIGHTLIES_SINCE;
    // A flake.nix repeats what its lock file says, without the date.
    const name = tryParseVersion(hint.version ?? "") && pinnedName({ text: hint.version ?? "" });
    if (name === undefined ? guess || isAfterAlphas : seen.has(name)) continue;
    seen.add(name);
    const request = await follow(hint, syntax);
    if (request?.certainty === "named") return asRequest(request, hints);
    guess ??= request;
  }
  const choice = guess ?? await chooseByGeneration(context, syntax, candidates);
  const isTooOld = syntax.generation !== "current" &&
    (syntax.isBefore2025 || (day !== undefined && day < RELEASES_SINCE));
  const mayFitAlpha1 = day === undefined
    ? !workspace.roots.some(({ header }) => header.oldForm)
    : day >= ALPHA1_SYNTAX_SINCE;
  return asRequest(isTooOld ? { ...choice, certainty: "unlikely", mayFitAlpha1 } : choice, hints);
}

function asRequest({ spec, reason, ...detection }: Guess, hints: Detection["hints"]): CompilerRequest {
  return { spec, reason, source: "detection", detection: { ...detection, hints } };
}

interface HintFollower {
  /** Undefined if the hint leads nowhere, or to the other generation. */
  follow(hint: CompilerHint, syntax: ProjectSyntax): Promise<Guess | undefined>;
  candidates(): Promise<Candidates>;
  hints: RememberedChoice["hints"];
}

function hintFollower(context: Context, workspace: Workspace): HintFollower {
  const known = recallChoice(context, workspace.folder)?.hints ?? {};
  const hints: RememberedChoice["hints"] = {};
  // Loaded on demand, since it brings the network's code, and a hint that has been followed before needs none.
  let loaded: Candidates | undefined;
  async function candidates(): Promise<Candidates> {
    loaded ??= (await import("./follow_hint.ts")).publishedCandidates(context);
    return loaded;
  }
  async function versionOf(hint: CompilerHint): Promise<string | undefined> {
    // A mirror has only some of the compilers, so what a day means there is remembered for that mirror alone.
    const { mirror } = context.settings.values;
    const [anywhere, here] = [JSON.stringify(hint), JSON.stringify({ ...hint, mirror: mirror ?? undefined })];
    // rocup 0.1.0 stored its hints with no time.
    const key = [anywhere, here, JSON.stringify({ ...hint, time: undefined })].find((each) => each in known);
    if (key !== undefined) {
      hints[key] = known[key] ?? "";
      return known[key];
    }
    const lead = await (await import("./follow_hint.ts")).followHint(hint, await candidates());
    if (lead?.isFinal) hints[lead.isNamed ? anywhere : here] = lead.version;
    return lead?.version;
  }
  async function follow(hint: CompilerHint, syntax: ProjectSyntax): Promise<Guess | undefined> {
    const spec = tryParseVersion(await versionOf(hint) ?? "");
    const named = tryParseVersion(hint.version ?? "");
    if (!spec && named) {
      context.log.note(`Passing over ${hint.source}: ${hint.version} ${await (await candidates()).whyNotFound(named)}`);
    }
    if (!spec) return undefined;
    if (!syntax.generation || syntax.generation === generationOf(spec)) {
      return {
        spec,
        reason: `chosen from ${hint.source}`,
        certainty: named && namesSame(named, spec) ? "named" : "guessed",
      };
    }
    context.log.note(`Passing over ${hint.source}: it leads to ${spec.text}, but ${describeSyntax(syntax)}`);
    return undefined;
  }
  return { follow, candidates, hints };
}

function describeSyntax({ basis, generation }: ProjectSyntax): string {
  return `${basis} are for the ${generation} compiler`;
}

/** The active compiler depends on what this machine did before, so it comes after all that the project itself says. */
async function chooseByGeneration(
  context: Context,
  syntax: ProjectSyntax,
  candidates: () => Promise<Candidates>,
): Promise<Guess> {
  const { generation, isBefore2025 } = syntax;
  if (generation === "old") {
    const [name, what] = isBefore2025
      ? [FIRST_CHECKED_ALPHA, "the first alpha that has a checksum"]
      : [LAST_ALPHA, "the last alpha"];
    return { spec: parseVersion(name), reason: `${what}, as ${describeSyntax(syntax)}`, certainty: "guessed" };
  }
  const byDefault = (spec: VersionSpec, what: string): Guess => ({
    spec,
    reason: `${what}, as the project names no compiler`,
    certainty: "guessed",
    isDefault: true,
  });
  const active = activeCompiler(context);
  if (active && (!generation || generation === generationOf(active))) {
    return byDefault(parseVersion(active.version), "the active compiler");
  }
  const stable = channelSpec("stable");
  const hasStable = findInstalled(context, stable) !== undefined ||
    rank(stable, await (await candidates()).releases()).length > 0;
  return hasStable ? byDefault(stable, "the stable release") : byDefault(channelSpec("nightly"), "the newest nightly");
}
