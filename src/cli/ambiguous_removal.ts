/** What `rocup remove` does when a version, such as `0.1` or `nightly`, matches several installed compilers. */
import type { Context } from "../core/cache/context.ts";
import { activeName, type Compiler, listInstalled } from "../core/compilers/installed.ts";
import { rank } from "../core/releases/identity.ts";
import { parseVersion, type VersionSpec } from "../core/releases/version.ts";
import { commandHint } from "../system/host/command_hint.ts";
import { ask } from "../system/host/streams.ts";
import type { Display } from "./command.ts";

/** Replaces each ambiguous version with the compilers that the user picks. Undefined if the user cancels. */
export async function askWhichToRemove(display: Display, specs: VersionSpec[]): Promise<VersionSpec[] | undefined> {
  const chosen: VersionSpec[] = [];
  for (const spec of specs) {
    const matches = rank(spec, listInstalled(display.context));
    const picked = matches.length > 1
      ? (await pickAmong(display, spec, matches)).map(({ name }) => parseVersion(name))
      : [spec];
    if (picked.length === 0) return undefined;
    chosen.push(...picked);
  }
  return chosen;
}

async function pickAmong({ context, out }: Display, spec: VersionSpec, matches: Compiler[]): Promise<Compiler[]> {
  const active = activeName(context);
  out.printQuestion(`${spec.text} matches ${matches.length} installed compilers:`);
  for (const [index, { name, version }] of matches.entries()) {
    out.printQuestion(`  ${index + 1}) ${version}${name === active ? " (active)" : ""}`);
  }
  while (true) {
    const picked = parseAnswer(await ask("Remove which? Type numbers or `all`, or press Enter to cancel:"), matches);
    if (picked) return picked;
    out.printQuestion(`That is not in the list. Type numbers from 1 to ${matches.length}, separated by spaces.`);
  }
}

/** Accepts list numbers, versions and `all`. Undefined if any part of the answer is none of those. */
function parseAnswer(answer: string, matches: Compiler[]): Compiler[] | undefined {
  if (/^all$/i.test(answer)) return matches;
  if (/^(n|no|none|q)$/i.test(answer)) return [];
  const picked = answer.split(/[\s,]+/).filter(Boolean).map((part) =>
    matches.find(({ name, version }, index) => [String(index + 1), name, version].includes(part))
  );
  return picked.every((compiler) => compiler !== undefined) ? picked : undefined;
}

/** Without a terminal only the newest match is removed, so this names the others. */
export function noteRemainingMatches(context: Context, specs: VersionSpec[]): void {
  const installed = listInstalled(context);
  for (const spec of specs) {
    const versions = rank(spec, installed).map(({ version }) => version);
    if (versions.length === 0) continue;
    context.log.warn(`${spec.text} matched several compilers; still installed: ${versions.join(", ")}`, {
      hints: [commandHint`to remove the rest too: rocup remove ${versions}`],
    });
  }
}
