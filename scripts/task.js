// Runs a script with the pinned Deno, installing the dependencies first if they are missing.
// A task cannot simply say `deno run`: `deno task` finds npm's `deno` in node_modules/.bin and takes it for JavaScript.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { fileURLToPath } from "node:url";

const windows = process.platform === "win32";
const root = fileURLToPath(new URL("..", import.meta.url));
const deno = `${root}node_modules/deno/deno${windows ? ".exe" : ""}`;

function run(program, args, options) {
  const { status, error } = spawnSync(program, args, { cwd: root, stdio: "inherit", ...options });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}

if (!fs.existsSync(deno)) run("npm", ["ci"], { shell: windows });
run(deno, ["run", "--allow-all", ...process.argv.slice(2)]);
