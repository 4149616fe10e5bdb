import type { Context } from "../../core/cache/context.ts";
import { type Depth, findProblems } from "../../core/compilers/health.ts";
import { deriveLinks } from "../../core/compilers/links.ts";
import { repairCompiler } from "../../core/compilers/repair.ts";
import { type LinkState, surveyStore } from "../../core/compilers/survey.ts";
import { inspectRocEntry } from "../../core/launcher/bin_folder.ts";
import { path } from "../../system/host/paths.ts";
import type { Inspection } from "./inspection.ts";

export async function inspectCompilers(context: Context, depth: Depth): Promise<Inspection[]> {
  const { compilers, active } = surveyStore(context);
  // A first install that was killed has not made `compiler/roc` yet, nor anything that leads to it.
  const neverMade = active?.link === "lost" && compilers.every(({ link }) => link === "sound") &&
    inspectRocEntry(context) === "missing";
  const activeProblems = neverMade ? [] : linkProblems(context.layout.activeLink, active?.link ?? "sound");
  const inspections: Inspection[] = [];
  for (const stored of compilers) {
    const { name, tree, receipt } = stored;
    const link = path.join(context.layout.compilers, name);
    const problems = [
      ...name === active?.name ? activeProblems : [],
      ...linkProblems(link, stored.link),
      ...await findProblems(context, stored, depth),
    ];
    // A linked build is its owner's to change, so there is nothing to count unless a link to it is broken.
    if (receipt?.linkedTo && problems.length === 0) continue;
    const repair = async (): Promise<void> => {
      await deriveLinks(context, { wanted: (each) => each.name === name });
      await repairCompiler(context, stored, { depth });
    };
    const label = receipt?.version ?? name;
    // A compiler is repaired by downloading it into a new folder, so a symlink in the old folder stops nothing.
    inspections.push({ kind: "compiler", name, label, path: tree ?? link, problems, symlinks: [], repair });
  }
  return inspections;
}

function linkProblems(link: string, state: LinkState): string[] {
  return {
    sound: [],
    lost: [`${link} is missing`],
    flattened: [`${link} is no longer the link that rocup made`],
  }[state];
}
