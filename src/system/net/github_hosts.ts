/** Recognises GitHub's hosts and GitHub Enterprise's from their URLs. */

export const PUBLIC_API = "https://api.github.com";

/** Whether the URL is on github.com's site, API or storage. */
export function isGitHubHost({ hostname }: URL): boolean {
  return /(^|\.)github(usercontent)?\.com$/.test(hostname);
}

export interface Enterprise {
  /** `server` is self-hosted, and `cloud` is a subdomain of ghe.com. */
  product: "server" | "cloud";
  /** The host in the URLs of its repositories and release files, with any port. */
  host: string;
}

/** The GitHub Enterprise that an API URL belongs to. Any other API is github.com's, or stands in for it. */
export function enterpriseOf(api: string): Enterprise | undefined {
  const url = URL.parse(api);
  if (!url) return undefined;
  if (/^api\.[^.]+\.ghe\.com$/.test(url.hostname)) return { product: "cloud", host: url.host.slice("api.".length) };
  if (!url.pathname.endsWith("/api/v3")) return undefined;
  return { product: url.hostname.endsWith(".ghe.com") ? "cloud" : "server", host: url.host };
}
