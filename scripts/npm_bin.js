#!/usr/bin/env node
// The `rocup` of `npm install -g`. Node 20 has no node:sqlite, so this hands over to the Bun that npm installed.
import { spawn } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";

const windows = process.platform === "win32";

/** Bun's install script moves its executable into place, but npm may have been told not to run that. */
function findBun() {
  const manifest = createRequire(import.meta.url).resolve("bun/package.json");
  const besideBun = createRequire(manifest);
  const candidates = Object.keys(besideBun(manifest).optionalDependencies).flatMap((name) =>
    besideBun.resolve.paths(name).map((folder) => path.join(folder, name, "bin", windows ? "bun.exe" : "bun"))
  );
  return candidates.find((file) => fs.existsSync(file)) ?? path.join(path.dirname(manifest), "bin", "bun.exe");
}

// Bun would otherwise run the bunfig.toml and .env of the current folder.
const flags = ["--no-env-file", "--no-install", `--config=${windows ? "NUL" : "/dev/null"}`];
const main = fileURLToPath(new URL("../src/main.ts", import.meta.url));
const child = spawn(findBun(), [...flags, main, "--", ...process.argv.slice(2)], { stdio: "inherit" });

// Ctrl-C reaches the child from the terminal.
process.on("SIGINT", () => {});
for (const signal of ["SIGTERM", "SIGHUP"]) process.on(signal, () => child.kill(signal));
child.on("error", (error) => {
  process.stderr.write(`error: cannot start Bun: ${error.message}\nhint: install rocup again\n`);
  process.exit(1);
});
child.on("exit", (status, signal) => {
  if (!signal) process.exit(status);
  process.removeAllListeners(signal).kill(process.pid, signal);
  process.exit(128 + os.constants.signals[signal]);
});
