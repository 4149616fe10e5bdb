/** Runs the real actionlint, which `.ci/run` installs from conda-forge. */
import assert from "node:assert/strict";
import { findTool } from "./needs.ts";
import type { World } from "./world.ts";

export const WITH_ACTIONLINT = { needs: ["actionlint"], once: true };

/** Lints workflows, given as file names and their text, and returns one line for each problem. */
export async function actionlint(world: World, workflows: Record<string, string>): Promise<string[]> {
  for (const [name, text] of Object.entries(workflows)) world.write(name, text);
  // Without these flags, the result would depend on whether shellcheck and pyflakes are installed.
  const flags = ["-oneline", "-no-color", "-shellcheck=", "-pyflakes="];
  const { status, stdout, all } = await world.exec([findTool("actionlint"), ...flags, ...Object.keys(workflows)]);
  const problems = stdout.split("\n").filter(Boolean);
  assert.equal(status, problems.length > 0 ? 1 : 0, all);
  return problems;
}
