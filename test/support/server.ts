/** A loopback server that behaves as GitHub does: pages in no order, digests, signed redirects, Range. */
import fs from "node:fs";
import http from "node:http";
import http2 from "node:http2";
import https from "node:https";
import zlib from "node:zlib";
import { type Bundle, bundle, type Member, members, sha256, tar, zip } from "./archives.ts";
import { standInMembers } from "./stand_in.ts";

export const NIGHTLY_TAGS = fs.readFileSync(new URL("../fixtures/nightly_tags.txt", import.meta.url), "utf8").trim()
  .split("\n");

export const TARGET = {
  "linux x64": "linux_x86_64",
  "linux arm64": "linux_arm64",
  "darwin x64": "macos_x86_64",
  "darwin arm64": "macos_apple_silicon",
  "win32 x64": "windows_x86_64",
}[`${process.platform} ${process.arch}`];

const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");

export function dayOf(tag: string): string {
  const [, year, month, day] = tag.split("-");
  return `${year}-${
    String(Number(month) || MONTHS.indexOf(month.slice(0, 3).toLowerCase()) + 1).padStart(2, "0")
  }-${day}`;
}

interface ReleaseOptions {
  targets?: string[];
  publishedAt?: string;
  /** The archive itself, or its members, in place of a stand-in compiler. */
  archive?: Buffer;
  members?: Member[];
  digest?: string | null;
  /** The commit in the asset's name, where that is not the tag's. */
  assetCommit?: string;
}

/** Returns true, or the response, if it has dealt with the request. */
type Interceptor = (request: http.IncomingMessage, response: http.ServerResponse) => unknown;

/** GitHub lists no more releases than this. */
const LIST_LIMIT = 1000;

export class ReleaseServer {
  url = "";
  /** Where it says that its API and its downloads are, if not at `url`. */
  origins?: { api: string; web: string };
  /** Past the list's limit, it still links to a next page, which it then refuses. */
  linksPastLimit = true;
  files = new Map<string, Buffer>();
  requests: { path: string; headers: http.IncomingHttpHeaders }[] = [];
  releases = { nightlies: [], roc: [] };
  intercept: Interceptor = () => false;
  #server;
  #sockets = new Set();
  #signatures = new Set<string>();

  /** With `offersHttp2`, a client can choose between HTTP/2 and HTTP/1.1, as it can at GitHub. */
  async start(tls?: { key: string; cert: string; offersHttp2?: boolean }) {
    const handle = async (request, response) => {
      this.requests.push({ path: request.url, headers: request.headers });
      response.on("error", () => {});
      const handled = await this.intercept(request, response);
      if (handled !== true && handled !== response) this.#answer(request, response);
    };
    if (tls?.offersHttp2) this.#server = http2.createSecureServer({ ...tls, allowHTTP1: true }, handle);
    else this.#server = tls ? https.createServer(tls, handle) : http.createServer(handle);
    this.#server.on("connection", (socket) => {
      this.#sockets.add(socket);
      socket.on("close", () => this.#sockets.delete(socket));
    });
    await new Promise((resolve) => this.#server.listen(0, "127.0.0.1", resolve));
    this.url = `${tls ? "https" : "http"}://127.0.0.1:${this.#server.address().port}`;
    return this;
  }

