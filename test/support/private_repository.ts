/** A stand-in for a private GitHub repository: its files answer 404, and its API shows it only to one token. */
import { bundle, members } from "./archives.ts";
import { secondServer } from "./network.ts";
import { sendRange } from "./server.ts";

export const TOKEN = "ghp_s3cret";

export async function privateRepository(world, repository: string, { server = world.server, tls } = {}) {
  const storage = await secondServer(world, tls);
  const releases = [];
  const assets: Buffer[] = [];
  const earlier = server.intercept;
  server.intercept = (request, response) => {
    const route = new RegExp(`^/repos/${repository}/releases(?:/tags/(.+)|/assets/(\\d+)|\\?.*)$`).exec(request.url);
    if (!route) return earlier(request, response);
    const [, tag, id] = route;
    const { authorization, accept } = request.headers;
    if (authorization?.endsWith("stale")) return response.writeHead(401).end();
    if (authorization !== `Bearer ${TOKEN}`) return response.writeHead(404).end("{}");
    if (id && accept !== "application/octet-stream") return response.end("{}");
    if (id) return response.writeHead(302, { location: `${storage.url}/${id}?signature=1` }).end();
    const body = tag ? releases.find(({ tag_name }) => tag_name === decodeURIComponent(tag)) : releases;
    return response.writeHead(body ? 200 : 404).end(JSON.stringify(body ?? {}));
  };
  storage.intercept = (request, response) => sendRange(request, response, assets[parseInt(request.url.slice(1))]);

  function release(tag: string, archive = bundle(members({ "main.roc": `package [] {} # ${repository} ${tag}\n` }))) {
    const url = `${server.origins?.web ?? server.url}/${repository}/releases/download/${tag}/${archive.name}`;
    const id = assets.push(archive.bytes) - 1;
    releases.push({ tag_name: tag, assets: [{ id, name: archive.name, browser_download_url: url }] });
    return { ...archive, url };
  }
  return { release, storage };
}
