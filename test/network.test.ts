import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import fs from "node:fs";
import http from "node:http";
import net from "node:net";
import path from "node:path";
import zlib from "node:zlib";
import { tar } from "./support/archives.ts";
import { NIGHTLY_TAGS, ReleaseServer, sendRange, TARGET } from "./support/server.ts";
import { standInMembers } from "./support/stand_in.ts";
import { MID, NEW, OLD, scenario } from "./support/world.ts";

const RETRYING = { env: { ROCUP_NET_RETRIES: "3" } };
const isDownload = (request) => request.url.startsWith("/signed/");
const ranges = (world) =>
  world.server.requests.filter(({ path }) => path.startsWith("/signed/")).map(({ headers }) => headers.range);

/** A nightly large enough to be cut in the middle. */
function largeRelease(server: ReleaseServer): Buffer {
  return server.release(NEW, {
    members: [...standInMembers(NEW, TARGET), { name: "top/blob", body: randomBytes(300_000) }],
  });
}

/** Has each of the next downloads answered by one of these in turn. */
function answerDownloads(world, ...answers) {
  world.server.intercept = (request, response) =>
    isDownload(request) && answers.length > 0 && (answers.shift()(request, response), true);
}

async function secondServer(world, tls?) {
  const server = await new ReleaseServer().start(tls);
  world.defer(() => server.stop());
  return server;
}

