/** Which package manager installed this rocup, as far as its place tells, and that manager's own commands. */
import { installedRocupPath, isOwnScript } from "../../core/launcher/scripts.ts";
import { RocupError } from "../../system/base/errors.ts";
import { isUnreadable, unless } from "../../system/base/expected_errors.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import { exists, readSmallText, realPath, stat } from "../../system/host/files/read.ts";
import { type Host, isWindows } from "../../system/host/host.ts";
import { path } from "../../system/host/paths.ts";
import { findProgram, pathFolders } from "../../system/host/search_path.ts";
import { variable } from "../../system/host/variables.ts";

export interface PackageManager {
  name: string;
  /** Hints, best first. */
  update: string[];
  /** Undefined when nothing was installed, as with npx. */
  uninstall: string | undefined;
}

/** A manager, the place that gives it away, and its commands. `$1` is the package's name, where the place has it. */
const KNOWN_PLACES: [name: string, place: RegExp, update: string, uninstall: string][] = [
  ["Homebrew", /\/Cellar\/([^/]+)\//, "brew upgrade $1", "brew uninstall $1"],
  ["Homebrew", /\/Caskroom\/([^/]+)\//, "brew upgrade --cask $1", "brew uninstall --cask $1"],
  ["Scoop", /\/scoop\/apps\/([^/]+)\//i, "scoop update $1", "scoop uninstall $1"],
  ["WinGet", /\/WinGet\/Packages\/([^/_]+)_/i, "winget upgrade --id $1", "winget uninstall --id $1"],
  ["Chocolatey", /\/chocolatey\/lib\/([^/]+)\//i, "choco upgrade $1", "choco uninstall $1"],
  ["snap", /^\/snap\/([^/]+)\//, "sudo snap refresh $1", "sudo snap remove $1"],
];

/** Those that install npm's packages for a whole user, each with its commands to add and to remove one. */
const GLOBAL_PLACES: [name: string, place: RegExp, add: string, remove: string][] = [
  ["pnpm", /\/pnpm\/global\//, "pnpm add -g", "pnpm remove -g"],
  ["Yarn", /\/yarn\/(data\/)?global\/node_modules\//i, "yarn global add", "yarn global remove"],
  ["Bun", /\/install\/global\/node_modules\//, "bun add -g", "bun remove -g"],
  ["Volta", /\/\.?volta\/tools\/image\/packages\//i, "volta install", "volta uninstall"],
];

/** npm 12 refuses a git URL without this flag. npm 11.10 also refuses one with the narrower `--allow-git=root`. */
const NPM_ALLOW_GIT = " --allow-git=all";

/** Undefined for a release, a bare checkout, or a manager that leaves no sign. */
export async function findPackageManager(host: Host): Promise<PackageManager | undefined> {
  const started = host.self.at(-1) ?? "";
  const program = realPath(started) ?? started;
  const place = program.replaceAll("\\", "/");
  // First, since Homebrew's Node can keep its global packages in the Cellar.
  if (place.includes("/node_modules/")) return await fromNodeModules(host, program, place);
  for (const [name, pattern, ...commands] of KNOWN_PLACES) {
    const found = pattern.exec(place)?.[1];
    const [update = "", uninstall] = commands.map((command) =>
      command.replace("$1", () => commandHint`${found ?? []}`)
    );
    if (found) return { name, update: [update], uninstall };
  }
  return host.self.length > 1 ? fromDenoInstall(host, program) : undefined;
}

/** Throws a package manager's own command, if updating is its job. */
export async function leaveUpdateToManager(host: Host): Promise<void> {
  // With releases to draw on, the script that `self install` wrote is rocup's own to replace.
  if (host.self.length > 1 && variable(host.env, "ROCUP_DIST_URL") && isOwnScript(installedRocupPath(host))) return;
  const manager = await findPackageManager(host);
  if (!manager) return;
  throw new RocupError(`cannot update rocup: it belongs to a package manager, ${manager.name}`, {
    hints: manager.update,
  });
}

async function fromNodeModules(host: Host, program: string, place: string): Promise<PackageManager> {
  if (place.includes("/_npx/")) return { name: "npx", update: ["npx rocup@latest"], uninstall: undefined };
  const global = GLOBAL_PLACES.find(([, pattern]) => pattern.test(place));
  if (global) return globalInstall(global[0], { add: global[2], remove: global[3] });
  const holder = program.slice(0, place.indexOf("/node_modules/"));
  if (exists(path.join(holder, "package.json"))) return projectInstall(holder);
  const prefix = isWindows(host) ? holder : path.dirname(holder);
  const flags = await isNpmsPrefix(host, prefix) ? "" : commandHint` --prefix ${prefix}`;
  return globalInstall("npm", { add: "npm install -g", remove: "npm uninstall -g", flags, gitFlag: NPM_ALLOW_GIT });
}

/** A global install keeps no record of where it came from, and a registry's `rocup` need not be the same package. */
function globalInstall(
  name: string,
  { add, remove, flags = "", gitFlag = "" }: { add: string; remove: string; flags?: string; gitFlag?: string },
): PackageManager {
  return {
    name,
    update: [
      `if it came from a tarball or a git URL, name the newer one: ${add} SOURCE${gitFlag}${flags}`,
      `if it came from a registry: ${add} rocup@latest${flags}`,
    ],
    uninstall: `${remove} rocup${flags}`,
  };
}

/** The project's package.json says where rocup comes from, and its lock file which manager it uses. */
function projectInstall(project: string): PackageManager {
  const managers = [
    ["pnpm-lock.yaml", "pnpm", "pnpm update", "pnpm remove", "--dir"],
    ["bun.lock", "Bun", "bun update", "bun remove", "--cwd"],
  ] as const;
  const [, name, update, remove, flag] = managers.find(([lock]) => exists(path.join(project, lock))) ??
    ["", "npm", "npm update", "npm uninstall", "--prefix"];
  const rest = commandHint`rocup ${flag} ${project}`;
  const fromGit = name === "npm" ? [`if it came from a git URL: ${update} ${rest}${NPM_ALLOW_GIT}`] : [];
  return { name, update: [`${update} ${rest}`, ...fromGit], uninstall: `${remove} ${rest}` };
}

/** With nvm and the like, the npm on PATH may by now be another one. */
async function isNpmsPrefix(host: Host, prefix: string): Promise<boolean> {
  if (isWindows(host)) return prefix === path.join(variable(host.env, "APPDATA") ?? "", "npm");
  const npm = findProgram(host, "npm");
  const answer = npm && (await host.capture([npm, "prefix", "--global"], host.env)).stdout.trim();
  return Boolean(answer) && realPath(answer ?? "") === prefix;
}

/** `deno install` leaves a shim that runs the checkout's source. */
function fromDenoInstall(host: Host, main: string): PackageManager | undefined {
  const usual = variable(host.env, "DENO_INSTALL_ROOT") ?? path.join(host.folders.home, ".deno");
  const usualBin = path.basename(usual) === "bin" ? usual : path.join(usual, "bin");
  const bin = [usualBin, ...pathFolders(host)].find((folder) => isShimFor(path.join(folder, "rocup"), main));
  if (bin === undefined) return undefined;
  const checkout = path.dirname(path.dirname(main));
  const root = bin === usualBin ? [] : ["--root", path.dirname(bin)];
  return {
    name: "Deno",
    update: [commandHint`git -C ${checkout} pull && deno install -g -A -f --name rocup ${root} ${main}`],
    uninstall: commandHint`deno uninstall -g rocup ${root}`,
  };
}

const LONGEST_SHIM = 16_384;

function isShimFor(file: string, main: string): boolean {
  const text =
    unless(isUnreadable, () => (stat(file)?.size ?? 0) <= LONGEST_SHIM ? readSmallText(file)?.text : undefined) ?? "";
  return text.includes("generated by deno install") && text.includes(`/src/${path.basename(main)}`);
}
