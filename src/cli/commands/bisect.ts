import { parseVersion } from "../../core/releases/version.ts";
import { bisect } from "../../features/bisect/bisect.ts";
import { UsageError } from "../../system/base/errors.ts";
import type { Command } from "../command.ts";
import { styled } from "../style.ts";
import { TIMEOUT_FLAG, timeoutValue } from "../values.ts";

export const command: Command<{ good: string; bad: string; timeout: string }> = {
  summary: "Find the first nightly for which a command fails",
  about: "The command runs with each nightly as `roc` on its PATH. Exit status 0 means good, 125 skips the nightly, " +
    "and any other means bad. The project's pins follow each nightly meanwhile, and are put back.",
  args: [["<command...>"]],
  options: [
    { flags: "--good <version>", help: "a nightly with which the command succeeds", completion: "installed" },
    { flags: "--bad <version>", help: "a later one with which it fails", completion: "versions" },
    { flags: TIMEOUT_FLAG, help: "a run that takes longer is bad" },
  ],
  examples: [["rocup bisect --good 2026-08-05 --bad nightly -- rocup test", "what broke my tests?"]],
  reports: true,
  needsSettings: true,
  editsProject: () => true,
  async run({ context, args, options: { good, bad, timeout }, out }) {
    if (good === undefined || bad === undefined) {
      throw new UsageError("rocup bisect: both --good and --bad are needed", { hints: ["rocup help bisect"] });
    }
    const request = { good: parseVersion(good), bad: parseVersion(bad), command: args, timeout: timeoutValue(timeout) };
    const result = await out.withRunnerCommandsPaused(() => bisect(context, request));
    const { lastGood: { version: lastGood }, firstBad: { version: firstBad }, compareUrl } = result;
    const skipped = result.untested.map(({ version }) => version);
    out.answer({ lastGood, firstBad, skipped, compareUrl }, () =>
      out.table([
        ["last good", styled("green", lastGood)],
        ...skipped.map((version) => ["skipped", version, "could be the first bad one"]),
        ["first bad", styled("red", firstBad)],
        ["changes", compareUrl],
      ]));
  },
};
