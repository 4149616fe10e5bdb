// npm runs this before it packs, after it clones a git URL, and after it installs a checkout's dependencies.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

const root = fs.realpathSync(fileURLToPath(new URL("..", import.meta.url)));
const modules = path.join(root, "node_modules");
const { env } = process;

/** Runs npm on this folder, whatever the npm that runs this script was told. `npm pack` needs stdout for itself. */
function npm(...words) {
  const flags = ["--global=false", "--location=project", `--prefix=${root}`, "--dry-run=false", "--ignore-scripts"];
  execFileSync(process.execPath, [env.npm_execpath, ...words, ...flags, "--no-audit"], { stdio: ["ignore", 2, 2] });
}

const hasTypeScript = () => fs.existsSync(path.join(modules, "typescript"));

async function buildLibrary() {
  if (!hasTypeScript()) npm("ci", "--include=dev");
  await import("./build_library.js");
}

/**
 * `npm install -g GIT_URL` prepares its clone with a second install, which inherits the `-g`. That gives the clone no
 * dependencies, and replaces the half-made package with a link to the clone, which npm then deletes. Returns that link.
 */
function linkToClone() {
  if (!/[/\\]_cacache[/\\]tmp[/\\]/.test(root) || !env.npm_config_global_prefix) return undefined;
  const link = path.join(
    env.npm_config_global_prefix,
    process.platform === "win32" ? "" : "lib",
    "node_modules",
    "rocup",
  );
  return fs.existsSync(link) && fs.realpathSync(link) === root ? link : undefined;
}

/** Puts back a real folder, with the dependencies that were lost with it, for npm to unpack the package into. */
function replaceLink(link) {
  npm("prune", "--omit=dev");
  fs.unlinkSync(link);
  fs.cpSync(modules, path.join(link, "node_modules"), { recursive: true, verbatimSymlinks: true });
}

const link = linkToClone();
if (!link) {
  // `npm install --omit=dev` in a checkout wants neither TypeScript nor lib/.
  if (hasTypeScript() || ["pack", "publish"].includes(env.npm_command)) await buildLibrary();
} else if (env._PACOTE_NO_PREPARE_ === undefined) {
  // That variable marks the second install, which runs this script too, and has to end before it can be undone.
  await buildLibrary();
  replaceLink(link);
}
