/** The apps that `roc install` has made. Each compiler sees only its own, so they seem to vanish at a switch. */
import { isRecord } from "../../system/base/json.ts";
import { splitLogin } from "../../system/base/passwords.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import { listIfReadable, readJson } from "../../system/host/files/read.ts";
import { path } from "../../system/host/paths.ts";
import { variable } from "../../system/host/variables.ts";
import type { Context } from "../cache/context.ts";
import { withoutSafeSuffix } from "../releases/version.ts";
import type { Compiler } from "./installed.ts";

const MAX_SHOWN = 5;

export function tellOfToolsLeftBehind(context: Context, { from, to }: { from: Compiler; to: Compiler }): void {
  const kept = toolsOf(context, to);
  const lost = [...toolsOf(context, from)].filter(([name]) => !kept.has(name));
  if (lost.length === 0) return;
  const names = lost.map(([name]) => name).join(", ");
  context.log.warn(`tools from \`roc install\` belong to one compiler, so ${to.version} does not have: ${names}`, {
    hints: lost.slice(0, MAX_SHOWN).map(([name, url]) => commandHint`to get it again: roc install ${name} ${url}`),
  });
}

/** Each one's address, by its name. The folder is named as `roc version` prints it, which is without `-safe`. */
function toolsOf(context: Context, { version }: Compiler): Map<string, string> {
  const folder = path.join(toolsFolder(context), withoutSafeSuffix(version));
  const names = listIfReadable(folder).filter((each) => each.isDirectory() && /^[a-z]\w*$/.test(each.name));
  return new Map(
    names.map(({ name }) => name).sort().map((name) => {
      const manifest = readJson(path.join(folder, name, "install.json"));
      return [name, isRecord(manifest) && typeof manifest.url === "string" ? splitLogin(manifest.url).url : "URL"];
    }),
  );
}

function toolsFolder({ env, os, cwd, folders: { home } }: Context): string {
  const [named, data] = [variable(env, "ROC_INSTALL_DIR"), variable(env, "XDG_DATA_HOME")];
  if (named) return path.resolve(cwd, named);
  if (os === "win32") return path.join(variable(env, "APPDATA") ?? path.join(home, "AppData", "Roaming"), "Roc");
  if (data) return path.resolve(cwd, data, "roc");
  return path.join(home, ...os === "darwin" ? ["Library", "Application Support"] : [".local", "share"], "roc");
}