  stop() {
    for (const socket of this.#sockets) socket.destroy();
    this.#server.closeAllConnections?.();
    this.#server.close();
  }

  /** The paths asked for since the last call that match. */
  take(pattern = /./): string[] {
    return this.requests.splice(0).map(({ path }) => path).filter((path) => pattern.test(path));
  }

  /** Publishes a release, or uploads its assets again, and returns the archive for this machine. */
  release(tag: string, options: ReleaseOptions = {}): Buffer {
    const isNightly = /^nightly-\d/.test(tag);
    const repository = isNightly ? "nightlies" : "roc";
    const suffix = isNightly
      ? `${dayOf(tag)}-${options.assetCommit ?? tag.split("-").slice(4).join("-")}`
      : tag.replace("0.0.0-", "0-");
    const asset = (name: string, bytes: Buffer, digest: string | null = `sha256:${sha256(bytes)}`) => {
      const path = `/roc-lang/${repository}/releases/download/${tag}/${name}`;
      this.files.set(path, bytes);
      const url = (this.origins?.web ?? this.url) + path;
      return { name, size: bytes.length, state: "uploaded", digest, browser_download_url: url };
    };
    const assets = [
      asset(`roc_nightly-source-${suffix}.tar.gz`, Buffer.from("source")),
      asset("repl.wasm.zst", Buffer.from("wasm")),
    ];
    let own;
    for (const target of options.targets ?? [TARGET, "linux_riscv"]) {
      const contents = options.members ?? standInMembers(tag, target);
      const isZip = target.startsWith("windows");
      const bytes = options.archive ?? (isZip ? zip(contents) : zlib.gzipSync(tar(contents)));
      const name = `${isNightly ? "roc_nightly" : "roc"}-${target}-${suffix}.${isZip ? "zip" : "tar.gz"}`;
      assets.push(asset(name, bytes, options.digest));
      if (target === TARGET) own = bytes;
    }
    const list = this.releases[repository];
    const earlier = list.find(({ tag_name }) => tag_name === tag);
    if (earlier) {
      earlier.assets = assets;
      return own;
    }
    const minute = new Date(list.length * 60_000).toISOString().slice(11, 19);
    list.push({
      tag_name: tag,
      prerelease: /[-_]RC/.test(tag),
      created_at: "2025-10-01T00:00:00Z",
      published_at: options.publishedAt ?? `${isNightly ? dayOf(tag) : "2026-01-01"}T${minute}Z`,
      assets: options.targets?.length === 0 ? [] : assets,
    });
    return own;
  }

  /** Serves a package, and returns its URL and hash. */
  serve(archive: Bundle, folder = "/pkg/1.0.0") {
    this.files.set(`${folder}/${archive.name}`, archive.bytes);
    return { ...archive, url: `${this.url}${folder}/${archive.name}` };
  }

  /** A package with these dependencies; its name makes its hash differ from others'. */
  package(name: string, dependencies: Record<string, string> = {}, format = "tar.zst") {
    const record = Object.entries(dependencies).map(([key, source]) => `${key}: "${source}"`).join(", ");
    const files = { "main.roc": `package [${name}] { ${record} }\n`, [`lib/${name}.roc`]: `module [] # ${name}\n` };
    return this.serve(bundle(members(files), format), `/${name}/1.0.0`);
  }

  #answer(request, response) {
    const url = new URL(request.url, this.url);
    const api = /^\/(?:repos\/roc-lang|repositories)\/(roc|nightlies)\/releases(?:\/(latest|tags\/.+))?$/.exec(
      url.pathname,
    );
    if (api) return this.#answerApi(api[1], api[2], url, response);
    const page = /^\/roc-lang\/(roc|nightlies)\/releases\/(?:latest|expanded_assets\/(.+))$/.exec(url.pathname);
    if (page) return this.#answerPage(page[1], page[2], response);
    const isSigned = url.pathname.startsWith("/signed/");
    const path = decodeURIComponent(isSigned ? url.pathname.slice("/signed".length) : url.pathname);
    const bytes = this.files.get(path);
    if (!bytes) return response.writeHead(404).end("Not Found");
    // A signed address works once, which is as soon as one can expire.
    if (isSigned && !this.#signatures.delete(url.search)) return response.writeHead(403).end("expired");
    if (!isSigned && path.includes("/releases/download/")) {
      const signature = `?secret=${Math.random()}`;
      this.#signatures.add(signature);
      return response.writeHead(302, { location: `/signed${path}${signature}` }).end();
    }
    sendRange(request, response, bytes);
  }

  #byDate(repository) {
    return this.releases[repository].toSorted((a, b) => a.published_at < b.published_at ? -1 : 1);
  }

