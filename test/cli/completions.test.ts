import { findTool, scenario } from "../support/world.ts";

const COMPLETING_SHELLS = {
  bash: [["--norc"], 'eval "$(rocup completions bash)"'],
  zsh: [["-f"], 'eval "$(rocup completions zsh)"'],
  fish: [["--no-config", "-C", "set -g fish_autosuggestion_enabled 0"], "rocup completions fish | source"],
};
for (const [shell, [flags, setUp]] of Object.entries(COMPLETING_SHELLS)) {
  scenario(`tab completion works in ${shell}, in a real terminal`, async (world) => {
    world.publish();
    world.write("unique-name.roc", "");
    for (const line of ["self install --no-modify-path", "install nightly"]) await world.ok(line);
    const terminal = await world.terminal([findTool(shell), ...flags]);
    await terminal.type(`${setUp}; printf 'rea%s\\n' dy`, "Enter");
    await terminal.saw(/ready/);
    const completions = {
      "cache ver": "cache verify",
      "use db": "use db56022",
      "cache gc --dr": "gc --dry-run",
      "tree uni": "tree unique-name.roc",
    };
    for (const [typed, completed] of Object.entries(completions)) {
      await terminal.type("C-u", `rocup ${typed}`, "Tab");
      await terminal.saw(new RegExp(completed));
    }
  }, { needs: ["tmux", shell] });
}
