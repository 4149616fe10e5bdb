import { unsetSetting } from "../../features/setup/configure.ts";
import { withoutPassword } from "../../system/base/passwords.ts";
import { SETTING_KEYS } from "../../system/host/settings/settings.ts";
import type { Command } from "../command.ts";

export const command: Command = {
  summary: "Return a setting to its default",
  args: [["<key>", SETTING_KEYS]],
  examples: [["rocup config unset mirror", "ask GitHub again"]],
  reports: true,
  async run({ context, args: [name = ""], out }) {
    const changed = await unsetSetting(context, name);
    const key = withoutPassword(name);
    const file = context.folders.settingsFile;
    out.outcome(
      { key, changed },
      () => out.print(changed ? `Took ${key} out of ${file}` : `${file} does not set ${key}`),
    );
  },
};
