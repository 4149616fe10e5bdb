import { errorCode } from "../../base/errors.ts";
import { unless } from "../../base/expected_errors.ts";
import { IGNORED_SIGNALS, type ThisProcess } from "./interface.ts";

export function nodeProcess(): ThisProcess {
  const fs = process.getBuiltinModule("node:fs");
  const windows = process.platform === "win32";
  const stream = (descriptor: 1 | 2): NodeJS.WriteStream => descriptor === 1 ? process.stdout : process.stderr;

  function command(): string[] {
    const script = process.argv[1] ?? "";
    if (/^(\/\$bunfs|B:[\\/]~BUN)/.test(script)) return [process.execPath];
    // Bun runs the `bunfig.toml` and `.env` of the current folder unless told not to.
    return [process.execPath, "--no-env-file", "--no-install", `--config=${windows ? "NUL" : "/dev/null"}`, script];
  }

  function isTerminal(descriptor: number): boolean {
    if (!windows && !unless(isClosed, () => fs.fstatSync(descriptor).isCharacterDevice())) return false;
    return process.getBuiltinModule("node:tty").isatty(descriptor);
  }

  /** By descriptor, since `process.stdout` alone takes longer to load than most commands take to run. */
  function write(descriptor: 1 | 2, bytes: Uint8Array): number {
    if (!windows || !isTerminal(descriptor)) return fs.writeSync(descriptor, bytes, 0, bytes.length);
    // The Windows console takes UTF-16, which only the runtime's own stream converts to.
    stream(descriptor).write(bytes);
    return bytes.length;
  }

  function exec(words: string[]): void {
    const [program = ""] = words;
    // Bun ends the process when execve fails, so the usual causes are raised as errors first.
    fs.accessSync(program, fs.constants.X_OK);
    // A handled signal, unlike an ignored one, returns to its default.
    for (const signal of Object.keys(IGNORED_SIGNALS)) process.on(signal, () => {});
    process.execve?.(program, words, process.env);
  }

  return {
    os: process.platform,
    arch: process.arch,
    id: () => process.pid,
    args: () => process.argv.slice(2),
    env: () => process.env,
    setVariable(name, value) {
      if (value === undefined) delete process.env[name];
      else process.env[name] = value;
    },
    cwd: () => process.cwd(),
    userId: () => process.getuid?.(),
    executable: () => process.execPath,
    startedAs: () => process.argv0,
    command,
    isTerminal,
    terminalWidth: (descriptor) => stream(descriptor).columns,
    write,
    stdin: () => process.stdin,
    exec,
    exit: (status) => process.exit(status),
  };
}

function isClosed(error: unknown): boolean {
  return errorCode(error) === "EBADF";
}
