import type { Context } from "../../core/cache/context.ts";
import { channelOf } from "../../core/releases/identity.ts";
import { type Channel, tryParseVersion } from "../../core/releases/version.ts";
import { findUnannouncedStable, updateCompiler } from "../../features/install/update.ts";
import { UsageError } from "../../system/base/errors.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import type { Command } from "../command.ts";
import { THREE_UPDATES } from "../shared_help.ts";
import { installationJson, showInstallation } from "../show/compilers.ts";

const CHANNELS = ["nightly", "stable"];

export const command: Command = {
  summary: "Install the newest compiler of the channel in use",
  about: "A compiler chosen as `nightly` or `stable` moves forward. One chosen by exact version stays active. " +
    THREE_UPDATES,
  args: [["[nightly|stable]", CHANNELS]],
  examples: [["rocup update", "each morning"], ["rocup update stable", "another channel than the one in use"]],
  reports: true,
  needsSettings: true,
  alwaysCollects: () => true,
  async run({ context, args: [named], out }) {
    const installation = await updateCompiler(context, named === undefined ? undefined : namedChannel(named));
    const switchWord = channelOf(installation.compiler) ?? installation.compiler.name;
    out.outcome(installationJson(installation), () => showInstallation({ context, out }, installation, switchWord));
    await noteNewStable(context);
  },
};

async function noteNewStable(context: Context): Promise<void> {
  const stable = await findUnannouncedStable(context);
  if (!stable) return;
  context.log.note(
    `note: Roc ${stable.version} has been released. To follow the releases instead: rocup install stable --use`,
  );
}

function namedChannel(text: string): Channel {
  const spec = tryParseVersion(text);
  if (spec?.kind === "channel") return spec.channel;
  const isVersion = spec !== undefined && spec.kind !== "linked";
  throw new UsageError(`rocup update: \`${text}\` is not a channel; the channels are nightly and stable`, {
    hints: [
      isVersion
        ? commandHint`rocup install ${text}`
        : commandHint`for one of a project's packages: rocup upgrade ${text}`,
    ],
  });
}
