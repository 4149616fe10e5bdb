import { describeSetting, passwordExposure } from "../../features/setup/configure.ts";
import { SETTING_KEYS } from "../../system/host/settings/settings.ts";
import type { Command } from "../command.ts";
import { styled } from "../style.ts";

export const command: Command = {
  summary: "Show each setting, and where it came from",
  about: "A flag overrides a variable, which overrides the settings file, which overrides the default. " +
    "`rocup config set` and `rocup config unset` change the file.",
  examples: [["rocup config", "all settings"]],
  reports: true,
  run({ context, out }) {
    const exposure = passwordExposure(context);
    if (exposure) context.log.warn(exposure.message, exposure);
    const rows = SETTING_KEYS.map((key) => describeSetting(context, key));
    out.answer(rows, () => out.table(rows.map(({ key, value, source }) => [key, value, styled("dim", source)])));
    return context.settings.problems.length > 0 ? 1 : 0;
  },
};