scenario("with the quota spent, releases already seen are used; else the reset time is named", async (world) => {
  world.publish();
  const spend = () => {
    const headers = { "x-ratelimit-remaining": "0", "x-ratelimit-reset": "1800003600" };
    world.server.intercept = (request, response) =>
      request.url.startsWith("/repos") && !!response.writeHead(403, headers).end();
  };
  spend();
  const at = { env: { ROCUP_TEST_NOW: "1800000000", ROCUP_NET_RETRIES: "3" } };
  await world.fails("install nightly", /rate limit is used up until 09:00 UTC \(in 1 hour\)[^]*GITHUB_TOKEN/, at);
  assert.equal(world.server.take().length, 1);

  world.server.intercept = (_, response) =>
    !!response.writeHead(403).end('{"message":"You have exceeded a secondary rate limit"}');
  await world.fails("install nightly", /rate limit is used up[^]*GITHUB_TOKEN/, at);
  assert.equal(world.server.take().length, 1);

  world.server.intercept = () => false;
  await world.ok("list --remote");
  spend();
  assert.match((await world.ok(`install nightly ${OLD} stable`)).stderr, /warning: GitHub's API rate limit/);
  assert.deepEqual(await world.installed(), ["db56022", "123c5d7", "0.1.0"]);
  world.server.take();
  assert.equal((await world.json("list --remote --offline")).length, 4);
  await world.fails(`install ${MID} --offline`, /rocup is offline/);
  assert.deepEqual(world.server.take(), []);
});

scenario("a stale token gets a warning and one more try, and is never printed", async (world) => {
  world.publish();
  world.server.intercept = (request, response) => !!request.headers.authorization && !!response.writeHead(401).end();
  for (const env of [{ GH_TOKEN: "s3cret" }, { GITHUB_TOKEN: "s3\ncret" }]) {
    const { all } = await world.ok("install nightly --verbose", { env });
    assert.match(all, /warning: the token in G\w+_TOKEN was not accepted/);
    assert.doesNotMatch(all, /s3|cret/);
  }
  assert.deepEqual(world.server.requests.flatMap(({ headers }) => headers.authorization ?? []), ["Bearer s3cret"]);
});

scenario("the token goes to the API's origin alone", async (world) => {
  const other = await secondServer(world);
  world.server.release(NEW);
  other.release(NEW);
  world.server.intercept = (request, response) =>
    !!response.writeHead(302, { location: other.url + request.url }).end();
  await world.ok("install nightly", { env: { GITHUB_TOKEN: "s3cret" } });
  assert.deepEqual(world.server.requests.map(({ headers }) => headers.authorization), ["Bearer s3cret"]);
  assert.deepEqual(other.requests.map(({ headers }) => headers.authorization), [undefined, undefined, undefined]);
});

scenario(
  "a list that is cut off by an error still serves a channel, an exact tag and a partial listing",
  async (world) => {
    for (const tag of NIGHTLY_TAGS.slice(-150)) world.server.release(tag, { targets: [TARGET] });
    world.server.release(NEW, { targets: [TARGET] });
    world.server.intercept = (request, response) => request.url.includes("page=2") && !!response.writeHead(500).end();
    await world.ok("install nightly nightly-2026-May-31-0c7e7d4");
    const { stdout, stderr } = await world.ok("list --remote --all --json");
    assert.match(stderr, /warning: .*answered 500.*may be missing/);
    assert.ok(JSON.parse(stdout).length >= 99);
  },
);

scenario("dropped connections, 5xx and 429 are retried from the original address, and resumed", async (world) => {
  const archive = largeRelease(world.server);
  const cut = (request, response) => sendRange(request, response, archive, 100_000);
  answerDownloads(
    world,
    (_, response) => response.writeHead(503).end(),
    cut,
    (_, response) => response.writeHead(429).end(),
    cut,
  );
  assert.match((await world.ok("install nightly", RETRYING)).stderr, /the connection was cut; trying again/);
  assert.deepEqual(ranges(world), [undefined, undefined, "bytes=100000-", "bytes=100000-", "bytes=200000-"]);
  assert.equal(world.server.take(/^\/roc-lang.*download/).length, 5);
  await world.ok("cache verify");
});

scenario("a later run resumes, and starts again if what it kept was wrong", async (world) => {
  const archive = largeRelease(world.server);
  for (const spoil of [false, true]) {
    answerDownloads(world, (request, response) => sendRange(request, response, archive, 100_000));
    await world.fails("install nightly --force", /the connection was cut/);
    const [partial] = fs.readdirSync(world.inCache(".rocup/partial"));
    if (spoil) fs.writeFileSync(world.inCache(".rocup/partial", partial), Buffer.alloc(100_000, "x"));
    world.server.take();
    await world.ok("install nightly --force");
    assert.deepEqual(ranges(world), spoil ? ["bytes=100000-", undefined] : ["bytes=100000-"]);
    assert.deepEqual(fs.readdirSync(world.inCache(".rocup/partial")), []);
  }
});

scenario("a large, fast download resumes too, within a run and after it", async (world) => {
  const blob = { name: "top/blob", body: Buffer.alloc(24_000_000, "resume") };
  const archive = world.server.release(NEW, {
    archive: zlib.gzipSync(tar([...standInMembers(NEW, TARGET), blob]), { level: 0 }),
  });
  const cut = (request, response) => sendRange(request, response, archive, 20_000_000);
  for (const retries of ["0", "1"]) {
    answerDownloads(world, cut);
    if (retries === "0") await world.fails("install nightly --force", /the connection was cut/);
    await world.ok("install nightly --force", { env: { ROCUP_NET_RETRIES: retries } });
    const [, resumed, ...more] = ranges(world);
    assert.deepEqual([/^bytes=\d{7,}-$/.test(resumed), more], [true, []]);
    world.server.take();
  }
});

scenario(
  "a server that ignores Range, answers 416 or sends another range makes the download start again",
  async (world) => {
    const archive = largeRelease(world.server);
    const refusals = [
      (_, response) => response.end(archive),
      (_, response) => response.writeHead(416).end(),
      (_, response) =>
        response.writeHead(206, { "content-range": `bytes 5-${archive.length - 1}/${archive.length}` }).end(
          archive.subarray(5),
        ),
    ];
    for (const refusal of refusals) {
      world.server.take();
      answerDownloads(world, (request, response) => sendRange(request, response, archive, 100_000), refusal);
      await world.ok("install nightly --force", RETRYING);
      assert.deepEqual(ranges(world), [undefined, "bytes=100000-", undefined]);
    }
    // One that never gets further is given up on.
    world.server.intercept = (request, response) =>
      isDownload(request) && sendRange({ socket: request.socket, headers: {} }, response, archive, 1000);
    await world.fails("install nightly --force", /the connection was cut/, { env: { ROCUP_NET_RETRIES: "1" } });
  },
);

scenario("silence times out, but a trickle has no deadline", async (world) => {
  const archive = largeRelease(world.server);
  const start = (response) => response.writeHead(200, { "content-length": archive.length });
  const impatient = { env: { ROCUP_NET_TIMEOUT: "1" } };
  answerDownloads(world, async (_, response) => {
    start(response);
    for (let at = 0; at < archive.length; at += 10_000) {
      response.write(archive.subarray(at, at + 10_000));
      await new Promise((resolve) => setTimeout(resolve, 80));
    }
    response.end();
  });
  await world.ok("install nightly", { env: { ROCUP_NET_TIMEOUT: "2" } });
  answerDownloads(world, () => {}, (_, response) => start(response).write(archive.subarray(0, 1000)));
  await world.fails("install nightly --force", /silent for 1 second/, impatient);
  await world.fails("install nightly --force", /silent for 1 second/, impatient);
});

scenario("404, a web page and an empty body are named as such, with the address", async (world) => {
  world.server.release(NEW);
  const address = `${world.server.url}/roc-lang/nightlies/releases/download/\\S+`;
  answerDownloads(
    world,
    (_, response) => response.writeHead(404).end(),
    (_, response) => response.end("\n<!DOCTYPE html><title>Log in</title>"),
    (_, response) => response.end(),
  );
  for (const words of ["404 \\(not found\\)", "with a web page", "with an empty body"]) {
    const { stderr } = await world.fails("install nightly", new RegExp(`${address} answered ${words}`), RETRYING);
    assert.doesNotMatch(stderr, /archive|secret/);
  }
  world.server.intercept = (_, response) => !!response.end("<html>Log in</html>");
  await world.fails("install nightly", /releases\/latest answered with a web page/);
  world.server.stop();
  await world.fails("install nightly", /the connection was refused/);
  assert.deepEqual(world.contents(), []);
});

scenario("Content-Encoding does not change what is hashed, whether it is a label or real", async (world) => {
  const archive = world.server.release(NEW);
  const gzip = { "content-encoding": "gzip" };
  for (const body of [archive, zlib.gzipSync(archive)]) {
    world.server.intercept = (request, response) => isDownload(request) && !!response.writeHead(200, gzip).end(body);
    await world.ok("install nightly --force");
  }
  assert.equal(await world.rocVersion(), NEW);
});

scenario("redirects end after ten, and plain http is for this machine alone", async (world) => {
  world.server.intercept = (request, response) => !!response.writeHead(302, { location: `${request.url}x` }).end();
  await world.fails("install nightly", /past the limit of 10 redirects/);
  assert.equal(world.server.take().length, 11);
  // The proxy is this test's own server, so not even a broken guard could reach another host.
  world.server.intercept = (_, response) => !!response.writeHead(302, { location: "http://roc.invalid/x" }).end();
  const env = { HTTP_PROXY: world.server.url, NO_PROXY: "127.0.0.1" };
  await world.fails("install nightly", /http:\/\/roc\.invalid\/x does not use https/, { env });
  assert.equal(world.server.take().length, 1);
});

/** A throwaway certificate authority, and a certificate for 127.0.0.1 from it. */
function createAuthority(folder: string) {
  const openssl = (line) => execFileSync("openssl", line.split(" "), { cwd: folder, stdio: "pipe" });
  const newKey = "-newkey rsa:2048 -nodes";
  fs.writeFileSync(path.join(folder, "names"), "subjectAltName=IP:127.0.0.1");
  openssl(`req -x509 ${newKey} -keyout ca.key -out ca.pem -subj /CN=throwaway -days 2`);
  openssl(`req ${newKey} -keyout site.key -out site.csr -subj /CN=site`);
  openssl("x509 -req -in site.csr -CA ca.pem -CAkey ca.key -set_serial 1 -days 2 -extfile names -out site.pem");
  const read = (name) => fs.readFileSync(path.join(folder, name), "utf8");
  return { file: path.join(folder, "ca.pem"), tls: { key: read("site.key"), cert: read("site.pem") } };
}

scenario("a company certificate works through SSL_CERT_FILE, and https never falls back to http", async (world) => {
  const authority = createAuthority(world.base);
  const secure = await secondServer(world, authority.tls);
  secure.release(NEW);
  await world.fails("install nightly", /certificate is not trusted[^]*SSL_CERT_FILE/, {
    env: { ROCUP_GITHUB_API: secure.url },
  });
  const env = { ROCUP_GITHUB_API: secure.url, SSL_CERT_FILE: authority.file };
  await world.ok("install nightly", { env });

  secure.intercept = (request, response) =>
    isDownload(request) && !!response.writeHead(302, { location: world.server.url }).end();
  await world.fails("install nightly --force", /redirects to plain http/, { env });
  assert.deepEqual(world.server.take(), []);
}, { needs: ["openssl"] });

scenario("a company certificate works from the system's store", async (world) => {
  const authority = createAuthority(world.base);
  const secure = await secondServer(world, authority.tls);
  secure.release(NEW);
  const store = path.dirname(world.write("certs/ca-certificates.crt", fs.readFileSync(authority.file)));
  const under = ["unshare", "-rm", "sh", "-c", 'mount --bind "$0" /etc/ssl/certs && exec "$@"', store];
  await world.ok("install nightly", { under, env: { ROCUP_GITHUB_API: secure.url } });
}, { needs: ["openssl", "mounts"] });

/** A forwarding proxy that wants a password, and reaches only 127.0.0.1. */
async function startProxy(world) {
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
    world.defer(() => (socket.destroy(), onward.destroy()));
  });
  await new Promise((resolve) => proxy.listen(0, "127.0.0.1", resolve));
  world.defer(() => (proxy.closeAllConnections(), proxy.close()));
  return { seen, host: `127.0.0.1:${proxy.address().port}` };
}

