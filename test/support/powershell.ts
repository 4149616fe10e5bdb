/** PowerShell 7 on this machine. */
import path from "node:path";
import { hideGh } from "./gh.ts";
import { findTool } from "./needs.ts";

/** What pwsh does is the same under either runtime. */
export const WITH_POWERSHELL = { needs: ["pwsh"], once: true };

export function runPowerShell(world, script: string, env = {}) {
  const file = world.write(path.join(world.base, "script.ps1"), script);
  return world.exec([findTool("pwsh"), "-NoProfile", "-NonInteractive", "-File", file], {
    env: {
      POWERSHELL_TELEMETRY_OPTOUT: "1",
      POWERSHELL_UPDATECHECK: "Off",
      DOTNET_ROOT: process.env.DOTNET_ROOT,
      // As a `dotnet` tool, pwsh looks for dotnet on PATH.
      PATH: `${world.env.PATH}:${hideGh(process.env.PATH)}`,
      TMPDIR: world.base,
      NO_COLOR: "1",
      ...env,
    },
  });
}
