/** The scripts that edit PATH, under PowerShell 7 on this machine. A file stands in for the registry. */
import assert from "node:assert/strict";
import { editWindowsPath } from "../../../src/features/setup/windows_path.ts";
import { runPowerShell, WITH_POWERSHELL } from "../../support/powershell.ts";
import { windows } from "../../support/windows_host.ts";
import { scenario } from "../../support/world.ts";

/** Like the real key, it expands variables unless it is told not to. */
const KEY = `class Key {
  [Key] CreateSubKey($name) { return $this }
  [string[]] GetValueNames() { return 'Path' }
  [string] GetValueKind($name) { return (Get-Content registry)[0] }
  [string] GetValue($name, $default, [Microsoft.Win32.RegistryValueOptions] $options) {
    $value = (Get-Content registry)[1]
    return $options -eq 'DoNotExpandEnvironmentNames' ? $value : [Environment]::ExpandEnvironmentVariables($value)
  }
  SetValue($name, $value, [Microsoft.Win32.RegistryValueKind] $kind) { Set-Content registry $kind, $value }
}`;

scenario("Windows: PowerShell adds to a PATH with %VARIABLES% in it, and expands none", async (world) => {
  const before = "%JAVA_HOME%\\bin;C:\\Jürgen's $tuff";
  world.write("registry", `ExpandString\n${before}\n`);
  function capture(command, { ROCUP_PATH_KIND, ROCUP_PATH_VALUE }) {
    const script = command.at(-1).replace("[Microsoft.Win32.Registry]::CurrentUser", "[Key]::new()");
    return runPowerShell(world, `${KEY}\n${script}`, { ROCUP_PATH_KIND, ROCUP_PATH_VALUE, JAVA_HOME: "C:\\Java" });
  }
  const context = { ...windows(world), capture };
  assert.equal(await editWindowsPath(context, "add"), true);
  assert.equal(world.read("registry"), `ExpandString\n${context.folders.bin};${before}\n`);
}, WITH_POWERSHELL);
