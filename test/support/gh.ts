/** The real gh, with a scratch configuration and no way to reach another machine. */
import fs from "node:fs";
import path from "node:path";
import { ROOT } from "../../scripts/tools.ts";
import { findTool } from "./needs.ts";
import type { World } from "./world.ts";

export const WITH_GH = { needs: ["gh"], once: true };

/**
 * Returns this PATH with any gh in it hidden behind a script that fails. rocup runs gh after a refused request, and a real
 * one could answer with the developer's token from the keyring. GitHub's runners have gh in /usr/bin.
 */
export function hideGh(PATH: string): string {
  const hasGh = PATH.split(path.delimiter).some((folder) => fs.existsSync(path.join(folder, "gh")));
  return hasGh ? path.join(ROOT, "test/support/hidden_gh") + path.delimiter + PATH : PATH;
}

/**
 * Puts the real gh on this world's PATH, logged in to each host with the given token. Returns the path of the Unix
 * socket to which gh sends every request, in plain HTTP, whatever the host in its URL.
 */
export function useRealGh(world: World, tokens: Record<string, string>): string {
  const folder = path.join(world.base, "gh");
  const socket = path.join(folder, "socket");
  const hosts = Object.entries(tokens).map(([host, token]) => [host, { user: "ada", oauth_token: token }]);
  // JSON is valid YAML.
  world.write(path.join(folder, "hosts.yml"), JSON.stringify(Object.fromEntries(hosts)));
  world.write(path.join(folder, "config.yml"), JSON.stringify({ version: "1", http_unix_socket: socket }));
  fs.mkdirSync(world.bin, { recursive: true });
  fs.symlinkSync(findTool("gh"), path.join(world.bin, "gh"));
  Object.assign(world.env, {
    GH_CONFIG_DIR: folder,
    GH_NO_UPDATE_NOTIFIER: "1",
    GH_TELEMETRY: "false",
    // gh looks in the user's keyring for a host that hosts.yml lacks. On Linux it reaches the keyring through D-Bus.
    DBUS_SESSION_BUS_ADDRESS: `unix:path=${folder}/no-bus`,
  });
  return socket;
}
