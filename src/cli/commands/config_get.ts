import { describeSetting } from "../../features/setup/configure.ts";
import { checkKey, SETTING_KEYS } from "../../system/host/settings/settings.ts";
import { normalizeKey } from "../../system/host/settings/settings_file.ts";
import type { Command } from "../command.ts";

export const command: Command = {
  summary: "Print one setting's value",
  args: [["<key>", SETTING_KEYS]],
  examples: [["rocup config get mirror", "in a script"]],
  reports: true,
  run({ context, args: [name = ""], out }) {
    const setting = describeSetting(context, checkKey(normalizeKey(name)));
    out.answer(setting, () => out.printValue(setting.value));
  },
};
