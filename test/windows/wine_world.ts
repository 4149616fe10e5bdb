/** A world in which every program is a Windows one, started through Wine. `deno task test:windows` sets Wine up. */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { PROGRAMS } from "../../scripts/wine/programs.ts";
import { sha256, zip } from "../support/archives.ts";
import { MID, NEW, OLD, type RunOptions, World } from "../support/world.ts";

/** `deno` or `bun`; not set outside `deno task test:windows`. */
export const RUNTIME = process.env.ROCUP_TEST_WINE;
export const POWERSHELL = "C:\\windows\\system32\\WindowsPowerShell\\v1.0\\powershell.exe";

/** What Wine calls a file of this machine, and the reverse. */
export const toWindows = (file: string) => `Z:${file.replaceAll("/", "\\")}`;
export const fromWindows = (file: string) => file.replace(/^Z:/i, "").replaceAll("\\", "/");

export const buildOf = (version: "current" | "next") => path.join(PROGRAMS, RUNTIME, version, "rocup.exe");

export class WineWorld extends World {
  /** No OEM code page holds all these letters, and cmd.exe gives a meaning to the signs. */
  home = path.join(this.base, "Zoë Łukasz 李 (R&D)");
  project = path.join(this.home, "Mój projekt");
  cache = path.join(this.home, "AppData/Roaming/Roc");
  bin = path.join(this.home, "AppData/Local/rocup/bin");
  settings = path.join(this.home, "AppData/Roaming/rocup/config.toml");
  /** The command that starts rocup. */
  rocup = [buildOf("current")];
  endToEnd = true;
  /** All that its programs have printed, a terminal's screen included. */
  #printed: string[] = [];
  #terminals = [];

  async start() {
    await super.start();
    const temporary = path.join(this.base, "Temp");
    fs.mkdirSync(temporary);
    this.env = {
      USERPROFILE: toWindows(this.home),
      APPDATA: toWindows(path.join(this.home, "AppData/Roaming")),
      LOCALAPPDATA: toWindows(path.join(this.home, "AppData/Local")),
      TEMP: toWindows(temporary),
      TMP: toWindows(temporary),
      Path: `${toWindows(this.bin)};C:\\windows\\system32;C:\\windows`,
      ROCUP_GITHUB_API: this.server.url,
      ROCUP_NET_RETRIES: "0",
      DENO_DIR: "C:\\deno",
      DENO_NO_UPDATE_CHECK: "1",
      POWERSHELL_TELEMETRY_OPTOUT: "1",
      POWERSHELL_UPDATECHECK: "Off",
    };
    return this;
  }

  /** The Linux command that starts a Windows one. A word that is a path of this machine is translated. */
  throughWine(command: string[], env: RunOptions["env"] = {}): string[] {
    const { PATH, HOME, LANG, WINEPREFIX, WINEDEBUG, XDG_RUNTIME_DIR } = process.env;
    const forWine = Object.entries({ PATH, HOME, LANG, WINEPREFIX, WINEDEBUG, XDG_RUNTIME_DIR });
    const forProgram = Object.entries({ ...this.env, ...env }).map(([name, value]) => [`SET_${name}`, value]);
    const variables = [...forWine, ...forProgram].filter(([, value]) => value !== undefined);
    const words = command.map((word) =>
      word.startsWith(this.base) || word.startsWith(PROGRAMS) ? toWindows(word) : word
    );
    const wine = ["/usr/bin/wine", path.join(PROGRAMS, "with_variables.exe")];
    return ["/usr/bin/env", "-i", ...variables.map((pair) => pair.join("=")), ...wine, ...words];
  }

