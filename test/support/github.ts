/** A stand-in for GitHub under its own host names, for what rocup does only when no setting names another. */
import http from "node:http";
import net from "node:net";
import { createAuthority, secondServer } from "./network.ts";

/** Every tunnel through the proxy ends at one loopback server, whatever host was asked for. Nothing is forwarded. */
export async function impersonateGitHub(world, otherHosts: string[] = []) {
  const names = ["github.com", "api.github.com", ...otherHosts].map((host) => `DNS:${host}`).join(",");
  const authority = createAuthority(world.base, names);
  const github = await secondServer(world, authority.tls);
  github.origins = { api: "https://api.github.com", web: "https://github.com" };
  const proxy = http.createServer((_, response) => response.writeHead(502).end()).on("connect", (_, socket) => {
    const onward = net.connect(Number(new URL(github.url).port), "127.0.0.1", () => {
      socket.write("HTTP/1.1 200 OK\r\n\r\n");
      onward.pipe(socket).pipe(onward);
    });
    const hangUp = () => [socket, onward].forEach((each) => each.destroy());
    socket.on("error", hangUp);
    onward.on("error", hangUp);
    world.defer(hangUp);
  });
  await new Promise((resolve) => proxy.listen(0, "127.0.0.1", resolve));
  world.defer(() => proxy.close());
  delete world.env.ROCUP_GITHUB_API;
  Object.assign(world.env, { HTTPS_PROXY: `http://127.0.0.1:${proxy.address().port}`, SSL_CERT_FILE: authority.file });
  return github;
}

/** The API refuses every request from now on. `others` may deal with the rest. */
export function spendQuota(server, others = (_request, _response): unknown => false) {
  const headers = { "x-ratelimit-remaining": "0", "x-ratelimit-reset": "1800003600" };
  server.intercept = (request, response) =>
    request.url.startsWith("/repos") ? response.writeHead(403, headers).end() : others(request, response);
}
