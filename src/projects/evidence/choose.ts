/** Choosing a compiler for a project that has no pin. Nothing here changes what `roc` runs. */
import { count } from "../../base/units.ts";
import type { Context } from "../../cache/context.ts";
import { activeCompiler, findInstalled } from "../../compilers/installed.ts";
import type { Pin } from "../../headers/find_pin.ts";
import { rank } from "../../releases/identity.ts";
import { channelSpec, parseVersion, tryParseVersion } from "../../releases/version.ts";
import { type CompilerRequest, pinRequest } from "../choose_compiler.ts";
import { commonestPin, pinnedName } from "../pins.ts";
import type { Project } from "../project.ts";
import { type Clue, gatherClues, type Generation, generationOf, packageGeneration } from "./clues.ts";
import type { Candidates } from "./follow_clue.ts";
import { recallChoice, type RememberedChoice } from "./remembered.ts";

export interface EvidenceChoice extends CompilerRequest {
  /** Nothing in the project decided it. */
  isDefault?: boolean;
  /** To be remembered with the choice. */
  clues: RememberedChoice["clues"];
}

const LAST_ALPHA = "alpha4";

const GENERATION_WORDS: Record<Generation, string> = {
  old: "its packages are for the old compiler",
  current: "its packages are for the current compiler",
};

export async function chooseFromEvidence(context: Context, project: Project, pins: Pin[]): Promise<EvidenceChoice> {
  const pin = commonestPin(pins);
  if (pin) {
    const others = pins.filter((each) => each !== pin && pinnedName(each) === pinnedName(pin)).length;
    const more = others > 0 ? ` and ${count(others, "other file")}` : "";
    // The pin is left out, since it belongs to another file and `roc` in this folder does not go by it.
    const { spec, reason } = pinRequest(pin);
    return { spec, reason: reason + more, clues: {} };
  }

  const generation = packageGeneration(project);
  // Loaded on demand, since it brings the network's code, and a clue that has been followed before needs none.
  let loaded: Candidates | undefined;
  async function candidates(): Promise<Candidates> {
    loaded ??= (await import("./follow_clue.ts")).publishedCandidates(context);
    return loaded;
  }
  const known = recallChoice(context, project.folder)?.clues ?? {};
  const clues: RememberedChoice["clues"] = {};
  async function follow(clue: Clue): Promise<string | undefined> {
    // A mirror has only some of the compilers, so what a day means there is remembered for that mirror alone.
    const { mirror } = context.settings.values;
    const [anywhere, here] = [JSON.stringify(clue), JSON.stringify({ ...clue, mirror: mirror ?? undefined })];
    const key = [anywhere, here].find((each) => each in known);
    if (key !== undefined) {
      clues[key] = known[key] ?? "";
      return known[key];
    }
    const lead = await (await import("./follow_clue.ts")).followClue(clue, await candidates());
    if (lead?.isFinal) clues[lead.isNamed ? anywhere : here] = lead.version;
    return lead?.version;
  }
  for await (const clue of gatherClues(context, project)) {
    const version = await follow(clue);
    if (version === undefined && clue.version !== undefined) {
      context.log.note(`Passing over ${clue.source}: ${clue.version} ${whereNotFound(context)}`);
    }
    const spec = tryParseVersion(version ?? "");
    if (!spec) continue;
    if (!generation || generation === generationOf(spec)) {
      return { spec, reason: `chosen from ${clue.source}`, clues };
    }
    context.log.note(`Passing over ${clue.source}: it leads to ${spec.text}, but ${GENERATION_WORDS[generation]}`);
  }
  return { ...await chooseByGeneration(context, generation, candidates), clues };
}

function whereNotFound({ settings: { values } }: Context): string {
  if (values.mirror !== null) return "is not in the mirror";
  return values.offline ? "is not installed, and rocup is offline" : "is not published for this machine";
}

async function chooseByGeneration(
  context: Context,
  generation: Generation | undefined,
  candidates: () => Promise<Candidates>,
): Promise<CompilerRequest & { isDefault?: boolean }> {
  const isDefault = generation !== "old";
  const why = generation === "old" ? `as ${GENERATION_WORDS.old}` : "as the project names no compiler";
  const active = activeCompiler(context);
  if (active && (!generation || generation === generationOf(active))) {
    return { spec: parseVersion(active.version), reason: `the active compiler, ${why}`, isDefault };
  }
  if (generation === "old") return { spec: parseVersion(LAST_ALPHA), reason: `the last alpha, ${why}` };
  const stable = channelSpec("stable");
  const hasStable = findInstalled(context, stable) !== undefined ||
    rank(stable, await (await candidates()).releases()).length > 0;
  const spec = hasStable ? stable : channelSpec("nightly");
  return { spec, reason: `${hasStable ? "the stable release" : "the newest nightly"}, ${why}`, isDefault };
}
