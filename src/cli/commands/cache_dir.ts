import type { Command } from "../command.ts";

export const command: Command = {
  summary: "Print the cache root",
  examples: [['du -sh "$(rocup cache dir)"', "in a script"]],
  reports: true,
  run: ({ context: { layout }, out }) => out.answer({ path: layout.root }, () => out.printValue(layout.root)),
};
