import type { Context } from "../../core/cache/context.ts";
import { whileConfiguring } from "../../core/cache/locks.ts";
import { failedTo, RocupError } from "../../system/base/errors.ts";
import { withoutPassword } from "../../system/base/passwords.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import { stat } from "../../system/host/files/read.ts";
import { expandHome } from "../../system/host/folders.ts";
import type { Host } from "../../system/host/host.ts";
import { isWebAddress } from "../../system/host/settings/address.ts";
import { checkKey, parseSetting, type SettingKey, settingVariable } from "../../system/host/settings/settings.ts";
import { exposesPassword, normalizeKey, writeSetting } from "../../system/host/settings/settings_file.ts";
import { variable } from "../../system/host/variables.ts";
import { belowHome } from "./below_home.ts";

/** Checks a value and writes it to the settings file. Returns it in its full form, less any password. */
export async function setSetting(
  context: Context,
  name: string,
  text: string,
): Promise<{ key: SettingKey; value: string }> {
  try {
    const key = checkKey(normalizeKey(name));
    const parsed = parseSetting(key, text, { folder: context.cwd, home: context.folders.home });
    // A path is stored whole, so that it means the same from anywhere.
    const value = typeof parsed === "string" || typeof parsed === "boolean" ? String(parsed) : text.trim();
    const isPath = typeof parsed === "string" && !isWebAddress(parsed);
    const inHome = isPath ? belowHome(context, value) : undefined;
    await changeSetting(context, key, inHome === undefined ? value : `~/${inHome}`);
    if (isPath && !stat(value)) {
      const [thing, owner] = key === "mirror" ? ["folder", "a mirror"] : ["file", "a list"];
      context.log.warn(`there is no ${thing} ${parsed}`, { hints: [`${owner}'s address starts with https://`] });
    }
    if (variable(context.env, settingVariable(key))) {
      context.log.warn(`${settingVariable(key)} is set, and overrides the file`);
    }
    return { key, value: withoutPassword(value) };
  } catch (error) {
    throw failedTo(`set ${withoutPassword(name)}`, error);
  }
}

/** Returns whether the file had it. A misspelt key in the file can be taken out too. */
export async function unsetSetting(context: Context, name: string): Promise<boolean> {
  try {
    const changed = await changeSetting(context, normalizeKey(name), undefined);
    if (!changed) checkKey(normalizeKey(name));
    return changed;
  } catch (error) {
    throw failedTo(`unset ${withoutPassword(name)}`, error);
  }
}

function changeSetting(context: Context, key: string, value: string | undefined): Promise<boolean> {
  return whileConfiguring(context, () => writeSetting(context.folders.settingsFile, key, value));
}

/** A fault in a file that was edited by hand, or by an earlier rocup. */
export function passwordExposure({ folders: { settingsFile } }: Host): RocupError | undefined {
  if (!exposesPassword(settingsFile)) return undefined;
  return new RocupError(`${settingsFile} holds a password, and other users can read it`, {
    hints: [commandHint`chmod 600 ${settingsFile}`],
  });
}

/** A setting as it may be shown: with no password. */
export function describeSetting(
  { settings, folders }: Host,
  key: SettingKey,
): Record<"key" | "value" | "source", string> {
  const { text, source } = settings.origins[key];
  return { key, value: expandHome(text, folders.home), source };
}