scenario("a proxy carries every hop, NO_PROXY goes around it, and its password is never printed", async (world) => {
  const { seen, host } = await startProxy(world);
  const proxy = `http://ada:p%40ss@${host}`;
  world.server.release(NEW);
  await world.ok("install nightly", { env: { HTTP_PROXY: proxy } });
  assert.equal(seen.splice(0).length, 3);
  await world.ok("install nightly --force", { env: { http_proxy: proxy, NO_PROXY: "example.com, 127.0.0.1" } });
  assert.deepEqual(seen, []);

  const authority = createAuthority(world.base);
  const [api, storage] = [await secondServer(world, authority.tls), await secondServer(world, authority.tls)];
  storage.files.set("/blob", api.release(MID));
  api.intercept = (request, response) =>
    isDownload(request) && !!response.writeHead(302, { location: `${storage.url}/blob` }).end();
  const env = { ROCUP_GITHUB_API: api.url, SSL_CERT_FILE: authority.file };
  const { all } = await world.ok("install nightly --verbose", { env: { ...env, HTTPS_PROXY: proxy } });
  assert.deepEqual(new Set(seen), new Set([api, storage].map(({ url }) => new URL(url).host)));

  const wrong = { env: { ...env, https_proxy: `http://ada:hunter2@${host}` } };
  const refused = await world.fails("install nightly", /proxy/, wrong);
  const verbose = await world.run("install nightly --verbose", wrong);
  assert.doesNotMatch(all + refused.all + verbose.all + (await world.run("doctor", wrong)).all, /hunter2|p%40ss|p@ss/);
}, { needs: ["openssl"] });

scenario("a stock proxy, tinyproxy, carries an https install", async (world) => {
  const authority = createAuthority(world.base);
  const secure = await secondServer(world, authority.tls);
  secure.release(NEW);
  const port = await world.freePort();
  const settings = world.write("proxy.conf", `Listen 127.0.0.1\nPort ${port}\nBasicAuth ada pass\nLogLevel Info\n`);
  const proxy = world.spawn(["tinyproxy", "-d", "-c", settings]);
  await proxy.saw(/Accepting connections/);
  const env = {
    ROCUP_GITHUB_API: secure.url,
    SSL_CERT_FILE: authority.file,
    HTTPS_PROXY: `ada:pass@127.0.0.1:${port}`,
  };
  await world.ok("install nightly", { env });
  await proxy.saw(/CONNECT 127\.0\.0\.1/);
}, { needs: ["openssl", "tinyproxy"] });
