import { SETTING_KEYS } from "../../host/settings/settings.ts";
import type { Command } from "../command.ts";
import { styled } from "../style.ts";

export const command: Command = {
  summary: "Show each setting, and where it came from",
  about: "A flag beats a variable, which beats the settings file, which beats the default. " +
    "`rocup config set` and `rocup config unset` change the file.",
  examples: [["rocup config", "all settings"]],
  reports: true,
  run({ context: { settings }, out }) {
    const rows = SETTING_KEYS.map((key) => ({
      key,
      value: settings.origins[key].text,
      source: settings.origins[key].source,
    }));
    out.answer(rows, () => out.table(rows.map(({ key, value, source }) => [key, value, styled("dim", source)])));
    return settings.problems.length > 0 ? 1 : 0;
  },
};
