import { findOutdated } from "../../features/dependencies/outdated.ts";
import type { CompilerStatus } from "../../features/dependencies/outdated_compiler.ts";
import { filesOf } from "../../features/dependencies/outdated_packages.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import type { Command } from "../command.ts";
import { noteNewerStable } from "../show/moves.ts";
import { packageName } from "../show/packages.ts";
import { withShortPaths } from "../show/project.ts";
import { styled } from "../style.ts";

export const command: Command<{ check: boolean }> = {
  summary: "Show how far a project's compiler and packages are behind",
  about: "`compatible` is where `rocup upgrade` would go, and `latest` where `rocup upgrade --latest` would.",
  options: [{ flags: "--check", help: "exit 1 if something is behind" }],
  examples: [["rocup outdated", "for the project here"], ["rocup outdated --check", "in CI"]],
  reports: true,
  needsSettings: true,
  async run({ context, options, out }) {
    const { workspace, compiler, behind, notCheckable, failures } = await findOutdated(context);
    const rows = [
      ...compiler ? [compilerRow(compiler)] : [],
      ...behind.map(({ repository, tag, newer, entries }): Row => ({
        kind: "package",
        name: repository,
        current: tag,
        compatible: newer.find(({ isCompatible }) => isCompatible)?.tag ?? tag,
        latest: newer[0]?.tag ?? tag,
        files: filesOf(entries),
      })),
    ];
    const isBehind = rows.some(({ current, latest }) => current !== latest);
    out.answer(rows, () => {
      const cells = rows.map(({ name, current, compatible, latest }) => [
        name,
        current,
        ...[compatible, latest].map((version) =>
          version === current ? styled("dim", version) : styled("green", version)
        ),
      ]);
      out.table(cells, { titles: ["name", "current", "compatible", "latest"] });
    });
    for (const { url, why } of notCheckable) {
      context.log.note(`${packageName({ context, out }, url)} is not checkable: ${why}`);
    }
    if (compiler?.whyNotCheckable) context.log.note(`roc is not checkable: ${compiler.whyNotCheckable}`);
    if (compiler?.latest && compiler.whyNotMoved) {
      context.log.note(withShortPaths(context, `upgrade leaves roc alone: ${compiler.whyNotMoved}`));
    }
    const movable = rows.filter(({ kind, current, latest }) =>
      current !== latest && !(kind === "compiler" && compiler?.whyNotMoved)
    );
    const flag = movable.some(({ current, compatible }) => current !== compatible) ? [] : ["--latest"];
    if (movable.length > 0) context.log.note(commandHint`To move forward: rocup upgrade ${flag}`);
    else if (!isBehind && failures.length === 0) {
      const isComplete = notCheckable.length === 0 && !compiler?.whyNotCheckable;
      context.log.note(isComplete ? "Nothing is behind" : "Nothing that could be checked is behind");
    }
    if (compiler?.newerStable) noteNewerStable(context, workspace, compiler.newerStable);
    return out.failures(failures) || Number(options.check === true && isBehind);
  },
};

interface Row extends Record<"name" | "current" | "compatible" | "latest", string> {
  kind: "compiler" | "package";
  files: string[];
}

function compilerRow({ current, compatible, latest, pins }: CompilerStatus): Row {
  const versions = { current, compatible: compatible?.version ?? current, latest: latest?.version ?? current };
  return { kind: "compiler", name: "roc", ...versions, files: filesOf(pins) };
}
