/**
 * The user's PATH on Windows, which lives in the registry. It is read unexpanded and written back with its own type,
 * so that entries such as `%JAVA_HOME%\bin` survive; .NET's own setter would flatten them.
 */
import { RocupError } from "../../system/base/errors.ts";
import type { Host } from "../../system/host/host.ts";
import { systemFolder } from "../../system/host/windows/system_folder.ts";

export const REGISTRY_PATH = "HKCU\\Environment\\Path";

const OPEN =
  "$ErrorActionPreference = 'Stop'; $key = [Microsoft.Win32.Registry]::CurrentUser.CreateSubKey('Environment')";
/** Base64 gets the value past the console's code page. */
const READ = `${OPEN}; $value = [string]$key.GetValue('Path', '', 'DoNotExpandEnvironmentNames'); ` +
  "$kind = if ($key.GetValueNames() -contains 'Path') { $key.GetValueKind('Path') } else { 'ExpandString' }; " +
  "[string]$kind + ' ' + [Convert]::ToBase64String([Text.Encoding]::UTF8.GetBytes($value))";
/** Clearing a variable that does not exist makes Windows tell running programs to read the environment again. */
const WRITE = `${OPEN}; $kind = [Microsoft.Win32.RegistryValueKind]$env:ROCUP_PATH_KIND; ` +
  "$key.SetValue('Path', [string]$env:ROCUP_PATH_VALUE, $kind); " +
  "[Environment]::SetEnvironmentVariable('ROCUP_PATH_KIND', [NullString]::Value, 'User')";

/** Returns whether PATH changed. */
export async function editWindowsPath(host: Host, change: "add" | "remove"): Promise<boolean> {
  const answer = /^(String|ExpandString) ?([\w+/=]*)$/.exec((await powershell(host, READ, {})).trim());
  if (!answer) throw cannotEdit(host, "it is not a text value");
  const [, kind = "", encoded = ""] = answer;
  const before = Buffer.from(encoded, "base64").toString();

  const { bin } = host.folders;
  const entries = before === "" ? [] : before.split(";");
  const isBin = (entry: string): boolean => comparable(host, entry) === comparable(host, bin);
  // An entry spelled with a variable was not written by rocup, so it counts as present but is never removed.
  const edited = change === "remove"
    ? entries.filter((entry) => entry !== bin)
    : entries.some(isBin)
    ? entries
    : [bin, ...entries];
  if (edited.length === entries.length) return false;
  await powershell(host, WRITE, { ROCUP_PATH_KIND: kind, ROCUP_PATH_VALUE: edited.join(";") });
  return true;
}

function comparable(host: Host, entry: string): string {
  const expanded = entry.replace(/%([^%]+)%/g, (written, name: string) => host.env[name.toUpperCase()] ?? written);
  return expanded.replace(/^"|"$/g, "").replaceAll("/", "\\").replace(/\\$/, "").toLowerCase();
}

async function powershell(host: Host, script: string, variables: Record<string, string>): Promise<string> {
  const program = `${systemFolder(host.env)}\\WindowsPowerShell\\v1.0\\powershell.exe`;
  const command = [program, "-NoProfile", "-NonInteractive", "-Command", script];
  const { failure, stdout } = await host.capture(command, { ...host.env, ...variables });
  if (failure !== undefined) throw cannotEdit(host, `PowerShell failed: ${failure}`);
  return stdout;
}

function cannotEdit(host: Host, why: string): RocupError {
  return new RocupError(`cannot change ${REGISTRY_PATH}: ${why}`, {
    hints: [`add or remove ${host.folders.bin} yourself, under "Edit environment variables for your account"`],
  });
}
