import type { Context } from "../../core/cache/context.ts";
import { readChoices } from "../../core/compilers/active.ts";
import { findInstalled } from "../../core/compilers/installed.ts";
import { channelSpec, parseVersion } from "../../core/releases/version.ts";
import { explainRequestError } from "../../core/workspace/compiler_request.ts";
import { requestForFolder } from "../../core/workspace/compilers.ts";
import { warnIfCompilerRejects } from "../../core/workspace/header_pins.ts";
import { type Switch, useCompiler, useNeighbour, usePrevious } from "../../features/install/use.ts";
import { RocupError, UsageError } from "../../system/base/errors.ts";
import { DAY, formatSpan, parseCount } from "../../system/base/units.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import type { Command } from "../command.ts";
import { compilerJson } from "../show/compiler_json.ts";
import { installedLine, noteIfOffPath, showSwitch } from "../show/compilers.ts";
import { styled } from "../style.ts";
import { flagValue } from "../values.ts";

type Options = { older: string | true; newer: string | true };

export const command: Command<Options> = {
  summary: "Make a compiler the one that `roc` runs",
  about: "The newest installed match is taken, and only if there is none is one downloaded. Chosen as `nightly` or " +
    "`stable`, it follows that channel. With no version: the project's pin. `rocup use -` returns to the compiler " +
    "before, or to the newest installed one of a channel that you left.",
  args: [["[version]", "versions"]],
  options: [
    { flags: "--older [n]", help: "step back through the published nightlies" },
    { flags: "--newer [n]", help: "step forward through them" },
  ],
  examples: [
    ["rocup use nightly", "follow the nightlies"],
    ["rocup use 0.1.0", "stay on this release"],
    ["rocup use --older", "today's nightly is broken"],
    ["rocup use -", "back to the one before"],
  ],
  reports: true,
  async run({ context, args: [version], options, out }) {
    const followed = readChoices(context).current?.channel;
    const result = await choose(context, version, options);
    out.outcome(compilerJson(result.compiler, true), () => {
      if (result.downloaded) out.print(...installedLine(result));
      showSwitch({ context, out }, result);
      if (!followed || (options.older ?? options.newer) === undefined) return;
      out.print(
        `roc no longer follows ${followed}, so \`rocup update\` will not move it. To resume: `,
        styled("cyan", commandHint`rocup use ${followed}`),
      );
    });
    if (!result.downloaded) return noteIfBehind(context, result);
    noteIfOffPath(context);
  },
};

function choose(context: Context, version: string | undefined, { older, newer }: Partial<Options>): Promise<Switch> {
  if ([version, older, newer].filter((given) => given !== undefined).length > 1) {
    throw new UsageError("give only one of a version, --older and --newer", { hints: ["rocup help use"] });
  }
  const steps = older ?? newer;
  if (steps !== undefined) {
    const flag = older === undefined ? "--newer" : "--older";
    const size = flagValue(
      [flag, steps === true ? "1" : steps],
      (text) => parseCount(text) || undefined,
      "a number from 1",
    );
    return useNeighbour(context, (size ?? 1) * (older === undefined ? 1 : -1));
  }
  if (version !== undefined) {
    return version === "-" ? usePrevious(context) : useCompiler(context, parseVersion(version));
  }
  const request = requestForFolder(context, context.cwd);
  if (request?.pin) warnIfCompilerRejects(context.log, request.pin);
  if (request) {
    return useCompiler(context, request.spec).catch((error) => Promise.reject(explainRequestError(request, error)));
  }
  throw new RocupError("cannot choose a compiler: no version was given, and no project here pins one", {
    hints: ["rocup use stable", "rocup use nightly", "to work out a project's compiler: rocup sync"],
  });
}

/** A nightly is published on most days, so after two there is very likely a newer one. */
const STALE_AFTER = 2 * DAY;

function noteIfBehind(context: Context, { compiler, channel }: Switch): void {
  // `use -` has undone an update.
  if (channel && findInstalled(context, channelSpec(channel))?.name !== compiler.name) {
    const stay = commandHint`rocup use ${compiler.version}`;
    return context.log.note(`note: the next \`rocup update\` moves roc forward again. To stay on this one: ${stay}`);
  }
  const age = context.now() - Date.parse(compiler.date) / 1000;
  if (channel !== "nightly" || !(age >= STALE_AFTER)) return;
  context.log.note(`That is the newest one installed, and is ${formatSpan(age)} old. For today's: rocup update`);
}
