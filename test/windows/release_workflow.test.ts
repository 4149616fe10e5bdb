import assert from "node:assert/strict";
import path from "node:path";
import { PROGRAMS } from "../../scripts/wine/programs.ts";
import { ROOT } from "../support/world.ts";
import { buildOf, RUNTIME, toWindows, underWine } from "./wine_world.ts";

// The workflow runs them with Deno, on the Deno build.
if (RUNTIME !== "bun") {
  underWine("the tests that the release workflow runs on Windows pass with a Windows test runner", async (world) => {
    const tests = ["test", "--allow-all", "--no-check", "test/end_to_end/portable.test.ts"];
    const env = {
      ROCUP_TEST_BIN: toWindows(buildOf("current")),
      ROCUP_TEST_STAND_IN: toWindows(path.join(PROGRAMS, "roc.exe")),
      NO_COLOR: "1",
    };
    const { status, all } = await world.exec([path.join(PROGRAMS, "deno.exe"), ...tests], { cwd: ROOT, env });
    assert.equal(status, 0, all);
    assert.doesNotMatch(all, /skipped/);
  });
}
