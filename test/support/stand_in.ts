/** Stand-ins for the compiler. Like the real one on macOS, each needs a folder beside its real path. */
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import type { Member } from "./archives.ts";

/** `roc version` prints the version, `roc sh CODE ARGS…` runs CODE, and anything else is echoed. */
export const STAND_IN = `#!/bin/sh
real=$(readlink -f "$0")
read -r version <"\${real%/*}/lib/version" || { echo "the stand-in has lost its lib folder" >&2; exit 70; }
case $1 in
  version) echo "Roc compiler version $version" ;;
  sh) code=$2; shift 2; eval "$code" ;;
  *) printf '%s' "stand-in $version:"; printf ' [%s]' "$@"; echo ;;
esac
`;

const STAND_IN_CSHARP = `class StandIn { static void Main(string[] args) {
  var version = System.IO.File.ReadAllText(System.AppDomain.CurrentDomain.BaseDirectory + "lib/version").Trim();
  if (args.Length > 0 && args[0] == "version") System.Console.Write("Roc compiler version " + version + "\\n");
  else System.Console.Write("stand-in " + version + ": [" + string.Join("] [", args) + "]\\n");
} }`;

let windowsProgram: Buffer | undefined;

/** Windows runs no scripts as `roc.exe`, so there the stand-in is built with the C# compiler that it ships. */
function compileForWindows(): Buffer {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "stand-in-"));
  fs.writeFileSync(path.join(folder, "roc.cs"), STAND_IN_CSHARP);
  const compiler = path.join(process.env.SystemRoot, "Microsoft.NET", "Framework64", "v4.0.30319", "csc.exe");
  execFileSync(compiler, ["/nologo", "roc.cs"], { cwd: folder });
  const program = fs.readFileSync(path.join(folder, "roc.exe"));
  fs.rmSync(folder, { recursive: true });
  return program;
}

/** The top folder is named unlike the asset, as real ones can be. */
export function standInMembers(version: string, target: string): Member[] {
  const forWindows = target.startsWith("windows");
  const isCompiled = forWindows && process.platform === "win32";
  if (isCompiled) windowsProgram ??= compileForWindows();
  const body = isCompiled ? windowsProgram : STAND_IN;
  return [
    { name: `top/roc${forWindows ? ".exe" : ""}`, body, mode: 0o755 },
    { name: "top/lib/version", body: `${version}\n` },
    { name: "top/LICENSE", body: `built for ${target}\n` },
    ...version.includes("alpha") ? [{ name: "top/roc_language_server", body: STAND_IN, mode: 0o755 }] : [],
  ];
}
