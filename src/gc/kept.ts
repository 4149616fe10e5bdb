/** What gc must keep, and why. */
import { errorMessage } from "../base/errors.ts";
import type { Context } from "../cache/context.ts";
import { followMovedHome } from "../cache/known_projects.ts";
import type { EntryKey } from "../cache/layout.ts";
import type { Records } from "../cache/tracker.ts";
import { activeName, type Compiler, compilerKey } from "../compilers/installed.ts";
import { findPin, readPin, startAt } from "../headers/find_pin.ts";
import { VERSION_FILE } from "../headers/version_file.ts";
import { stat } from "../host/files/read.ts";
import { path } from "../host/paths.ts";
import { cachedSource, type Edge, readEdges, type Source, sourceId } from "../packages/dependencies.ts";
import { packageKey } from "../packages/places.ts";
import { standingChoices } from "../projects/evidence/remembered.ts";
import { rank } from "../releases/identity.ts";
import { tryParseVersion } from "../releases/version.ts";

/** Each kept entry, and the reason to show for it. */
export type Kept = Map<EntryKey, string>;

/** The compilers that could not simply be downloaded again when wanted. */
export function alwaysKept(context: Context, compilers: Compiler[]): Kept {
  const kept: Kept = new Map();
  for (const compiler of compilers) {
    if (compiler.kind === "linked") {
      kept.set(compilerKey(compiler), compiler.linkedTo ? "linked build" : "copied build");
    }
  }
  const active = activeName(context);
  if (active !== undefined) kept.set(compilerKey({ name: active }), "active compiler");
  return kept;
}

/** Reads every known project as it is now, and brings `records` up to date with what each needs. */
export function findKept(context: Context, compilers: Compiler[], records: Records): Kept {
  const kept = alwaysKept(context, compilers);
  const readNeeds = needsReader(context);
  for (const [file, needs] of [...records.projects]) {
    const now = followMovedHome(context, file);
    if (!records.projects.has(now)) records.projects.set(now, needs);
  }
  for (const file of [...records.projects.keys()].sort()) {
    const now = readNeeds(file);
    const needs = now.complete ? now.needs : [...new Set([...now.needs, ...records.projects.get(file) ?? []])];
    records.projects.set(file, needs);
    for (const need of needs) {
      const isPin = need.startsWith("compiler/");
      const spec = isPin ? tryParseVersion(need.slice("compiler/".length)) : undefined;
      const pinned = spec && rank(spec, compilers)[0];
      const key = pinned ? compilerKey(pinned) : need;
      if (!kept.has(key)) kept.set(key, `${isPin ? "pinned" : "needed"} by ${file}`);
    }
  }
  for (const { folder, version } of standingChoices(context)) {
    const spec = tryParseVersion(version);
    const chosen = spec && rank(spec, compilers)[0];
    if (chosen && !kept.has(compilerKey(chosen))) kept.set(compilerKey(chosen), `chosen for ${folder}`);
  }
  return kept;
}

interface Needs {
  /** Packages by hash, and the compiler as the pin spells it. */
  needs: EntryKey[];
  /** False when something could not be read, so that the project may need more than this. */
  complete: boolean;
}

/** Returns a function that reads a project. One whose file is gone needs nothing. Headers are read once. */
function needsReader(context: Context): (file: string) => Needs {
  const headers = new Map<string, ReturnType<typeof readEdges>>();
  function edgesOf(source: Source, result: Needs): Edge[] {
    const id = sourceId(source);
    if (!headers.has(id)) headers.set(id, readEdges(source));
    const read = headers.get(id);
    if (read?.problem || read?.edges.some((edge) => "problem" in edge)) result.complete = false;
    return read?.edges ?? [];
  }

  return (file) => {
    const needs = new Set<EntryKey>();
    const result: Needs = { needs: [], complete: true };
    const attempt = (read: () => void): void => {
      try {
        read();
      } catch (error) {
        context.log.detail(`${file} keeps what it last needed: ${errorMessage(error)}`);
        result.complete = false;
      }
    };
    let gone = false;
    attempt(() => {
      const stats = stat(file);
      gone = !stats;
      result.complete = stats?.isFile() === true;
    });
    if (gone) return { needs: [], complete: true };

    const isVersionFile = path.basename(file) === VERSION_FILE;
    attempt(() => {
      const pin = isVersionFile ? readPin(file) : findPin(startAt(file));
      if (pin && (tryParseVersion(pin.text)?.kind ?? "linked") === "linked") result.complete = false;
      else if (pin) needs.add(`compiler/${pin.text}`);
    });
    const sources = new Map<string, Source>(isVersionFile ? [] : [[sourceId({ file }), { file }]]);
    for (const source of sources.values()) {
      attempt(() => {
        for (const edge of edgesOf(source, result)) {
          if ("url" in edge) needs.add(packageKey(edge.url));
          const next = cachedSource(context, edge);
          if (next && !sources.has(sourceId(next))) sources.set(sourceId(next), next);
        }
      });
    }
    return { ...result, needs: [...needs] };
  };
}
