/** What else has to change for the compiler to accept an edit of a project's entries, or why it never would. */
import type { Context } from "../../core/cache/context.ts";
import type { AddedDependency, PinChange, ReplacedDependency } from "../../core/headers/edit_entries.ts";
import { describeFault, nodeLabel, type Rejection } from "../../core/packages/faults.ts";
import { chainTo } from "../../core/packages/rounds.ts";
import { type Fault, isConflict, isHigher } from "../../core/packages/verdict.ts";
import { findRoot } from "../../core/workspace/surroundings.ts";
import type { Workspace } from "../../core/workspace/workspace.ts";
import type { RocupError } from "../../system/base/errors.ts";
import type { Log } from "../../system/base/log.ts";
import { editJudge, type JudgedRoot, type JudgeOptions } from "./judge_edit.ts";

/** The changes that `add` and `upgrade` make. */
export type PlannedChange = PinChange | AddedDependency | ReplacedDependency;

export interface Resolution {
  /** The changes that were asked for, and those that have to go with them. */
  changes: PlannedChange[];
  /** What the edit would make the compiler reject. It may be made only if this and `failures` are empty. */
  rejections: Rejection[];
  /** Newly needed packages that cannot be had. */
  failures: RocupError[];
  /** Conflicts in roots that the compiler rejects with the edit and without. `changes` leaves those files out. */
  unmended: Rejection[];
  /** Packages that were needed before, and that cannot be had. A conflict could hide behind one. */
  unread: RocupError[];
}

/** A conflict that remains in a root of `mustMend` is a rejection, even though it was there before. */
export type EditResolver = (changes: PlannedChange[], mustMend?: string[]) => Promise<Resolution>;

export const RUN_AT_TOP =
  "that file is outside this folder; to raise its entries too, run this in a folder that holds both";

/** It raises entries only in the project's own roots. */
export function editResolver(context: Context, options: JudgeOptions): EditResolver {
  const { affectedBy, judge, failures } = editJudge(context, options);
  const { workspace } = options;
  const unedited = new Map<string, JudgedRoot>();

  /** Raising one entry can bring a package that raises another, so this goes on until nothing more is demanded. */
  async function raiseUntilStable(
    asked: PlannedChange[],
    leftOut: Set<string>,
  ): Promise<[PlannedChange[], JudgedRoot[]]> {
    const isEditable = (file: string): boolean => findRoot(workspace, file) !== undefined && !leftOut.has(file);
    let changes = asked.filter(({ kind, file }) => kind === "pin" || !leftOut.has(file));
    let sparePlatforms = true;
    while (true) {
      const files = affectedBy(changes).filter((file) => !leftOut.has(file));
      const judged = files.length > 0 ? await judge(changes, files, { sparePlatforms }) : [];
      const faults = judged.flatMap((each) => each.faults);
      const raised = raisesFor(context, workspace, faults).filter(({ file }) => isEditable(file)).reduce(
        withRaise,
        changes,
      );
      if (raised !== changes) changes = raised;
      else if (!sparePlatforms || faults.some(({ kind }) => kind === "platforms")) return [changes, judged];
      else if (judged.every(({ missing }) => missing.length === 0)) return [changes, judged];
      else sparePlatforms = false;
    }
  }

  return async (asked, mustMend = []) => {
    const leftOut = new Set<string>();
    const unmended: Rejection[] = [];
    while (true) {
      const [changes, judged] = await raiseUntilStable(asked, leftOut);
      const troubled = judged.filter(({ faults, missing }) => faults.length + missing.length > 0);
      const unknown = troubled.map(({ file }) => file).filter((file) => !unedited.has(file));
      for (const each of unknown.length > 0 ? await judge([], unknown) : []) unedited.set(each.file, each);

      const hopeless = troubled.filter(({ file, faults }) =>
        !mustMend.includes(file) && faults.some(isConflict) && unedited.get(file)?.faults.some(isConflict)
      );
      if (hopeless.length === 0) return { changes, unmended, ...whatIsNew(context, troubled, { unedited, failures }) };
      for (const { file, faults } of hopeless) {
        leftOut.add(file);
        const isEdited = asked.some((change) => change.file === file && change.kind !== "pin");
        if (isEdited) unmended.push(describeFault(context, file, faults.find(isConflict) as Fault));
      }
    }
  };
}

/** The changes that end conflicts by raising an entry of one of the user's files to a compatible version. */
export function raisesFor(context: Context, workspace: Workspace, faults: Fault[]): ReplacedDependency[] {
  return faults.flatMap(({ kind, step, rival }): ReplacedDependency[] => {
    const holder = rival?.from.source;
    if (!rival || !holder || holder.within || kind === "contents" || !isHigher(step, rival)) return [];
    const why = `${nodeLabel(context, step.from)} ${step.before ? "needs" : "names"} it`;
    const { name, source: from } = rival.edge;
    // The graph may know the file by the name of a symlink.
    const file = findRoot(workspace, holder.file)?.file ?? holder.file;
    return [{ kind: "replace", file, name, from, to: step.edge.source, why }];
  });
}

/** Returns the same list if the raise adds nothing. An entry whose version the user chose keeps that version. */
function withRaise(changes: PlannedChange[], raise: ReplacedDependency): PlannedChange[] {
  const earlier = changes.filter((change) => change.kind !== "pin").find(({ file, name }) =>
    file === raise.file && name === raise.name
  );
  if (!earlier) return [...changes, raise];
  if (earlier.kind === "add" || earlier.isRequested || earlier.to !== raise.from) return changes;
  return changes.map((change) => change === earlier ? { ...raise, from: earlier.from } : change);
}

/** A fault that an entry had before is not the edit's doing: its owner may well pass the compiler a larger limit. */
function whatIsNew(
  context: Context,
  troubled: JudgedRoot[],
  { unedited, failures }: { unedited: Map<string, JudgedRoot>; failures: Map<string, RocupError> },
): Pick<Resolution, "rejections" | "failures" | "unread"> {
  const keyOf = ({ kind, step }: Fault): string => [kind, ...chainTo(step).map(({ edge }) => edge.name)].join(" ");
  const rejections = troubled.flatMap(({ file, faults }) => {
    const old = unedited.get(file)?.faults.map(keyOf) ?? [];
    return faults.filter((fault) => isConflict(fault) || !old.includes(keyOf(fault))).map((fault) =>
      describeFault(context, file, fault)
    );
  });
  const missing = troubled.flatMap(({ file, missing }) =>
    missing.map(({ text }) => ({ text, isOld: unedited.get(file)?.missing.some((url) => url.text === text) === true }))
  );
  const errors = (
    areOld: boolean,
  ): RocupError[] => [
    ...new Set(missing.filter(({ isOld }) => isOld === areOld).flatMap(({ text }) => failures.get(text) ?? [])),
  ];
  return { rejections, failures: errors(false), unread: errors(true) };
}

export function warnOfUnread(log: Log, errors: RocupError[]): void {
  for (const { message, details } of errors) {
    log.warn(message, {
      details: [...details, "so it is not known whether that package agrees with the new versions"],
    });
  }
}
