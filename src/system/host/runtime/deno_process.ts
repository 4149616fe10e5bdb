import type { Environment } from "../variables.ts";
import type { DenoApi } from "./deno.ts";
import { execThroughLibc, programNameFromLibc, writeThroughLibc } from "./deno_libc.ts";
import type { ThisProcess } from "./interface.ts";

const NODE_NAMES: Record<string, string> = { windows: "win32", x86_64: "x64", aarch64: "arm64" };
const PIPE_BUF = 512;
const NEWLINE = 10;

export function denoProcess(deno: DenoApi): ThisProcess {
  const { os, arch, standalone } = deno.build;

  function command(): string[] {
    if (standalone) return [deno.execPath()];
    const { mainModule } = deno;
    const script = os !== "windows" && mainModule.startsWith("file:///")
      ? decodeURIComponent(mainModule.slice("file://".length))
      : process.argv[1] ?? "";
    return [deno.execPath(), "run", "--allow-all", ...script.endsWith(".ts") ? [] : ["--no-config"], script];
  }

  /**
   * On a full pipe that does not block, Deno's stdout keeps some bytes and still reports failure, so trying again would
   * repeat them. Only whole lines, few enough for a pipe to take all or none, are safe with it.
   */
  function write(descriptor: 1 | 2, bytes: Uint8Array): number {
    if (descriptor === 2) return deno.stderr.writeSync(bytes);
    const isSafe = bytes.length <= PIPE_BUF && bytes.at(-1) === NEWLINE;
    return (isSafe ? undefined : writeThroughLibc(deno, descriptor, bytes)) ?? deno.stdout.writeSync(bytes);
  }

  return {
    os: NODE_NAMES[os] ?? os,
    arch: NODE_NAMES[arch] ?? arch,
    id: () => deno.pid,
    args: () => deno.args,
    env: () => os === "windows" ? ignoringCase(deno.env.toObject()) : deno.env.toObject(),
    setVariable: (name, value) => value === undefined ? deno.env.delete(name) : deno.env.set(name, value),
    cwd: () => deno.cwd(),
    userId: () => os === "windows" ? undefined : deno.uid() ?? undefined,
    executable: () => deno.execPath(),
    startedAs: () => standalone ? programNameFromLibc(deno) ?? process.argv0 : "deno",
    command,
    isTerminal: (descriptor) => [deno.stdin, deno.stdout, deno.stderr][descriptor]?.isTerminal() === true,
    terminalWidth() {
      try {
        return deno.consoleSize().columns;
      } catch {
        return undefined;
      }
    },
    write,
    stdin: () => deno.stdin.readable,
    exec: (words) => execThroughLibc(deno, words),
    exit: (status) => deno.exit(status),
  };
}

/** Windows takes `Path` and `PATH` for one variable. */
function ignoringCase(variables: Record<string, string>): Environment {
  const names = new Map(Object.keys(variables).map((name) => [name.toUpperCase(), name]));
  return new Proxy(variables, { get: (_, name) => variables[names.get(String(name).toUpperCase()) ?? ""] });
}
