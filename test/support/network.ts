/** Ways to make the network misbehave. */
import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import fs from "node:fs";
import http from "node:http";
import net from "node:net";
import path from "node:path";
import { ReleaseServer, TARGET } from "./server.ts";
import { standInMembers } from "./stand_in.ts";
import { NEW } from "./tags.ts";

export const isDownload = (request) => request.url.startsWith("/signed/");
export const ranges = (world) =>
  world.server.requests.filter(({ path }) => path.startsWith("/signed/")).map(({ headers }) => headers.range);

/** A nightly large enough to be cut in the middle. */
export function largeRelease(server: ReleaseServer): Buffer {
  return server.release(NEW, {
    members: [...standInMembers(NEW, TARGET), { name: "top/blob", body: randomBytes(300_000) }],
  });
}

/** Has each of the next downloads answered by one of these in turn. */
export function answerDownloads(world, ...answers) {
  world.server.intercept = (request, response) => {
    if (!isDownload(request) || answers.length === 0) return false;
    answers.shift()(request, response);
    return true;
  };
}

export async function secondServer(world, tls?) {
  const server = await new ReleaseServer().start(tls);
  world.defer(() => server.stop());
  return server;
}

/** A throwaway certificate authority, and a certificate from it for these names. */
export function createAuthority(folder: string, names = "IP:127.0.0.1") {
  const openssl = (line) => execFileSync("openssl", line.split(" "), { cwd: folder, stdio: "pipe" });
  // Generating RSA keys would take longer than most of the tests that need a certificate.
  const newKey = "-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes";
  fs.writeFileSync(path.join(folder, "names"), `subjectAltName=${names}`);
  openssl(`req -x509 ${newKey} -keyout ca.key -out ca.pem -subj /CN=throwaway -days 2`);
  openssl(`req ${newKey} -keyout site.key -out site.csr -subj /CN=site`);
  openssl("x509 -req -in site.csr -CA ca.pem -CAkey ca.key -set_serial 1 -days 2 -extfile names -out site.pem");
  const read = (name) => fs.readFileSync(path.join(folder, name), "utf8");
  return { file: path.join(folder, "ca.pem"), tls: { key: read("site.key"), cert: read("site.pem") } };
}

/** A second server that speaks https, and has a nightly. */
export async function secureServer(world) {
  const authority = createAuthority(world.base);
  const secure = await secondServer(world, authority.tls);
  secure.release(NEW);
  return { authority, secure };
}

/** A forwarding proxy that wants a password, and reaches only 127.0.0.1. */
export async function startProxy(world) {
  const seen: string[] = [];
  const allowed = (request) => request.headers["proxy-authorization"] === `Basic ${btoa("ada:p@ss")}`;
  const proxy = http.createServer((request, response) => {
    if (!allowed(request)) return response.writeHead(407).end();
    seen.push(request.url);
    const { port, pathname, search } = new URL(request.url);
    http.get(
      { host: "127.0.0.1", port, path: pathname + search },
      (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
    );
  }).on("connect", (request, socket) => {
    socket.on("error", () => {});
    if (!allowed(request)) return socket.end("HTTP/1.1 407 Proxy Authentication Required\r\n\r\n");
    seen.push(request.url);
    const onward = net.connect(Number(request.url.split(":")[1]), "127.0.0.1", () => {
      socket.write("HTTP/1.1 200 OK\r\n\r\n");
      onward.pipe(socket).pipe(onward);
    }).on("error", () => socket.destroy());
    world.defer(() => {
      socket.destroy();
      onward.destroy();
    });
  });
  await new Promise((resolve) => proxy.listen(0, "127.0.0.1", resolve));
  world.defer(() => {
    proxy.closeAllConnections();
    proxy.close();
  });
  return { seen, host: `127.0.0.1:${proxy.address().port}` };
}
