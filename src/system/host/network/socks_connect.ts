/**
 * The client's side of SOCKS5 (RFC 1928 and RFC 1929), for Bun, whose `fetch` lacks it. A library would be bundled into
 * the Deno build as well, which has its own and would parse that one at every start.
 */
import type { Socket } from "node:net";
import { utf8Bytes } from "../../base/bytes.ts";

export interface SocksServer {
  /** As in an address: IPv6 has its brackets. */
  hostname: string;
  port: number;
  login?: { username: string; password: string };
}

const VERSION = 5;
const METHODS = { none: 0, password: 2 };
const PASSWORD_VERSION = 1;
const CONNECT = 1;
const ADDRESS_TYPES = { ipv4: 1, name: 3, ipv6: 4 };
const FAILURES: Record<number, string> = { 3: "network unreachable", 4: "host unreachable", 5: "connection refused" };

/** A connection to `target` that the proxy carries. The proxy looks the name up, as it does for Deno. */
export async function connectThroughSocks(
  proxy: SocksServer,
  target: { host: string; port: number },
  signal: AbortSignal,
): Promise<Socket> {
  const socket = process.getBuiltinModule("node:net").connect(proxy.port, withoutBrackets(proxy.hostname));
  signal.addEventListener("abort", () => socket.destroy());
  try {
    await new Promise((resolve, reject) => {
      socket.once("connect", resolve).on("error", () => reject(new Error("proxy server unreachable")));
    });
    await logIn(socket, proxy);
    const address = [ADDRESS_TYPES.name, ...counted(target.host), target.port >> 8, target.port & 0xff];
    socket.write(Uint8Array.of(VERSION, CONNECT, 0, ...address));
    const [, status = 0, , type, first = 0] = await receive(socket, 5);
    if (status !== 0) throw new Error(FAILURES[status] ?? "SOCKS server failure");
    // What is left of the address that the proxy connected from, and its port.
    await receive(socket, (type === ADDRESS_TYPES.ipv4 ? 3 : type === ADDRESS_TYPES.ipv6 ? 15 : first) + 2);
    return socket;
  } catch (error) {
    socket.destroy();
    throw error;
  }
}

export function withoutBrackets(hostname: string): string {
  return hostname.replace(/^\[|\]$/g, "");
}

async function logIn(socket: Socket, { login }: SocksServer): Promise<void> {
  const offered = login ? [METHODS.none, METHODS.password] : [METHODS.none];
  socket.write(Uint8Array.of(VERSION, offered.length, ...offered));
  const [version, method] = await receive(socket, 2);
  if (version !== VERSION) throw new Error("the answer is not SOCKS5");
  if (method === METHODS.none) return;
  if (method !== METHODS.password || !login) throw new Error("SOCKS login wanted");
  socket.write(Uint8Array.of(PASSWORD_VERSION, ...counted(login.username), ...counted(login.password)));
  const [, status] = await receive(socket, 2);
  if (status !== 0) throw new Error("SOCKS login failed");
}

/** Text after a byte that gives its length. */
function counted(text: string): number[] {
  const bytes = utf8Bytes(text);
  if (bytes.length > 255) throw new Error("SOCKS5 allows 255 bytes for a name or a password");
  return [bytes.length, ...bytes];
}

async function receive(socket: Socket, length: number): Promise<Uint8Array> {
  while (true) {
    const bytes: Uint8Array | null = socket.read(length);
    if (bytes?.length === length) return bytes;
    if (bytes || socket.destroyed || socket.readableEnded) throw new Error("the proxy closed the connection");
    await new Promise<void>((resolve) => {
      function wake(): void {
        socket.off("readable", wake).off("close", wake);
        resolve();
      }
      socket.on("readable", wake).on("close", wake);
    });
  }
}
