/** A scratch home and a loopback server for each test, and the ways of running rocup there. */
import assert from "node:assert/strict";
import fs from "node:fs";
import net from "node:net";
import os from "node:os";
import path from "node:path";
import { test } from "node:test";
import { ROOT } from "../../scripts/tools.ts";
import { ROCUP } from "./executables.ts";
import { hideGh } from "./gh.ts";
import { needsOwnProcess, runInProcess } from "./in_process.ts";
import { isAvailable } from "./needs.ts";
import { startProgram } from "./programs.ts";
import { ReleaseServer } from "./server.ts";
import { MID, NEW, OLD } from "./tags.ts";
import { openTerminal } from "./terminal.ts";
import { until } from "./until.ts";
import { walk } from "./walk.ts";

// What most tests need besides, so that one import serves.
export { DENO, ROOT } from "../../scripts/tools.ts";
export { ROCUP } from "./executables.ts";
export { findTool } from "./needs.ts";
export { MID, NEW, OLD } from "./tags.ts";
export { until } from "./until.ts";
export { walk } from "./walk.ts";

const WINDOWS = process.platform === "win32";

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
  /** Every command starts the executable. */
  endToEnd = process.env.ROCUP_TEST_BIN !== undefined;
  #cleanups = [];

  async start() {
    for (const folder of [this.home, this.project]) fs.mkdirSync(folder);
    await this.server.start();
    const system = WINDOWS ? process.env.PATH : "/usr/bin:/bin";
    this.env = {
      HOME: this.home,
      PATH: this.bin + path.delimiter + hideGh(system),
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

  /** This world's variables with these changes; undefined unsets one. */
  #variables(changes: RunOptions["env"]) {
    return Object.fromEntries(Object.entries({ ...this.env, ...changes }).filter(([, value]) => value !== undefined));
  }

  /** Starts a program. `saw` waits until it has printed something. */
  spawn(command: string[], { env, cwd = this.project, stdin }: RunOptions = {}) {
    const started = startProgram(command, { env: this.#variables(env), cwd, stdin });
    const { child } = started;
    this.defer(() => child.exitCode === null && child.signalCode === null && child.kill("SIGKILL"));
    return started;
  }

  exec(command: string[], options?: RunOptions) {
    return this.spawn(command, options).done;
  }

  terminal(command: string[], options?: RunOptions) {
    return openTerminal(this, command, options);
  }

  /** Starts rocup's executable, and does not wait for it. */
  begin(line: string | string[], options: RunOptions = {}) {
    return this.spawn([...options.under ?? [], ...options.rocup ?? ROCUP, ...wordsOf(line)], options);
  }

  /** Runs a command: in this process, unless only the executable can do what is asked. */
  run(line: string | string[], options: RunOptions = {}) {
    const [words, env] = [wordsOf(line), this.#variables(options.env)];
    const asksForProcess = [options.rocup, options.under, options.stdin].some((option) => option !== undefined);
    if (this.endToEnd || asksForProcess || needsOwnProcess(words, env)) return this.begin(words, options).done;
    return runInProcess(words, { env, cwd: options.cwd ?? this.project });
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
    return JSON.parse((await this.ok(["--json", ...wordsOf(line)], options)).stdout);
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
    return walk(this.cache).filter((file) =>
      !/^\.rocup\/(locks|notes|releases|tracker|choice|last-gc|announced)/.test(file)
    );
  }
}

const wordsOf = (line: string | string[]) => typeof line === "string" ? line.split(" ") : line;

interface ScenarioOptions {
  /** Programs, or the abilities in needs.ts. A scenario that lacks one says that it was skipped. */
  needs?: string[];
  /** It is the same work on either runtime, so the one that has ROCUP_TEST_SECOND_RUNTIME set leaves it out. */
  once?: boolean;
}

/** A test with a world of its own. */
export function scenario(name: string, body: (world: World) => unknown, { needs = [], once }: ScenarioOptions = {}) {
  // The first runtime may be Deno, which has no executable to try.
  if (once && process.env.ROCUP_TEST_SECOND_RUNTIME && !needs.includes("executable")) return;
  const missing = needs.filter((need) => !isAvailable(need));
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

/** A scenario in which every command starts the executable. */
export function endToEnd(name: string, body: (world: World) => unknown, options?: ScenarioOptions) {
  scenario(name, (world) => {
    world.endToEnd = true;
    return body(world);
  }, options);
}
