/** What a scenario can need of the machine: a program by its name, or one of the abilities below. */
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { IS_EXECUTABLE } from "./executables.ts";

const SYSTEM_PATH = "/usr/local/bin:/usr/bin:/bin:/usr/sbin:/sbin:/opt/homebrew/bin";

export function findTool(name: string): string | undefined {
  return SYSTEM_PATH.split(":").map((folder) => path.join(folder, name)).find((file) => fs.existsSync(file));
}

/** The folder that has npm 12's `npm` and a `node` for it: either ROCUP_TEST_NPM12, or the first npm on PATH. */
export function findNpm12(): string | undefined {
  const folders = (process.env.ROCUP_TEST_NPM12 ?? process.env.PATH).split(path.delimiter);
  const folder = folders.find((each) => fs.existsSync(path.join(each, "npm")));
  if (folder === undefined) return undefined;
  // `npm` is a link to bin/npm-cli.js in npm's own package. Reading the manifest is much faster than running it.
  const manifest = path.join(fs.realpathSync(path.join(folder, "npm")), "../../package.json");
  const isNpm12 = fs.existsSync(manifest) && JSON.parse(fs.readFileSync(manifest, "utf8")).version?.startsWith("12.");
  return isNpm12 ? path.resolve(folder) : undefined;
}

/**
 * The builds of curl whose reading of a netrc file rocup follows. Other versions have parser bugs of their own.
 * ROCUP_TEST_CURLS lists builds to use in place of the installed one, in the form of PATH.
 */
export function findNetrcCurls(): string[] {
  const named = process.env.ROCUP_TEST_CURLS;
  if (named) return named.split(path.delimiter);
  const curl = findTool("curl");
  const version = curl ? spawnSync(curl, ["-q", "--version"], { encoding: "utf8" }).stdout : "";
  return /^curl (7\.88\.[^]*security patched|8\.23\.)/.test(version) ? [curl] : [];
}

/** What a test can need besides programs: whether each is to be had here. */
const ABILITIES = {
  "executable": () => IS_EXECUTABLE,
  "long run": () => process.env.ROCUP_TEST_ROUNDS !== undefined,
  "deno task test packaging": () => process.env.ROCUP_TEST_PACKAGING !== undefined,
  "Debian's curl 7.88 or curl 8.23": () => findNetrcCurls().length > 0,
  "deno task test:all": () => process.env.ROCUP_TEST_SHORT === undefined,
  "linux": () => process.platform === "linux",
  "npm 12": () => findNpm12() !== undefined,
  "mounts": () => spawnSync("unshare", ["-rm", "mount", "-t", "tmpfs", "none", os.tmpdir()]).status === 0,
  "strace": () => spawnSync("strace", ["-o", "/dev/null", "true"]).status === 0,
};

const answers = new Map<string, boolean>();

export function isAvailable(need: string): boolean {
  if (!answers.has(need)) answers.set(need, Boolean(ABILITIES[need]?.() ?? findTool(need)));
  return answers.get(need);
}
