import type { Context } from "../../cache/context.ts";
import { exists, lstat } from "../../host/files/read.ts";
import { PROXY_VARIABLES, variable } from "../../host/variables.ts";
import { findReleases } from "../../releases/catalog.ts";
import { requestApi } from "../../releases/github.ts";
import { fault } from "./finding.ts";

export function checkSettings({ settings, folders }: Context): string {
  if (settings.problems.length > 0) throw new AggregateError(settings.problems);
  return lstat(folders.settingsFile) ? `${folders.settingsFile} is valid` : "no settings file";
}

export function checkProxy({ env }: Context): string {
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

export async function checkNetwork(given: Context): Promise<string> {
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
