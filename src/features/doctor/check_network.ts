import type { Context } from "../../core/cache/context.ts";
import { requestApi } from "../../core/releases/github.ts";
import { type GitHubApi, githubApis } from "../../core/releases/github_apis.ts";
import { DroppedQueryError, wrongApiHint } from "../../core/releases/release_list.ts";
import { releaseSource } from "../../core/releases/source.ts";
import { lstat } from "../../system/host/files/read.ts";
import { certificateFiles } from "../../system/host/settings/settings.ts";
import { certificateFileFault } from "../../system/net/connection_error.ts";
import { isExempt, type NamedProxy, proxyForScheme } from "../../system/net/proxy.ts";
import { passwordExposure } from "../setup/configure.ts";
import { fault } from "./finding.ts";

export function checkSettings(context: Context): string {
  const { settingsFile } = context.folders;
  const problems = [...context.settings.problems];
  const exposure = passwordExposure(context);
  if (exposure) problems.push(exposure);
  if (problems.length > 0) throw new AggregateError(problems);
  return lstat(settingsFile) ? `${settingsFile} is valid` : "no settings file";
}

export function checkProxy(context: Context): string {
  for (const { name, file } of certificateFiles(context)) {
    const why = certificateFileFault(file);
    if (why) throw fault(`${name} names ${file}, ${why}`, "correct it, or unset it");
  }
  const [secure, plain] = [proxyForScheme(context.env, "https"), proxyForScheme(context.env, "http")];
  if (!secure && !plain) return "none";
  const facts = new Set([secure, plain].flatMap((proxy) => proxy ? [describeProxy(proxy)] : []));
  const source = URL.parse(context.settings.values.mirror ?? githubApis(context).public.url);
  if (source?.host && isExempt(context.env, source)) facts.add(`but NO_PROXY lists ${source.hostname}`);
  else if (!secure) facts.add("but https goes direct without HTTPS_PROXY or ALL_PROXY");
  else if (!plain && source?.protocol === "http:") facts.add("but http goes direct without HTTP_PROXY or ALL_PROXY");
  return [...facts].join(", ");
}

function describeProxy({ variable, scheme, hostname, port }: NamedProxy): string {
  return `${variable} is ${hostname}:${port}${scheme === "socks5" ? " (SOCKS5)" : ""}`;
}

export async function checkNetwork(given: Context): Promise<string> {
  // Bad settings have their own finding, and would stop every request.
  const context = { ...given, settings: { ...given.settings, problems: [] } };
  if (context.settings.values.offline) return "not checked: rocup is offline";
  const source = await releaseSource(context);
  if (source.kind === "mirror") {
    await source.readIndex();
    return `the mirror ${source.location} answers`;
  }
  const { public: api, enterprise } = source.apis;
  const checks = [checkCompilerList(context, api), ...enterprise ? [checkEnterprise(context, enterprise)] : []];
  const results = await Promise.allSettled(checks);
  const errors = results.flatMap((result) => result.status === "rejected" ? [result.reason] : []);
  if (errors.length > 0) throw errors.length === 1 ? errors[0] : new AggregateError(errors);
  const relay = source.kind === "relay"
    ? [`${source.location} gives no releases.json, so it is taken for a relay`]
    : [];
  return [...await Promise.all(checks), ...relay].join("; ");
}

async function checkCompilerList(context: Context, api: GitHubApi): Promise<string> {
  const page = await requestApi(context, api, `${api.url}/repos/roc-lang/nightlies/releases?per_page=1`);
  if (!Array.isArray(page?.json)) throw fault(`${api.url} does not list Roc's releases`, wrongApiHint(api));
  if (page.json.length > 1) throw new DroppedQueryError(api);
  return `${api.url} answers`;
}

/** No repository is known to exist there, so this checks only that the server is reachable and lets rocup in. */
async function checkEnterprise(context: Context, api: GitHubApi): Promise<string> {
  await requestApi(context, api, `${api.url}/meta`);
  return `${api.url} answers, and is used for the packages on ${api.ghHost}`;
}
