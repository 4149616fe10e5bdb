/**
 * Which proxy carries a request. rocup decides this itself, because each runtime reads the variables in its own way,
 * and goes direct when it does not understand one.
 */
import { RocupError } from "../base/errors.ts";
import { percentDecode } from "../host/codecs.ts";
import { processEnvironment } from "../host/environment.ts";
import type { ProxyServer } from "../host/network/http_client.ts";
import { isInSubnet } from "../host/network/subnet.ts";
import {
  type Environment,
  NO_PROXY_VARIABLES,
  PROXY_VARIABLES,
  type ProxyVariable,
  variable,
} from "../host/variables.ts";

export interface NamedProxy extends ProxyServer {
  variable: ProxyVariable;
}

const SCHEMES = new Map<string, ProxyServer["scheme"]>([
  ["http", "http"],
  ["https", "https"],
  ["socks5", "socks5"],
  ["socks5h", "socks5"],
  // What GNOME's network settings export.
  ["socks", "socks5"],
]);
const DEFAULT_PORTS = { http: 80, https: 443, socks5: 1080 };

/** Undefined for a direct request. Throws if the proxy is one that cannot be used. */
export function chooseProxy(env: Environment, url: URL): NamedProxy | undefined {
  return isExempt(env, url) ? undefined : proxyForScheme(env, url.protocol === "https:" ? "https" : "http");
}

export function proxyForScheme(given: Environment, scheme: "http" | "https"): NamedProxy | undefined {
  const env = proxyEnvironment(given);
  for (const name of PROXY_VARIABLES) {
    const value = variable(env, name)?.trim();
    if (value && [`${scheme}_proxy`, "all_proxy"].includes(name.toLowerCase())) return parseProxy(name, value);
  }
  return undefined;
}

/** A program that gives the library a few variables of its own does not mean to go around its process's proxy. */
function proxyEnvironment(env: Environment): Environment {
  return [...PROXY_VARIABLES, ...NO_PROXY_VARIABLES].some((name) => name in env) ? env : processEnvironment();
}

/** A proxy's address has no path, so all before its last `@` is the login, escaped or not. No error quotes it. */
function parseProxy(name: ProxyVariable, value: string): NamedProxy {
  const [, written = "http", login, place = ""] = /^(?:(\w+):\/\/)?(?:(.*)@)?(.*)$/s.exec(value) ?? [];
  const scheme = SCHEMES.get(written.toLowerCase());
  if (!scheme) {
    throw new RocupError(`${name} names a ${written} proxy, which rocup cannot use`, {
      hints: [`name an http://, https:// or socks5:// proxy; or, to go without one, unset ${name}`],
    });
  }
  // A scheme with no default port, so that the parser keeps whichever is written.
  const url = URL.parse(`proxy://${place}`);
  if (!url || !/^([\w.-]+|\[.*\])$/.test(url.hostname) || url.pathname.startsWith("//")) {
    throw new RocupError(`${name} is not an address`, {
      hints: ["write it as http://HOST:PORT or socks5://HOST:PORT, with any NAME:PASSWORD@ before the host"],
    });
  }
  const [username = "", ...password] = login?.split(":") ?? [];
  return {
    variable: name,
    scheme,
    hostname: url.hostname,
    port: Number(url.port) || DEFAULT_PORTS[scheme],
    login: login ? { username: percentDecode(username), password: percentDecode(password.join(":")) } : undefined,
  };
}

/** Whether NO_PROXY lists the address's host. */
export function isExempt(given: Environment, url: URL): boolean {
  const env = proxyEnvironment(given);
  const list = variable(env, "NO_PROXY") ?? variable(env, "no_proxy") ?? "";
  return list.toLowerCase().split(/[\s,]+/).some((entry) => entry !== "" && matches(entry, url));
}

function matches(entry: string, url: URL): boolean {
  if (entry === "*") return true;
  const bare = (name: string): string => name.replace(/^\[|\]$|\.$/g, "");
  const host = bare(url.hostname);
  if (entry.includes("/")) return isInSubnet(host, entry);
  const [, name = entry, port] = /^(\[.*\]|[^:]*):(\d+)$/.exec(entry) ?? [];
  if (port !== undefined && port !== (url.port || (url.protocol === "https:" ? "443" : "80"))) return false;
  const domain = bare(name).replace(/^\*?\./, "");
  return host === domain || (!/^[\d.]+$/.test(host) && host.endsWith(`.${domain}`));
}
