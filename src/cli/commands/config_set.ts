import { setSetting } from "../../features/setup/configure.ts";
import { SETTING_KEYS } from "../../system/host/settings/settings.ts";
import type { Command } from "../command.ts";

export const command: Command = {
  summary: "Change a setting",
  args: [["<key>", SETTING_KEYS], ["<value...>"]],
  examples: [
    ["rocup config set cache.max-size 5GB", "cap the cache"],
    ["rocup config set cache.max-build-age 2 weeks", "expire artifacts sooner"],
  ],
  reports: true,
  async run({ context, args: [name = "", ...words], out }) {
    const { key, value } = await setSetting(context, name, words.join(" "));
    out.outcome({ key, value }, () => out.print(`Set ${key} to ${value} in ${context.folders.settingsFile}`));
  },
};
