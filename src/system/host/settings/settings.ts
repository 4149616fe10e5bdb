/** The settings: what each allows, and which source wins. */
import { explain, RocupError } from "../../base/errors.ts";
import { likelyMeant } from "../../base/nearest.ts";
import { splitLogin, withoutPassword } from "../../base/passwords.ts";
import { DAY, MONTH, parseCount, parseSize, parseSpan, SIZE_FORMS, SPAN_FORMS } from "../../base/units.ts";
import { expandHome, type Folders } from "../folders.ts";
import { path } from "../paths.ts";
import { type Environment, type Variable, variable } from "../variables.ts";
import { ESCAPE_ADVICE, isWebAddress, parseAddress } from "./address.ts";
import { readSettingsFile } from "./settings_file.ts";

/** Spans are in seconds, sizes in bytes. */
export interface SettingValues {
  "offline": boolean;
  "mirror": string | null;
  "github-api": string;
  "package-index": string | null;
  "auto-install": boolean;
  "net.timeout": number;
  "net.retries": number;
  "cache.auto-clean-frequency": number;
  "cache.max-download-age": number;
  "cache.max-build-age": number;
  "cache.max-size": number;
  "cache.keep-nightlies": number;
}
export type SettingKey = keyof SettingValues;

export interface Settings {
  values: SettingValues;
  /** For a setting that is an address: the `Authorization` header of the login that was taken out of it. */
  logins: Partial<Record<SettingKey, string>>;
  /** Each value as it was written, less any password, and where. */
  origins: Record<SettingKey, { text: string; source: string }>;
  /** What was misspelt or invalid, and so was passed over. */
  problems: RocupError[];
}

/** What a relative path in a setting is relative to. */
export interface PathBase {
  folder: string;
  home: string;
}

interface Definition<Value> {
  /** The default, parsed already so that no command spends time on it, and as `rocup config` shows it. */
  fallback: [Value, string];
  allowed: string;
  parse(text: string, base: PathBase): Value | undefined;
}

const GITHUB_API = "https://api.github.com";

const word = (text: string): string => text.trim().toLowerCase();
const BOOLEAN = {
  allowed: "`true` or `false`",
  parse: (text: string) =>
    /^(true|1|yes|on)$/.test(word(text)) ? true : /^(false|0|no|off)$/.test(word(text)) ? false : undefined,
};

const DEFINITIONS: { [Key in SettingKey]: Definition<SettingValues[Key]> } = {
  "offline": { fallback: [false, "false"], ...BOOLEAN },
  "mirror": {
    fallback: [null, "none"],
    allowed: "a folder, an http or https address, or `none`",
    parse: parseLocation,
  },
  "github-api": { fallback: [GITHUB_API, GITHUB_API], allowed: "an https address", parse: parseAddress },
  "package-index": {
    fallback: [null, "none"],
    allowed: "a Markdown file's path or https URL, or `none`",
    parse: parseLocation,
  },
  "auto-install": { fallback: [true, "true"], ...BOOLEAN },
  "net.timeout": {
    fallback: [30, "30 seconds"],
    allowed: "a span above zero, such as `30 seconds` or `2min`, or a number of seconds",
    parse: (text) => (parseSpan(text) ?? parseSpan(`${text}s`)) || undefined,
  },
  "net.retries": { fallback: [3, "3"], allowed: "a whole number, such as `3`", parse: parseCount },
  "cache.auto-clean-frequency": {
    fallback: [DAY, "1 day"],
    allowed: `\`always\`, \`never\` or ${SPAN_FORMS}`,
    parse: (text) => word(text) === "always" ? 0 : word(text) === "never" ? Infinity : parseSpan(text),
  },
  "cache.max-download-age": { fallback: [3 * MONTH, "3 months"], allowed: SPAN_FORMS, parse: parseSpan },
  "cache.max-build-age": { fallback: [MONTH, "1 month"], allowed: SPAN_FORMS, parse: parseSpan },
  "cache.max-size": {
    fallback: [Infinity, "none"],
    allowed: `\`none\` or ${SIZE_FORMS}`,
    parse: (text) => word(text) === "none" ? Infinity : parseSize(text),
  },
  "cache.keep-nightlies": {
    fallback: [3, "3"],
    allowed: "`all` or a whole number, such as `3`",
    parse: (text) => word(text) === "all" ? Infinity : parseCount(text),
  },
};

