/**
 * A stand-in for GitHub's runner. It plays action.yml itself, step by step, with GitHub's own evaluator for the
 * expressions, the documented variables and files, and a folder in place of the cache service.
 */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { data, Evaluator, Lexer, Parser } from "@actions/expressions";
import { parse } from "yaml";
import { serveDist } from "../support/dist.ts";
import { hideGh } from "../support/gh.ts";
import { ROCUP, ROOT, scenario } from "../support/world.ts";

export const ACTION = parse(fs.readFileSync(path.join(ROOT, "action.yml"), "utf8"));
export const WORKFLOW_TOKEN = "workflow-token";
/** A script's body that is the rocup under test. */
export const START_ROCUP = `exec ${ROCUP.map((word) => `'${word}'`).join(" ")} "$@"`;

export interface JobOptions {
  with?: Record<string, string>;
  env?: Record<string, string | undefined>;
  /** Changes to the `github` context. */
  github?: Record<string, string>;
}

function evaluate(expression: string, contexts): string {
  const tree = new Parser(new Lexer(expression).lex().tokens, Object.keys(contexts), []).parse();
  return new Evaluator(tree, JSON.parse(JSON.stringify(contexts), data.reviver)).evaluate().coerceString();
}

function expand(values: Record<string, string> = {}, contexts): Record<string, string> {
  const fill = (text) => text.replace(/\$\{\{(.*?)\}\}/g, (_, expression) => evaluate(expression, contexts));
  return Object.fromEntries(Object.entries(values).map(([name, text]) => [name, fill(text)]));
}

const pluck = (entries, field) =>
  Object.fromEntries(Object.entries(entries).map(([name, each]) => [name, each[field]]));

function readAssignments(file: string): Record<string, string> {
  const assignments = fs.readFileSync(file, "utf8").matchAll(/^([\w-]+)(?:=(.*)|<<(.+)\n([^]*?)\n\3)$/gm);
  return Object.fromEntries([...assignments].map(([, name, line, , block]) => [name, line ?? block]));
}

/** The lines of a step's output that the runner would obey. */
export function commandsIn(log: string): string[] {
  return log.replace(/^::stop-commands::(.+)\n[^]*?^::\1::$/gm, "").split("\n").filter((line) =>
    /^\s*::|##\[/.test(line)
  );
}

export class Runner {
  world;
  /** What the cache service holds, oldest first: for each key, a copy of each path. */
  saved = new Map<string, Map<string, string>>();
  #jobs = 0;

  constructor(world) {
    this.world = world;
    Object.assign(world.env, serveDist(world, { script: START_ROCUP }));
  }

  /** Runs the action on a fresh machine that has the project checked out. */
  async job(options: JobOptions = {}) {
    const { world } = this;
    const temp = path.join(world.base, "runner temp");
    for (const folder of [temp, world.home]) {
      fs.rmSync(folder, { recursive: true, force: true });
      fs.mkdirSync(folder);
    }
    this.#jobs += 1;
    const github = { server_url: "https://github.com", token: WORKFLOW_TOKEN, run_id: this.#jobs, ...options.github };
    const env = {
      PATH: hideGh("/usr/bin:/bin"),
      GITHUB_ACTION_PATH: ROOT,
      GITHUB_JOB: "test",
      GITHUB_SERVER_URL: github.server_url,
      GITHUB_WORKSPACE: world.project,
      RUNNER_ARCH: "X64",
      RUNNER_OS: "Linux",
      RUNNER_TEMP: temp,
      ...options.env,
    };
    const inputs = { ...expand(pluck(ACTION.inputs, "default"), { github }), ...options.with };
    const contexts = { github, inputs, env, steps: {} };
    const job = { env, log: "", failed: false, atEnd: [] };
    for (const step of ACTION.runs.steps) {
      if (job.failed || (step.if && evaluate(step.if, contexts) !== "true")) continue;
      const outputs = step.uses
        ? this.#useCache(job, step.uses.split("@")[0], expand(step.with, contexts))
        : await this.#run(job, step.run, expand(step.env, contexts));
      if (step.id) contexts.steps[step.id] = { outputs };
    }
    return {
      ...job,
      commands: commandsIn(job.log),
      outputs: expand(pluck(ACTION.outputs, "value"), contexts),
      /** Runs a later step of the job, and returns what it printed. */
      async step(line: string): Promise<string> {
        const { status, stdout, all } = await world.exec(["bash", "-ec", line], { env });
        assert.equal(status, 0, all);
        return stdout.replaceAll("Roc compiler version ", "").trim();
      },
      end: () => job.atEnd.forEach((save) => save()),
    };
  }

  async ok(options?: JobOptions) {
    const job = await this.job(options);
    assert.equal(job.failed, false, job.log);
    return job;
  }

  async #run(job, script: string, stepEnv) {
    const files = Object.fromEntries(
      ["GITHUB_ENV", "GITHUB_OUTPUT", "GITHUB_PATH"].map((name) => [name, this.world.write(`../${name}`, "")]),
    );
    const command = ["bash", "--noprofile", "--norc", "-eo", "pipefail", "-c", script];
    const { status, stdout, stderr } = await this.world.exec(command, { env: { ...job.env, ...stepEnv, ...files } });
    job.log += stdout + stderr;
    job.failed = status !== 0;
    Object.assign(job.env, readAssignments(files.GITHUB_ENV));
    for (const folder of this.world.read(files.GITHUB_PATH).split("\n").filter(Boolean)) {
      job.env.PATH = `${folder}:${job.env.PATH}`;
    }
    return readAssignments(files.GITHUB_OUTPUT);
  }

  #useCache(job, action: string, { key, path: lines, "restore-keys": prefix }: Record<string, string>) {
    const copy = (from, to) =>
      fs.cpSync(from, to, { recursive: true, verbatimSymlinks: true, preserveTimestamps: true });
    const save = () => {
      const store = fs.mkdtempSync(path.join(this.world.base, "saved-"));
      const places = lines.split("\n").filter((place) => fs.existsSync(place));
      const copies = new Map(places.map((place, index) => [place, path.join(store, String(index))]));
      for (const [place, kept] of copies) copy(place, kept);
      if (copies.size > 0 && !this.saved.has(key)) this.saved.set(key, copies);
    };
    if (action === "actions/cache/save") return save();
    assert.match(action, /^actions\/cache(\/restore)?$/);
    if (action === "actions/cache") job.atEnd.push(save);
    const found = this.saved.has(key)
      ? key
      : [...this.saved.keys()].findLast((each) => prefix && each.startsWith(prefix));
    for (const [place, kept] of this.saved.get(found) ?? []) copy(kept, place);
    return { "cache-hit": found === undefined ? "" : String(found === key) };
  }
}

/** The scripts are the same on either runtime, and each job starts rocup a dozen times. */
export function onRunner(name: string, body: (runner: Runner, world) => unknown, needs: string[] = []) {
  scenario(name, (world) => body(new Runner(world), world), { needs: ["bash", "curl", ...needs], once: true });
}

/** For a variation that the default run leaves out, to stay short. */
export function onRunnerInFullRun(name: string, body: (runner: Runner, world) => unknown, needs: string[] = []) {
  onRunner(name, body, [...needs, "deno task test:all"]);
}
