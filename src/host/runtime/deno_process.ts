import { utf8Bytes } from "../../base/bytes.ts";
import type { Environment } from "../variables.ts";
import type { DenoApi } from "./deno.ts";
import { IGNORED_SIGNALS, type ThisProcess } from "./interface.ts";

const NODE_NAMES: Record<string, string> = { windows: "win32", x86_64: "x64", aarch64: "arm64" };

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

  return {
    os: NODE_NAMES[os] ?? os,
    arch: NODE_NAMES[arch] ?? arch,
    args: () => deno.args,
    env: () => os === "windows" ? ignoringCase(deno.env.toObject()) : deno.env.toObject(),
    setVariable: (name, value) => deno.env.set(name, value),
    cwd: () => deno.cwd(),
    userId: () => os === "windows" ? undefined : deno.uid() ?? undefined,
    executable: () => deno.execPath(),
    startedAs: () => standalone ? firstWord(deno) : "deno",
    command,
    isTerminal: (descriptor) => [deno.stdin, deno.stdout, deno.stderr][descriptor]?.isTerminal() === true,
    terminalWidth() {
      try {
        return deno.consoleSize().columns;
      } catch {
        return undefined;
      }
    },
    write: (descriptor, bytes) => (descriptor === 1 ? deno.stdout : deno.stderr).writeSync(bytes),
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

/** Only Node's API has the command line's first word, so Linux is asked directly where it can be. */
function firstWord(deno: DenoApi): string {
  try {
    return new TextDecoder().decode(deno.readFileSync("/proc/self/cmdline")).split("\0")[0] ?? "";
  } catch {
    return process.argv0;
  }
}

/** Deno has no `process.execve`. Returns only if the C library cannot be loaded or the program cannot start. */
function execThroughLibc({ build, dlopen, UnsafePointer }: DenoApi, command: string[]): void {
  let libc;
  try {
    libc = dlopen(build.os === "darwin" ? "/usr/lib/libSystem.B.dylib" : "libc.so.6", {
      execv: { parameters: ["buffer", "buffer"], result: "i32" },
      signal: { parameters: ["i32", "pointer"], result: "pointer" },
    });
  } catch {
    return;
  }
  // One buffer holds every word, and is itself an argument, so none is freed before the call.
  const words = utf8Bytes(command.map((word) => `${word}\0`).join(""));
  const pointers = new BigUint64Array(command.length + 1);
  let address = UnsafePointer.value(UnsafePointer.of(words));
  command.forEach((word, index) => {
    pointers[index] = address;
    address += BigInt(utf8Bytes(word).length + 1);
  });
  for (const number of Object.values(IGNORED_SIGNALS)) libc.symbols.signal(number, null);
  libc.symbols.execv(words, pointers);
}