export const SETTING_KEYS = Object.keys(DEFINITIONS) as SettingKey[];

export function settingVariable(key: SettingKey): Variable {
  return `ROCUP_${key.toUpperCase().replaceAll(".", "_").replaceAll("-", "_")}` as Variable;
}

/** A flag beats a variable, which beats the file, which beats the default. */
export function loadSettings(machine: { env: Environment; cwd: string; folders: Folders }, offline: boolean): Settings {
  const { home, settingsFile } = machine.folders;
  const settings = { values: {}, logins: {}, origins: {}, problems: [] } as unknown as Settings;
  const apply = (name: string, text: string, source: string, folder = machine.cwd): void => {
    try {
      const key = checkKey(name);
      const value = parseSetting(key, text, { folder, home });
      const address = typeof value === "string" && isWebAddress(value) ? splitLogin(value) : undefined;
      Object.assign(settings.values, { [key]: address?.url ?? value });
      settings.logins[key] = address?.authorization;
      settings.origins[key] = { text: address?.authorization ? withoutPassword(text) : text, source };
    } catch (error) {
      const { message, hints } = explain(error);
      settings.problems.push(new RocupError(`${source}: ${message}`, { hints }));
    }
  };

  for (const key of SETTING_KEYS) {
    const [value, text] = DEFINITIONS[key].fallback;
    Object.assign(settings.values, { [key]: value });
    settings.origins[key] = { text, source: "default" };
  }
  const file = readSettingsFile(settingsFile);
  settings.problems.push(...file.problems);
  for (const entry of file.entries) {
    apply(entry.key, entry.text, `${settingsFile}:${entry.line}`, path.dirname(settingsFile));
  }
  for (const key of SETTING_KEYS) {
    const text = variable(machine.env, settingVariable(key));
    if (text !== undefined) apply(key, text, settingVariable(key));
  }
  if (offline) apply("offline", "true", "--offline");
  return settings;
}

export function checkKey(name: string): SettingKey {
  if (Object.hasOwn(DEFINITIONS, name)) return name as SettingKey;
  const words = (key: string): string[] => key.split(/[.-]/);
  const meant = likelyMeant(name, SETTING_KEYS) ??
    SETTING_KEYS.find((key) => words(name).every((each) => likelyMeant(each, words(key)) || words(key).includes(each)));
  throw new RocupError(`there is no setting \`${withoutPassword(name)}\``, {
    hints: [...meant ? [`did you mean \`${meant}\`?`] : [], `the settings are ${SETTING_KEYS.join(", ")}`],
  });
}

export function parseSetting<Key extends SettingKey>(key: Key, text: string, base: PathBase): SettingValues[Key] {
  const { parse, allowed } = DEFINITIONS[key];
  const value = parse(text, base);
  if (value !== undefined) return value;
  const shown = withoutPassword(text);
  const hints = [`write ${allowed}`, ...shown === text ? [] : [ESCAPE_ADVICE]];
  throw new RocupError(`\`${shown}\` is not valid for ${key}`, { hints });
}

/** A URL, or a path on this machine. */
function parseLocation(written: string, base: PathBase): string | null | undefined {
  const text = written.trim();
  if (word(text) === "none" || text === "") return null;
  if (/^file:\/\/\//i.test(text)) return process.getBuiltinModule("node:url").fileURLToPath(text);
  // With a password it is an address that lacks its https://, and would be printed as a folder's name.
  if (text.includes("://") || withoutPassword(text) !== text) return parseAddress(text);
  return path.resolve(base.folder, expandHome(text, base.home));
}

/** The files of certificate authorities that variables name. */
export function certificateFiles(
  { env, cwd, folders }: { env: Environment; cwd: string; folders: Folders },
): { name: Variable; file: string }[] {
  return (["SSL_CERT_FILE", "DENO_CERT"] as const).flatMap((name) => {
    const file = variable(env, name);
    return file ? { name, file: path.resolve(cwd, expandHome(file, folders.home)) } : [];
  });
}
