import { spawnSync } from "node:child_process";
import path from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));
export const DIST = path.join(ROOT, "dist");
export const EXE = process.platform === "win32" ? ".exe" : "";

/** The pinned runtimes. npm names Bun's executable so on every system. */
export const BUN = path.join(ROOT, "node_modules", "bun", "bin", "bun.exe");
export const DENO = path.join(ROOT, "node_modules", "deno", `deno${EXE}`);

export function say(line: string): void {
  process.stdout.write(`${line}\n`);
}

export function fail(message: string, status = 1): never {
  process.stderr.write(`error: ${message}\n`);
  process.exit(status);
}

/** Runs a step, and ends the script if it fails. A quiet step shows its output only then. */
export function run([program = "", ...args]: string[], { quiet = false, cwd = ROOT } = {}): void {
  const result = spawnSync(program, args, { cwd, stdio: quiet ? "pipe" : "inherit", encoding: "utf8" });
  if (result.status === 0) return;
  if (quiet) process.stderr.write(`${result.stdout ?? ""}${result.stderr ?? ""}`);
  fail(`${path.basename(program)} ${args[0] ?? ""} failed${result.error ? `: ${result.error.message}` : ""}`);
}
