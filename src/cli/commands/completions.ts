import type { Command } from "../command.ts";
import { COMPLETION_SCRIPTS } from "../completion_scripts.ts";
import { oneOf } from "../values.ts";

const SHELLS = ["bash", "zsh", "fish", "powershell"] as const;

export const command: Command = {
  summary: "Print a shell's tab-completion script",
  about: "It completes commands, flags, settings and installed versions.",
  args: [["<shell>", SHELLS]],
  examples: [
    ['eval "$(rocup completions bash)"', "in ~/.bashrc"],
    ['eval "$(rocup completions zsh)"', "in ~/.zshrc"],
    ["rocup completions fish | source", "in config.fish"],
    ["rocup completions powershell | Out-String | iex", "in $PROFILE"],
  ],
  run: ({ args: [shell = ""], out }) => out.printBlock(COMPLETION_SCRIPTS[oneOf("the shell", shell, SHELLS)]),
};
