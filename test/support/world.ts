/** A scratch home and a loopback server for each test, and the executable under test. */
import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import fs from "node:fs";
import net from "node:net";
import os from "node:os";
import path from "node:path";
import { test } from "node:test";
import { DENO_FLAGS } from "../../scripts/build.ts";
import { BUN, DENO, ROOT } from "../../scripts/tools.ts";
import { ReleaseServer } from "./server.ts";

export { DENO, ROOT };

const WINDOWS = process.platform === "win32";

/** `deno task test` names its builds in these variables. A test file that is run alone uses the source. */
const { ROCUP_TEST_BIN, ROCUP_TEST_DENO_BUNDLE, ROCUP_TEST_BUN_BIN } = process.env;
const SOURCE = path.join(ROOT, "src", "main.ts");
export const ON_DENO = ROCUP_TEST_DENO_BUNDLE
  ? [DENO, "run", ...DENO_FLAGS, ROCUP_TEST_DENO_BUNDLE]
  : [DENO, "run", "--allow-all", SOURCE];
export const ON_BUN = ROCUP_TEST_BUN_BIN ? [ROCUP_TEST_BUN_BIN] : [BUN, "--no-env-file", "--config=/dev/null", SOURCE];
export const ROCUP = ROCUP_TEST_BIN ? [path.resolve(ROCUP_TEST_BIN)] : "Deno" in globalThis ? ON_DENO : ON_BUN;
export const IS_EXECUTABLE = ROCUP.length === 1;

export const NEW = "nightly-2026-08-22-db56022";
export const MID = "nightly-2026-08-21-90da19f";
export const OLD = "nightly-2026-July-31-123c5d7";

export interface RunOptions {
  env?: Record<string, string | undefined>;
  cwd?: string;
  stdin?: string | Uint8Array;
  /** In place of the rocup under test. */
  rocup?: string[];
  /** A program that runs rocup in its turn, such as strace. */
  under?: string[];
}

export class World {
  base = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "rocup-test-")));
  home = path.join(this.base, "home");
  project = path.join(this.base, "project");
  cache = WINDOWS ? path.join(this.home, "AppData/Roaming/Roc") : path.join(this.home, ".cache/roc");
  bin = WINDOWS ? path.join(this.home, "AppData/Local/rocup/bin") : path.join(this.home, ".local/bin");
  settings = path.join(this.home, ".config/rocup/config.toml");
  server = new ReleaseServer();
  env: Record<string, string> = {};
  #cleanups = [];

  async start() {
    for (const folder of [this.home, this.project]) fs.mkdirSync(folder);
    await this.server.start();
    const system = WINDOWS ? process.env.PATH : "/usr/bin:/bin";
    this.env = {
      HOME: this.home,
      PATH: this.bin + path.delimiter + system,
      ROCUP_GITHUB_API: this.server.url,
      ROCUP_NET_RETRIES: "0",
      DENO_DIR: path.join(ROOT, "dist", "test", "deno-cache"),
      DENO_NO_UPDATE_CHECK: "1",
      BUN_RUNTIME_TRANSPILER_CACHE_PATH: "0",
      ...WINDOWS && { USERPROFILE: this.home, SystemRoot: process.env.SystemRoot, TEMP: this.base },
    };
    return this;
  }

  defer(cleanup: () => unknown) {
    this.#cleanups.push(cleanup);
  }

  async stop() {
    for (const cleanup of this.#cleanups.reverse()) await cleanup();
    this.server.stop();
    // A program that was just killed may still be finishing a write.
    await until(() => fs.promises.rm(this.base, { recursive: true, force: true }).then(() => true, () => false));
  }

  /** A port for another program to listen on. */
  async freePort(): Promise<number> {
    const probe = net.createServer();
    await new Promise((resolve) => probe.listen(0, "127.0.0.1", resolve));
    const { port } = probe.address();
    await new Promise((resolve) => probe.close(resolve));
    return port;
  }

  /** Publishes three nightlies and a release. */
  publish() {
    for (const tag of [OLD, MID, NEW, "0.1.0"]) this.server.release(tag);
  }

  /** Starts a program. `saw` waits until it has printed something. */
  spawn([program, ...args]: string[], { env, cwd = this.project, stdin = "" }: RunOptions = {}) {
    const variables = Object.entries({ ...this.env, ...env }).filter(([, value]) => value !== undefined);
    const child = spawn(program, args, { cwd, env: Object.fromEntries(variables) });
    this.defer(() => child.exitCode === null && child.signalCode === null && child.kill("SIGKILL"));
    const [stdout, stderr] = [child.stdout, child.stderr].map((stream) => {
      const chunks = [];
      stream.on("data", (chunk) => chunks.push(chunk));
      return () => Buffer.concat(chunks);
    });
    child.stdin.on("error", () => {}).end(stdin);
    const done = new Promise((resolve, reject) => {
      child.on("error", reject).on("close", (status, signal) => {
        resolve({
          status,
          signal,
          bytes: stdout(),
          stdout: `${stdout()}`,
          stderr: `${stderr()}`,
          all: `${stdout()}${stderr()}`,
        });
      });
    });
    return {
      child,
      done,
      saw: (pattern) => until(() => pattern.test(`${stdout()}${stderr()}`), () => `${pattern} in ${stderr()}`),
    };
  }

  exec(command: string[], options?: RunOptions) {
    return this.spawn(command, options).done;
  }

  /** Starts a program in a real terminal, to type into and read from. */
  async terminal(command: string[], options: RunOptions = {}) {
    const socket = path.join(this.base, `tmux-${this.#cleanups.length}`);
    const env = { LANG: "C.UTF-8", ...options.env };
    const tmux = (...args) =>
      this.exec([findTool("tmux"), "-S", socket, "-f", "/dev/null", ...args], { ...options, env });
    await tmux("new-session", "-d", "-x", "160", "-y", "50", ...command);
    const shell = Number((await tmux("display-message", "-p", "#{pane_pid}")).stdout);
    this.defer(async () => {
      // Killed outright, so that it leaves no history file behind once the home folder is gone.
      await this.exec(["sh", "-c", `kill -KILL ${shell || ""}`]);
      await tmux("kill-server");
    });
    let screen = "";
    const look = async (...flags) => screen = (await tmux("capture-pane", "-p", "-J", ...flags)).stdout;
    return {
      look,
      type: (...keys) => tmux("send-keys", ...keys),
      saw: (pattern) =>
        until(async () => pattern.test(await look()), () => `${pattern} on the screen:\n${screen.trim()}`),
    };
  }

  begin(line: string | string[], options: RunOptions = {}) {
    const words = typeof line === "string" ? line.split(" ") : line;
    return this.spawn([...options.under ?? [], ...options.rocup ?? ROCUP, ...words], options);
  }

  run(line: string | string[], options?: RunOptions) {
    return this.begin(line, options).done;
  }

  async ok(line: string | string[], options?: RunOptions) {
    const result = await this.run(line, options);
    assert.equal(result.status, 0, `rocup ${line} ended with ${result.status ?? result.signal}:\n${result.all}`);
    return result;
  }

  /** Every failure has to say what to do, and to keep its stack to itself. */
  async fails(line: string | string[], pattern: RegExp, options: RunOptions & { status?: number } = {}) {
    const result = await this.run(line, options);
    assert.equal(result.status, options.status ?? 1, `rocup ${line} printed:\n${result.all}`);
    assert.match(result.stderr, pattern);
    assert.match(result.stderr, /^error: .*\n(.*\n)*hint: /m);
    assert.doesNotMatch(result.stderr, /^\s+at |add --verbose/m);
    return result;
  }

  async json(line: string | string[], options?: RunOptions) {
    const words = typeof line === "string" ? line.split(" ") : line;
    return JSON.parse((await this.ok(["--json", ...words], options)).stdout);
  }

  async installed(): Promise<string[]> {
    return (await this.json("list")).map(({ name }) => name);
  }

  /** What plain `roc version` says. */
  async rocVersion(options?: RunOptions): Promise<string> {
    const { status, stdout, all } = await this.exec(
      [path.join(this.bin, WINDOWS ? "roc.exe" : "roc"), "version"],
      options,
    );
    assert.equal(status, 0, all);
    return stdout.replace("Roc compiler version ", "").trim();
  }

  /** Writes a file, in the project unless its path is absolute. */
  write(name: string, contents: string | Uint8Array, mode = 0o644): string {
    const file = path.resolve(this.project, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, contents, { mode });
    return file;
  }

  read(name: string): string {
    return fs.readFileSync(path.resolve(this.project, name), "utf8");
  }

  /** Writes an app that needs these packages. */
  app(dependencies: Record<string, string>, name = "main.roc"): string {
    const record = Object.entries(dependencies).map(([key, source]) => `    ${key}: "${source}",\n`).join("");
    return this.write(name, `app [main!] {\n${record}}\n\nmain! = |_| {}\n`);
  }

  inCache(...segments: string[]): string {
    return path.join(this.cache, ...segments);
  }

  /** Every file of every compiler and package, and anything staged or partly downloaded. */
  contents(): string[] {
    return walk(this.cache).filter((file) => !/^\.rocup\/(locks|notes|releases|tracker|choice|last-gc)/.test(file));
  }
}

