import type { Context } from "../../core/cache/context.ts";
import { requestApi } from "../../core/releases/github.ts";
import { readMirrorIndex } from "../../core/releases/mirror_index.ts";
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
  const { mirror, "github-api": api } = context.settings.values;
  const source = URL.parse(mirror ?? api);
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
  const { mirror, offline, "github-api": api } = context.settings.values;
  if (offline) return "not checked: rocup is offline";
  if (await readMirrorIndex(context)) return `the mirror ${mirror} answers`;
  const page = await requestApi(context, `${api}/repos/roc-lang/nightlies/releases?per_page=1`);
  if (!Array.isArray(page?.json)) {
    throw fault(`${api} does not list Roc's releases`, "check the github-api setting: rocup config");
  }
  return `${api} answers${mirror === null ? "" : `; ${mirror} gives no releases.json, so it is taken for a relay`}`;
}
