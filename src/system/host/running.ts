/** Which programs are running. Each system tells in its own way, and what cannot be found out counts as not running. */
import { latin1Bytes, latin1Text, utf8Bytes, utf8Text } from "../base/bytes.ts";
import { errorCode } from "../base/errors.ts";
import { listIfReadable, readSymlink, realPath } from "./files/read.ts";
import type { Host } from "./host.ts";
import { fileSystem, thisProcess } from "./runtime/runtime.ts";

/** An interpreter has its script among very few open files; a server's thousands are not worth reading. */
const FEW_OPEN_FILES = 32;

/** Those of `programs` that some process runs. Ask only about programs that are about to be deleted. */
export async function findRunning(host: Host, programs: string[]): Promise<string[]> {
  if (programs.length === 0) return [];
  const open = new Set(
    host.os === "darwin" ? await askLsof(host, programs) : readProcessTable().map((file) => file.normalize()),
  );
  return programs.filter((program) => open.has((realPath(program) ?? program).normalize()) || refusesWriters(program));
}

/**
 * Windows and Linux let nobody open a running program for writing, whichever user or container runs it.
 * For the instant of the trial it cannot be started, which is why it is not tried on a program that is staying.
 */
export function refusesWriters(program: string): boolean {
  try {
    fileSystem.open(program, "r+").close();
    return false;
  } catch (error) {
    // Deno has no code for Linux's ETXTBSY, nor at times for Windows' sharing violation, but quotes their numbers.
    const number = thisProcess.os === "win32" ? "(os error 32)" : "(os error 26)";
    return ["ETXTBSY", "EBUSY"].includes(errorCode(error) ?? "") || String(error).includes(number);
  }
}

function readProcessTable(): string[] {
  if (thisProcess.os !== "linux") return [];
  const processes = listIfReadable("/proc").filter(({ name }) => /^\d+$/.test(name));
  return processes.flatMap(({ name: id }) => {
    const descriptors = listIfReadable(`/proc/${id}/fd`);
    const links = descriptors.length > FEW_OPEN_FILES ? [] : descriptors.map(({ name }) => `fd/${name}`);
    return ["exe", ...links].flatMap((link) => readSymlink(`/proc/${id}/${link}`) ?? []);
  });
}

async function askLsof(host: Host, programs: string[]): Promise<string[]> {
  // Which letters lsof escapes depends on the locale. In this one it is every byte outside ASCII, on every machine.
  const { stdout } = await host.capture(["/usr/sbin/lsof", "-w", "-Fn", "--", ...programs], {
    ...host.env,
    LC_ALL: "C",
  });
  const names = stdout.split("\n").filter((line) => line.startsWith("n")).map((line) => line.slice(1));
  // macOS may spell an accented letter as two characters.
  return names.flatMap((name) => [name, unescaped(name)]).map((name) => name.normalize());
}

const ESCAPES: Record<string, string> = { b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", "\\": "\\" };

function unescaped(name: string): string {
  const bytes = latin1Text(utf8Bytes(name)).replace(
    /\\(?:x([0-9a-f]{2})|([bfnrt\\]))/gi,
    (whole, hex?: string, letter = "") => hex ? String.fromCharCode(parseInt(hex, 16)) : ESCAPES[letter] ?? whole,
  );
  return utf8Text(latin1Bytes(bytes));
}
