import { parseVersion } from "../../core/releases/version.ts";
import { cacheKey } from "../../features/sync/cache_key.ts";
import type { Command } from "../command.ts";

export const command: Command<{ roc: string }> = {
  summary: "Print a key under which CI can save the cache",
  about:
    "It is this machine's target, then a hash of the project's pins and package hashes. With a channel for a pin, " +
    "or no pin, it also changes each day. It needs no network and nothing installed.",
  args: [["[folder]"]],
  options: [
    {
      flags: "--roc <version>",
      help: "for this compiler, in place of ROCUP_VERSION's or the project's",
      completion: "versions",
    },
  ],
  examples: [["rocup cache key", "for the project here"], ["rocup cache key --roc nightly", "for a job on nightlies"]],
  reports: true,
  async run({ context, args: [place], options, out }) {
    const compiler = options.roc === undefined ? undefined : parseVersion(options.roc);
    const answer = await cacheKey(context, { place, compiler });
    if (answer.project === null && !answer.pinned) {
      context.log.note(
        `note: there is no Roc project in ${place ?? "this folder"}, so the key covers no pin or package`,
      );
    }
    out.answer(answer, () => out.print(answer.key));
  },
};
