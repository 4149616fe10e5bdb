/** Whether an editor would run another compiler than `roc`. */
import type { Context } from "../../core/cache/context.ts";
import { rocEntryPath } from "../../core/launcher/bin_folder.ts";
import { isForeignServer, languageServerPath } from "../../core/launcher/language_server.ts";
import { isUnusable, unless } from "../../system/base/expected_errors.ts";
import { isRecord } from "../../system/base/json.ts";
import { listIfReadable, readJson, readSmallText } from "../../system/host/files/read.ts";
import { isWindows } from "../../system/host/host.ts";
import { ancestors, isInside, path } from "../../system/host/paths.ts";
import { variable } from "../../system/host/variables.ts";
import { fault } from "./finding.ts";

/** The folder of the official extension: its id, then its version. */
const EXTENSION = /^roclang\.roc-\d/i;

/** Each editor's folder in the home folder, and its folder of settings. A remote server has both in one. */
const EDITORS = [
  { name: "VS Code", folder: ".vscode", settings: "Code" },
  { name: "VS Code Insiders", folder: ".vscode-insiders", settings: "Code - Insiders" },
  { name: "VSCodium", folder: ".vscode-oss", settings: "VSCodium" },
  { name: "Cursor", folder: ".cursor", settings: "Cursor" },
  { name: "VS Code's remote server", folder: ".vscode-server" },
];

export function checkEditor(context: Context): string {
  const editors = EDITORS.filter(({ folder }) => hasExtension(path.join(context.folders.home, folder, "extensions")));
  const ofWorkspace = ancestors(context.cwd).map((folder) => path.join(folder, ".vscode", "settings.json"));
  const faults = editors.flatMap((editor) => {
    const file = settingsFile(context, editor);
    if ([file, ...ofWorkspace].some(setsRocPath)) return [];
    return fault(
      `in ${editor.name}, the Roc extension has no roc.path, so it prefers the compiler that it downloads itself to roc`,
      `add "roc.path": ${JSON.stringify(rocPathSetting(context))} to ${file}`,
    );
  });
  if (faults.length > 0) throw new AggregateError(faults);
  if (isForeignServer(context)) return `${languageServerPath(context)} is not rocup's, so it ignores pins and switches`;
  return editors.length > 0 ? "the Roc extension has a roc.path" : "no Roc extension for VS Code is installed";
}

/** One that was uninstalled stays on the disk for a while, and is listed in `.obsolete`. */
function hasExtension(folder: string): boolean {
  const obsolete = readJson(path.join(folder, ".obsolete"));
  return listIfReadable(folder)
    .some(({ name }) => EXTENSION.test(name) && !(isRecord(obsolete) && obsolete[name]));
}

function settingsFile(context: Context, { folder, settings }: { folder: string; settings?: string }): string {
  const { home, configHome } = context.folders;
  if (settings === undefined) return path.join(home, folder, "data", "Machine", "settings.json");
  const ofWindows = isWindows(context) ? variable(context.env, "APPDATA") : undefined;
  const root = context.os === "darwin" ? path.join(home, "Library", "Application Support") : ofWindows ?? configHome;
  return path.join(root, settings, "User", "settings.json");
}

/** The file is JSON with comments and trailing commas, so only its strings are looked at. */
function setsRocPath(file: string): boolean {
  const text = unless(isUnusable, () => readSmallText(file))?.text ?? "";
  const withoutComments = text.replace(/("(?:[^"\\\n]|\\.)*")|\/\/.*|\/\*[^]*?\*\//g, "$1");
  return /"roc\.path"\s*:\s*"\s*[^"\s]/.test(withoutComments);
}

/** The extension expands `~`. */
function rocPathSetting(context: Context): string {
  const file = rocEntryPath(context);
  const { home } = context.folders;
  return isInside(file, home) ? path.join("~", path.relative(home, file)) : file;
}
