import { tryParseVersion, type VersionSpec } from "../../core/releases/version.ts";
import { channelInUse, installCompiler } from "../../features/install/install.ts";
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
    const channel = named === undefined ? channelInUse(context) : namedChannel(named);
    const installation = await installCompiler(context, channel);
    out.outcome(installationJson(installation), () => showInstallation({ context, out }, installation, channel.text));
  },
};

function namedChannel(text: string): VersionSpec {
  const spec = tryParseVersion(text);
  if (spec?.kind === "channel") return spec;
  const isVersion = spec !== undefined && spec.kind !== "linked";
  throw new UsageError(`rocup update: \`${text}\` is not a channel; the channels are nightly and stable`, {
    hints: [
      isVersion
        ? commandHint`rocup install ${text}`
        : commandHint`for one of a project's packages: rocup upgrade ${text}`,
    ],
  });
}
