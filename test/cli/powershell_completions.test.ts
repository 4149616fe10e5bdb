import assert from "node:assert/strict";
import { runPowerShell, WITH_POWERSHELL } from "../support/powershell.ts";
import { scenario } from "../support/world.ts";

scenario("tab completion works in PowerShell", async (world) => {
  world.publish();
  world.write("unique-name.roc", "");
  for (const line of ["self install --no-modify-path", "install nightly"]) await world.ok(line);
  // The cursor is at the bar.
  const completions = {
    "cache ver|": "verify",
    "use db|": "db56022",
    "cache gc --dr|": "--dry-run",
    "auto |": "on off",
    "cache ver| --repair": "verify",
    "tree uni|": "./unique-name.roc",
  };
  const { all } = await runPowerShell(
    world,
    `rocup completions powershell | Out-String | Invoke-Expression
    foreach ($line in ${Object.keys(completions).map((typed) => `'rocup ${typed}'`)}) {
      "$((TabExpansion2 $line.Replace('|', '') $line.IndexOf('|')).CompletionMatches.CompletionText)"
    }`,
  );
  assert.deepEqual(all.trimEnd().split("\n"), Object.values(completions));
}, WITH_POWERSHELL);
