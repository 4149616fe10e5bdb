/** Checks what can stand between a user and a working `roc`. It changes nothing, and gives the fix for each fault. */
import { explain, RocupError } from "../base/errors.ts";
import { formatSize } from "../base/units.ts";
import type { Context } from "../cache/context.ts";
import { checkDatabase } from "../cache/tracker.ts";
import { activeCompiler, activeName, checkPresent } from "../compilers/installed.ts";
import { checkRuns } from "../compilers/store.ts";
import { checkWritable } from "../host/files/atomic.ts";
import { exists, freeSpace, isFolder, lstat, realPath } from "../host/files/read.ts";
import { path } from "../host/paths.ts";
import { findProgram, isOnPath } from "../host/search_path.ts";
import { PROXY_VARIABLES, variable } from "../host/variables.ts";
import { inspectRocEntry, inTheWay, isNotOurs, rocEntryPath } from "../launcher/bin_folder.ts";
import { readOwnScript } from "../launcher/scripts.ts";
import { findReleases } from "../releases/catalog.ts";
import { requestApi } from "../releases/github.ts";
import { pathCommand } from "./user_path.ts";

export interface Finding {
  check: string;
  ok: boolean;
  message: string;
  hints: string[];
}

/** Says what it found, or throws what is wrong. */
type Check = (context: Context) => string | Promise<string>;

const CHECKS: Record<string, Check> = {
  path: checkPath,
  links: checkLinks,
  compiler: checkCompiler,
  cache: checkCache,
  database: checkTracker,
  settings: checkSettings,
  proxy: checkProxy,
  network: checkNetwork,
};

/** About two compilers, unpacked. */
const LOW_SPACE = 500_000_000;

export async function diagnose(context: Context): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const [check, run] of Object.entries(CHECKS)) {
    try {
      findings.push({ check, ok: true, message: await run(context), hints: [] });
    } catch (error) {
      const problems = error instanceof AggregateError ? error.errors : [error];
      findings.push(...problems.map(explain).map(({ message, hints }) => ({ check, ok: false, message, hints })));
    }
  }
  return findings;
}

function fault(message: string, ...hints: string[]): RocupError {
  return new RocupError(message, { hints });
}

function checkPath(context: Context): string {
  const { bin } = context.folders;
  if (!isOnPath(context, bin)) {
    throw fault(
      `${bin} is not on PATH`,
      "run `rocup self install`, then open a new shell",
      `for now: ${pathCommand(context)}`,
    );
  }
  const first = findProgram(context, "roc");
  if (first && realPath(path.dirname(first)) !== realPath(bin) && realPath(first) !== realPath(rocEntryPath(context))) {
    throw fault(`${first} shadows rocup's roc`, `remove it, or put rocup's folder first: ${pathCommand(context)}`);
  }
  return `${bin} is on PATH, and nothing shadows roc`;
}

function checkLinks(context: Context): string {
  const entry = inspectRocEntry(context);
  const name = activeName(context);
  const active = activeCompiler(context);
  if (isNotOurs(entry)) throw inTheWay(context, entry);
  if (name !== undefined && !active) {
    throw fault(`the active compiler, ${name}, is gone or damaged`, `rocup use ${name}`);
  }
  const program = readOwnScript(rocEntryPath(context))?.program;
  if (program !== undefined && !exists(program)) {
    throw fault(`${rocEntryPath(context)} starts ${program}, which is gone`, "rocup self install");
  }
  if (entry === "auto") return "auto mode is on: roc runs each project's compiler";
  if (!active) return "none yet";
  if (entry === "missing") throw fault(`${rocEntryPath(context)} is missing`, `rocup use ${active.name}`);
  return `${rocEntryPath(context)} leads to the active compiler`;
}

async function checkCompiler(context: Context): Promise<string> {
  const active = activeCompiler(context);
  if (!active) throw fault("no compiler is active", "rocup use stable");
  await checkRuns(context, checkPresent(active).path).catch((error) => {
    const { message, hints } = explain(error);
    throw fault(message, "rocup cache verify --repair", ...hints);
  });
  return `${active.version} runs`;
}

function checkCache({ layout: { root }, folders }: Context): string {
  let existing = root;
  while (!lstat(existing)) existing = path.dirname(existing);
  if (!isFolder(existing)) {
    throw fault(`${existing} is not a folder`, "move it away, or set ROCUP_CACHE_DIR");
  }
  checkWritable(existing);
  const free = freeSpace(existing) ?? Infinity;
  if (free < LOW_SPACE) throw fault(`only ${formatSize(free)} is free for ${root}`, "rocup cache gc --max-age 7d");
  const aside = folders.hiddenFromRoc ? "; with ROCUP_CACHE_DIR set, roc does not look there for packages" : "";
  return `${root} is writable${free < Infinity ? `, with ${formatSize(free)} free` : ""}${aside}`;
}

function checkTracker(context: Context): string {
  const { database } = context.layout;
  const problem = checkDatabase(context);
  if (problem) throw fault(`${database} cannot be read: ${problem}`, "`rocup cache list` rebuilds it");
  return lstat(database) ? "it opens" : "none yet";
}

function checkSettings({ settings, folders }: Context): string {
  if (settings.problems.length > 0) throw new AggregateError(settings.problems);
  return lstat(folders.settingsFile) ? `${folders.settingsFile} is valid` : "no settings file";
}

function checkProxy({ env }: Context): string {
  const certificates = variable(env, "SSL_CERT_FILE");
  if (certificates && !exists(certificates)) {
    throw fault(`SSL_CERT_FILE names ${certificates}, which does not exist`, "correct it, or unset it");
  }
  const proxies = PROXY_VARIABLES.flatMap((name) => {
    const value = variable(env, name);
    if (!value) return [];
    const url = URL.parse(value.includes("://") ? value : `http://${value}`);
    // The value is not quoted, since it may hold a password.
    if (!url) throw fault(`${name} is not an address`, "write it as http://HOST:PORT, percent-encoding any password");
    return [`${name} is ${url.host}`];
  });
  return proxies.join(", ") || "none";
}

async function checkNetwork(given: Context): Promise<string> {
  // Bad settings have their own finding, and would stop every request.
  const context = { ...given, settings: { ...given.settings, problems: [] } };
  const { mirror, offline, "github-api": api } = context.settings.values;
  if (offline) return "not checked: rocup is offline";
  if (mirror !== null) {
    await findReleases(context, { repository: "nightlies" });
    return `the mirror ${mirror} answers`;
  }
  const page = await requestApi(context, `${api}/repos/roc-lang/nightlies/releases?per_page=1`);
  if (!Array.isArray(page?.json)) {
    throw fault(`${api} does not list Roc's releases`, "check the github-api setting: rocup config");
  }
  return `${api} answers`;
}
