import { failedTo, RocupError } from "../base/errors.ts";
import { withoutPassword } from "../base/passwords.ts";
import { shellQuote } from "../base/shell_quote.ts";
import { stat } from "../host/files/read.ts";
import { expandHome } from "../host/folders.ts";
import type { Host } from "../host/host.ts";
import { isWebAddress } from "../host/settings/address.ts";
import { checkKey, parseSetting, type SettingKey, settingVariable } from "../host/settings/settings.ts";
import { exposesPassword, normalizeKey, writeSetting } from "../host/settings/settings_file.ts";
import { variable } from "../host/variables.ts";
import { belowHome } from "./below_home.ts";

/** Checks a value and writes it to the settings file. Returns it in its full form. */
export function setSetting(host: Host, name: string, text: string): { key: SettingKey; value: string } {
  try {
    const key = checkKey(normalizeKey(name));
    const parsed = parseSetting(key, text, { folder: host.cwd, home: host.folders.home });
    // A folder is stored whole, so that it means the same from anywhere.
    const value = typeof parsed === "string" || typeof parsed === "boolean" ? String(parsed) : text.trim();
    const isFolder = key === "mirror" && typeof parsed === "string" && !isWebAddress(parsed);
    const inHome = isFolder ? belowHome(host, value) : undefined;
    writeSetting(host.folders.settingsFile, key, inHome === undefined ? value : `~/${inHome}`);
    if (isFolder && !stat(value)) {
      host.log.warn(`there is no folder ${parsed}`, { hints: ["a mirror's address starts with https://"] });
    }
    if (variable(host.env, settingVariable(key))) host.log.warn(`${settingVariable(key)} is set, and beats the file`);
    return { key, value };
  } catch (error) {
    throw failedTo(`set ${withoutPassword(name)}`, error);
  }
}

/** Returns whether the file had it. A misspelt key in the file can be taken out too. */
export function unsetSetting(host: Host, name: string): boolean {
  try {
    const changed = writeSetting(host.folders.settingsFile, normalizeKey(name), undefined);
    if (!changed) checkKey(normalizeKey(name));
    return changed;
  } catch (error) {
    throw failedTo(`unset ${withoutPassword(name)}`, error);
  }
}

/** A fault in a file that was edited by hand, or by an earlier rocup. */
export function passwordExposure({ folders: { settingsFile } }: Host): RocupError | undefined {
  if (!exposesPassword(settingsFile)) return undefined;
  return new RocupError(`${settingsFile} holds a password, and other users can read it`, {
    hints: [`chmod 600 ${shellQuote(settingsFile)}`],
  });
}

/** A setting as it may be shown: with no password. */
export function describeSetting(
  { settings, folders }: Host,
  key: SettingKey,
): Record<"key" | "value" | "source", string> {
  const { text, source } = settings.origins[key];
  return { key, value: expandHome(withoutPassword(text), folders.home), source };
}
