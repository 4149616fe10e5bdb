/** Windows' logic runs on this machine when rocup is handed a host that says it is Windows. */
import path from "node:path";
import { createContext } from "../../src/core/cache/context.ts";
import { capture } from "../../src/system/host/capture.ts";

export const WINDOWS = { targets: ["windows_x86_64"] };

/** A Windows host whose registry is `registry`, reached as rocup reaches the real one: through PowerShell. */
export function windows(world, registry = { kind: "ExpandString", value: "" }, arch = "x64") {
  const env = { ...world.env, USERPROFILE: world.home, LOCALAPPDATA: path.join(world.home, "AppData/Local") };
  const self = [world.write("Downloads/rocup.exe", '#!/bin/sh\necho "rocup 0.1.0"\n', 0o755)];
  function fakePowerShell(command, variables) {
    if (!command[0].endsWith("\\powershell.exe")) return capture(command, variables);
    if (variables.ROCUP_PATH_KIND) {
      Object.assign(registry, { kind: variables.ROCUP_PATH_KIND, value: variables.ROCUP_PATH_VALUE });
    }
    return Promise.resolve({
      stdout: `${registry.kind} ${Buffer.from(registry.value).toString("base64")}\r\n`,
      stderr: "",
    });
  }
  return createContext({ os: "win32", arch, env, cwd: world.project, self, capture: fakePowerShell });
}
