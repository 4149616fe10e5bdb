/** What Deno's API lacks, from the C library. Each does nothing where that cannot be loaded. */
import { utf8Bytes } from "../../base/bytes.ts";
import type { DenoApi } from "./deno.ts";
import { IGNORED_SIGNALS } from "./interface.ts";

const FUNCTIONS = {
  execv: { parameters: ["buffer", "buffer"], result: "i32" },
  signal: { parameters: ["i32", "pointer"], result: "pointer" },
  poll: { parameters: ["buffer", "usize", "i32"], result: "i32" },
  write: { parameters: ["i32", "buffer", "usize"], result: "isize" },
};
const POLLOUT = 4;

let libc: Record<keyof typeof FUNCTIONS, (...args: unknown[]) => unknown> | undefined;

function libcName({ os }: DenoApi["build"]): string {
  return os === "darwin" ? "/usr/lib/libSystem.B.dylib" : "libc.so.6";
}

function loadLibc({ build, dlopen }: DenoApi): typeof libc {
  if (build.os === "windows") return undefined;
  try {
    libc ??= dlopen(libcName(build), FUNCTIONS).symbols;
    return libc;
  } catch {
    return undefined;
  }
}

/** Waits for room, and returns how many bytes it wrote; undefined if it could write none. */
export function writeThroughLibc(deno: DenoApi, descriptor: number, bytes: Uint8Array): number | undefined {
  const loaded = loadLibc(deno);
  loaded?.poll(new Int32Array([descriptor, POLLOUT]), 1, -1);
  const written = Number(loaded?.write(descriptor, bytes, bytes.length));
  return written > 0 ? written : undefined;
}

/** Deno has no `process.execve`. Returns only if the C library cannot be loaded or the program cannot start. */
export function execThroughLibc(deno: DenoApi, command: string[]): void {
  const { UnsafePointer } = deno;
  const loaded = loadLibc(deno);
  if (!loaded) return;
  // One buffer holds every word, and is itself an argument, so none is freed before the call.
  const words = utf8Bytes(command.map((word) => `${word}\0`).join(""));
  const pointers = new BigUint64Array(command.length + 1);
  let address = UnsafePointer.value(UnsafePointer.of(words));
  command.forEach((word, index) => {
    pointers[index] = address;
    address += BigInt(utf8Bytes(word).length + 1);
  });
  for (const number of Object.values(IGNORED_SIGNALS)) loaded.signal(number, null);
  loaded.execv(words, pointers);
}

/** The last part of the name that this program was started under. Node's `argv0` would load all of Node compatibility. */
export function programNameFromLibc({ build, dlopen, UnsafePointer, UnsafePointerView }: DenoApi): string | undefined {
  try {
    const library = libcName(build);
    const pointer = build.os === "darwin"
      ? dlopen(library, { getprogname: { parameters: [], result: "pointer" } }).symbols.getprogname()
      : UnsafePointer.create(
        dlopen(library, { program_invocation_short_name: { type: "usize" } }).symbols.program_invocation_short_name,
      );
    return UnsafePointerView.getCString(pointer);
  } catch {
    return undefined;
  }
}
