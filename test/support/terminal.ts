/** A real terminal, by way of tmux. */
import fs from "node:fs";
import path from "node:path";
import { findTool } from "./needs.ts";
import { until } from "./until.ts";
import type { RunOptions, World } from "./world.ts";

/** Starts a program in a real terminal, to type into and read from. */
export async function openTerminal(world: World, command: string[], options: RunOptions & { size?: number[] } = {}) {
  const [columns, rows] = options.size ?? [160, 50];
  const socket = path.join(fs.mkdtempSync(path.join(world.base, "tmux-")), "socket");
  const env = { LANG: "C.UTF-8", ...options.env };
  const tmux = (...args) =>
    world.exec([findTool("tmux"), "-S", socket, "-f", "/dev/null", ...args], { ...options, env });
  await tmux("new-session", "-d", "-x", `${columns}`, "-y", `${rows}`, ...command);
  const shell = Number((await tmux("display-message", "-p", "#{pane_pid}")).stdout);
  world.defer(async () => {
    // Killed outright, so that it leaves no history file behind once the home folder is gone.
    await world.exec(["sh", "-c", `kill -KILL ${shell || ""}`]);
    await tmux("kill-server");
  });
  let screen = "";
  async function look(...flags) {
    screen = (await tmux("capture-pane", "-p", "-J", ...flags)).stdout;
    return screen;
  }
  return {
    look,
    type: (...keys) => tmux("send-keys", ...keys),
    saw: (pattern) =>
      until(async () => pattern.test(await look()), () => `${pattern} on the screen:\n${screen.trim()}`),
  };
}