  #latest(repository) {
    return this.#byDate(repository).findLast(({ prerelease, tag_name }) => !prerelease && !tag_name.endsWith("-safe"));
  }

  /** The pages that cost no quota: a release's assets, or with no tag the redirect to the latest release. */
  #answerPage(repository, tag, response) {
    const release = tag ? this.releases[repository].find(({ tag_name }) => tag_name === tag) : this.#latest(repository);
    if (!release) return response.writeHead(404).end("Not Found");
    if (tag) return response.writeHead(200, { "content-type": "text/html" }).end(assetsPage(repository, release));
    const location = `${this.origins?.web ?? this.url}/roc-lang/${repository}/releases/tag/${release.tag_name}`;
    response.writeHead(302, { location }).end();
  }

  #answerApi(repository, single, url, response) {
    const json = (body, headers = {}) =>
      response.writeHead(body ? 200 : 404, { "content-type": "application/json", ...headers })
        .end(JSON.stringify(body ?? { message: "Not Found" }));
    const releases = this.releases[repository];
    if (single === "latest") return json(this.#latest(repository));
    if (single) return json(releases.find((release) => `tags/${release.tag_name}` === single));
    const order = (release) => sha256(Buffer.from(release.tag_name));
    const shuffled = this.#byDate(repository).slice(-LIST_LIMIT).map((release) => [order(release), release])
      .sort(([a], [b]) => a < b ? -1 : 1).map(([, release]) => release);
    const size = Math.min(Number(url.searchParams.get("per_page") ?? 30), 100);
    const page = Number(url.searchParams.get("page") ?? 1);
    if ((page - 1) * size >= LIST_LIMIT) {
      return response.writeHead(422).end('{"message":"Only the first 1000 results are available."}');
    }
    const total = this.linksPastLimit ? releases.length : shuffled.length;
    const address = (number) =>
      `<${this.origins?.api ?? this.url}/repositories/${repository}/releases?per_page=${size}&page=${number}>`;
    const link = `${address(1)}; rel="first"${page * size < total ? `, ${address(page + 1)}; rel="next"` : ""}`;
    json(shuffled.slice((page - 1) * size, page * size), { link });
  }
}

/** In the shape of GitHub's: a row for each asset, with its link, then its digest if it has one, then its time. */
function assetsPage(repository: string, { tag_name, published_at, assets }): string {
  const row = (href, name, digest?) =>
    `<li class="Box-row"><div><a href="${href}" rel="nofollow"><span class="text-bold">${name}</span></a></div><div>${
      digest
        ? `<span class="Truncate-text">${digest}</span><clipboard-copy value="${digest}" type="button"></clipboard-copy>`
        : ""
    }<span>70 MB</span><relative-time datetime="${published_at}">${published_at}</relative-time></div></li>`;
  return [
    '<div class="Box"><ul>',
    ...assets.map(({ name, digest, browser_download_url: url }) => row(new URL(url).pathname, name, digest)),
    row(`/roc-lang/${repository}/archive/refs/tags/${tag_name}.zip`, "Source code (zip)"),
    "</ul></div>",
  ].join("\n");
}

/** Answers with the bytes that the request's Range asks for. With `most`, hangs up after that many. */
export function sendRange(request, response, bytes: Buffer, most = Infinity): true {
  const from = Number(/^bytes=(\d+)-$/.exec(request.headers.range ?? "")?.[1] ?? 0);
  if (from >= bytes.length && from > 0) {
    response.writeHead(416).end();
    return true;
  }
  const range = from > 0 ? { "content-range": `bytes ${from}-${bytes.length - 1}/${bytes.length}` } : {};
  response.writeHead(from > 0 ? 206 : 200, { "content-length": bytes.length - from, ...range });
  if (from + most >= bytes.length) response.end(bytes.subarray(from));
  else response.write(bytes.subarray(from, from + most), () => setTimeout(() => request.socket.destroy(), 100));
  return true;
}