  spawn(command: string[], options: RunOptions = {}) {
    const isLinuxProgram = command[0].startsWith("/usr/");
    const started = super.spawn(isLinuxProgram ? command : this.throughWine(command, options.env), options);
    started.done.then(({ all }) => this.#printed.push(all), () => {});
    return { ...started, done: unlessHung(started.done, command) };
  }

  begin(line: string | string[], options: RunOptions = {}) {
    return super.begin(line, { rocup: this.rocup, ...options });
  }

  /** Starts a program in a terminal, which Wine makes its console. `status N` is printed when it ends. */
  async inConsole(command: string[]) {
    const terminal = await this.terminal([
      "sh",
      "-c",
      'trap : INT; "$@"; echo "status $?"; sleep 600',
      "sh",
      ...this.throughWine(command),
    ]);
    this.#terminals.push(terminal);
    return terminal;
  }

  /** What Deno said if it crashed on a child's pipe, which is no fault of rocup's. */
  async findPanic(): Promise<string | undefined> {
    for (const terminal of this.#terminals) await terminal.look("-S", "-");
    return /mio-[\d.]+\\src\\sys\\windows\\named_pipe\.rs:\d+/.exec(this.#printed.join("").replaceAll("\n", ""))?.[0];
  }

  /** cmd.exe, waiting for a line to be typed. */
  async prompt() {
    const terminal = await this.inConsole(["cmd.exe", "/d"]);
    await terminal.saw(/>/);
    return terminal;
  }

  /** Runs lines as a batch file, which is how cmd.exe is given quotes intact. */
  cmd(lines: string[], options?: RunOptions) {
    const batch = this.write(path.join(this.base, "lines.cmd"), lines.map((line) => `@${line}\r\n`).join(""));
    return this.exec(["cmd.exe", "/d", "/c", batch], options);
  }

  powershell(script: string, options?: RunOptions) {
    const file = this.write(path.join(this.base, "script.ps1"), `\uFEFF${script}`);
    return this.exec(
      [POWERSHELL, "-NoProfile", "-NonInteractive", "-ExecutionPolicy", "Bypass", "-File", file],
      options,
    );
  }

  publish() {
    for (const tag of [OLD, MID, NEW, "0.1.0"]) this.release(tag);
  }

  release(tag: string) {
    this.server.release(tag, { targets: ["windows_x86_64"] });
  }

  async rocVersion(options?: RunOptions) {
    const { status, stdout, all } = await this.cmd(["roc version"], options);
    assert.equal(status, 0, all);
    return stdout.replace("Roc compiler version ", "").trim();
  }

  /** Puts rocup in the bin folder, and uses that copy from now on. */
  async installRocup() {
    await this.ok("self install --no-modify-path");
    this.rocup = [path.join(this.bin, "rocup.exe")];
  }

  /** Serves a release of rocup, and returns the variable that points at it. */
  serveRocup(version: "current" | "next") {
    const archive = zip([{ name: "rocup.exe", body: fs.readFileSync(buildOf(version)) }], { level: 0 });
    this.server.files.set("/dist/rocup-windows_x86_64.zip", archive);
    this.server.files.set("/dist/SHA256SUMS", Buffer.from(`${sha256(archive)}  rocup-windows_x86_64.zip\n`));
    return { ROCUP_DIST_URL: `${this.server.url}/dist` };
  }

  /** Starts a compiler that runs until the returned function is called. */
  async keepRunning(program: string) {
    const signal = path.join(fs.mkdtempSync(path.join(this.base, "running-")), "stop");
    const running = this.spawn([program, "wait", signal]);
    const stop = async () => {
      fs.writeFileSync(signal, "");
      assert.equal((await running.done).status, 0);
    };
    this.defer(stop);
    await running.saw(/waiting/);
    return stop;
  }
}

/** The deadline is only there to turn a hang into a failure. */
function unlessHung(done: Promise<unknown>, command: string[]) {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error(`${command.join(" ")} never ended`)), 300_000);
    done.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

const ATTEMPTS = 8;

/** A test under Wine. Only a crash of Deno itself earns another attempt, and each one is reported. */
export function underWine(name: string, body: (world: WineWorld) => unknown, { powershell = false } = {}) {
  const hasPowerShell = fs.existsSync(path.join(PROGRAMS, "powershell", "powershell.exe"));
  const missing = !RUNTIME ? "deno task test:windows" : powershell && !hasPowerShell ? "the .NET SDK" : undefined;
  test(missing ? `${name} (skipped: needs ${missing})` : name, { skip: missing !== undefined }, async () => {
    for (let attempt = 1;; attempt++) {
      const world = await new WineWorld().start();
      try {
        return await body(world);
      } catch (error) {
        const panic = await world.findPanic();
        if (!panic) throw error;
        process.stderr.write(`Deno itself panicked under Wine, in attempt ${attempt} at "${name}": ${panic}\n`);
        if (attempt === ATTEMPTS) throw new Error(`Deno crashed in all ${ATTEMPTS} attempts`, { cause: error });
      } finally {
        await world.stop();
      }
    }
  });
}