/** The files and links under a folder, sorted. */
export function walk(folder: string, below = ""): string[] {
  if (!fs.existsSync(path.join(folder, below))) return [];
  return fs.readdirSync(path.join(folder, below), { withFileTypes: true }).flatMap((child) => {
    const name = path.posix.join(below, child.name);
    return child.isDirectory() ? walk(folder, name) : [name];
  }).sort();
}

/** Waits for a condition. The deadline is only there to turn a hang into a failure. */
export async function until(condition: () => unknown, describe = () => String(condition)) {
  for (
    const deadline = Date.now() + 60_000;
    !await condition();
    await new Promise((resolve) => setTimeout(resolve, 10))
  ) {
    if (Date.now() > deadline) assert.fail(`gave up waiting for ${describe()}`);
  }
}

const SYSTEM_PATH = "/usr/local/bin:/usr/bin:/bin:/usr/sbin:/sbin:/opt/homebrew/bin";

export function findTool(name: string): string | undefined {
  return SYSTEM_PATH.split(":").map((folder) => path.join(folder, name)).find((file) => fs.existsSync(file));
}

/** What a test can need besides programs: whether each is to be had here. */
const ABILITIES = {
  "executable": () => IS_EXECUTABLE,
  "long run": () => process.env.ROCUP_TEST_ROUNDS !== undefined,
  "linux": () => process.platform === "linux",
  "mounts": () => spawnSync("unshare", ["-rm", "mount", "-t", "tmpfs", "none", os.tmpdir()]).status === 0,
  "strace": () => spawnSync("strace", ["-o", "/dev/null", "true"]).status === 0,
};

/** A test with a world of its own. One whose `needs` are missing says that it was skipped. */
export function scenario(name: string, body: (world: World) => unknown, { needs = [] as string[] } = {}) {
  const missing = needs.filter((need) => !(ABILITIES[need]?.() ?? findTool(need)));
  const title = missing.length > 0 ? `${name} (skipped: needs ${missing.join(", ")})` : name;
  test(title, { skip: missing.length > 0, timeout: 3_600_000 }, async () => {
    const world = await new World().start();
    try {
      await body(world);
    } finally {
      await world.stop();
    }
  });
}
