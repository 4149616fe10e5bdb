/** Each fault is made for real, and its advice is followed where rocup's user can follow it. */
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import net from "node:net";
import path from "node:path";
import { createAuthority, secondServer, secureServer, startProxy } from "../../support/network.ts";
import { endToEnd, NEW } from "../../support/world.ts";

const RETRYING = { ROCUP_NET_RETRIES: "3" };

/** Answers whatever comes first with these bytes, and counts the connections. */
async function rawServer(world, answer: string) {
  const seen = { connections: 0, host: "" };
  const server = net.createServer((socket) => {
    seen.connections++;
    socket.on("error", () => {}).once("data", () => socket.end(answer));
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  world.defer(() => server.close());
  return Object.assign(seen, { host: `127.0.0.1:${server.address().port}` });
}

for (const [scheme, status] of [["https", 407], ["http", 407], ["https", 401]]) {
  endToEnd(`a password that the proxy answers with ${status} over ${scheme} is sent once in all`, async (world) => {
    const proxy = await rawServer(world, `HTTP/1.1 ${status} No\r\ncontent-length: 0\r\n\r\n`);
    const onScheme = (url: string) => url.replace("http", scheme);
    world.write(".roc-version", NEW);
    world.app(
      Object.fromEntries(["A", "B", "C"].map((name) => [name.toLowerCase(), onScheme(world.server.package(name).url)])),
    );
    const env = { ...RETRYING, ALL_PROXY: `ada:wrong@${proxy.host}`, ROCUP_GITHUB_API: onScheme(world.server.url) };
    await world.fails("sync", /the login in ALL_PROXY/, { env });
    assert.equal(proxy.connections, 1);
  });
}

endToEnd("a proxy that wants a login says where it goes, and then works", async (world) => {
  const { host } = await startProxy(world);
  world.publish();
  await world.fails("install nightly", /put NAME:PASSWORD@ before the host in HTTP_PROXY/, {
    env: { HTTP_PROXY: host },
  });
  await world.ok("install nightly", { env: { HTTP_PROXY: `ada:p@ss@${host}` } });
});

endToEnd("a proxy's own faults are not put on the server", async (world) => {
  const env = { ROCUP_GITHUB_API: world.server.url.replace("http", "https") };
  const web = await rawServer(world, "HTTP/1.1 403 Forbidden\r\ncontent-length: 0\r\n\r\n");
  for (
    const [HTTPS_PROXY, cause] of [
      [`127.0.0.1:${await world.freePort()}`, /the proxy cannot be reached: the connection was refused/],
      [`https://${web.host}`, /try http:\/\/ in HTTPS_PROXY/],
      [`socks5://${web.host}`, /does not speak SOCKS5\n.*write http:\/\//],
      [web.host, /the proxy did not connect.*\n.*the proxy allows and can reach 127\.0\.0\.1/],
    ]
  ) await world.fails("install nightly", cause, { env: { ...env, HTTPS_PROXY } });
});

endToEnd("a port that speaks something else is named as such, and not tried again", async (world) => {
  const other = await rawServer(world, "SSH-2.0-other\r\n");
  for (const [scheme, cause] of [["https", /no secure connection could be made/], ["http", /the answer is not HTTP/]]) {
    await world.fails("install nightly", cause, {
      env: { ...RETRYING, ROCUP_GITHUB_API: `${scheme}://${other.host}` },
    });
  }
  assert.equal(other.connections, 2);
});

endToEnd("stale variables of Deno's stop no request, and a sound DENO_CERT is still trusted", async (world) => {
  const { authority, secure } = await secureServer(world);
  const damaged = world.write("damaged.pem", "-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----\n");
  const trusting = { ROCUP_GITHUB_API: secure.url, SSL_CERT_FILE: authority.file };
  for (
    const stale of [{ DENO_CERT: "gone.pem" }, { DENO_CERT: damaged }, { DENO_CERT: "" }, { DENO_TLS_CA_STORE: "corp" }]
  ) {
    await world.ok("list --remote", { env: { ...trusting, ...stale } });
  }
  await world.ok("list --remote", { env: { ROCUP_GITHUB_API: secure.url, DENO_CERT: authority.file } });
  const env = { ROCUP_GITHUB_API: secure.url, DENO_CERT: "gone.pem", SSL_CERT_FILE: damaged };
  await world.fails(
    "install nightly",
    /SSL_CERT_FILE names .* no certificate in PEM form\n.*DENO_CERT names .*gone\.pem, which cannot be read/,
    { env },
  );
}, { needs: ["openssl"] });

endToEnd("a certificate that trusting would not mend is not blamed on trust", async (world) => {
  const authority = createAuthority(world.base, "DNS:other.invalid");
  world.write(path.join(world.base, "names"), "subjectAltName=IP:127.0.0.1");
  world.write(path.join(world.base, "index"), "");
  world.write(
    path.join(world.base, "ca.conf"),
    "[ca]\ndefault_ca=a\n[a]\ndatabase=index\nnew_certs_dir=.\nrand_serial=yes\ndefault_md=sha256\nunique_subject=no\n" +
      "policy=p\n[p]\ncommonName=supplied\n",
  );
  function validFor(year: number) {
    const line = "ca -batch -notext -config ca.conf -cert ca.pem -keyfile ca.key -in site.csr -extfile names " +
      `-startdate ${year}0101000000Z -enddate ${year}1231000000Z`;
    return { ...authority.tls, cert: execFileSync("openssl", line.split(" "), { cwd: world.base, stdio: "pipe" }) };
  }
  for (
    const [tls, cause] of [
      [authority.tls, /is for another name/],
      [validFor(2020), /has expired\n.*this machine's clock/],
      [validFor(2090), /is not valid yet\n.*this machine's clock/],
    ]
  ) {
    const env = { ROCUP_GITHUB_API: (await secondServer(world, tls)).url, SSL_CERT_FILE: authority.file };
    assert.doesNotMatch((await world.fails("install nightly", cause, { env })).stderr, /SSL_CERT_FILE/);
  }
}, { needs: ["openssl"] });

endToEnd("a status gets advice that fits it, and the host that gave it", async (world) => {
  const other = await secondServer(world);
  const { url } = world.server.package("Json");
  world.server.intercept = (_, response) => response.writeHead(302, { location: `${other.url}/file?secret=1` }).end();
  for (
    const [status, advice] of [[401, /no login follows/], [403, /whether you have access/], [418, /in a browser/], [
      511,
      /log in to this network/,
    ]]
  ) {
    other.intercept = (_, response) => response.writeHead(status).end();
    const { stderr } = await world.fails(`fetch ${url}`, advice);
    assert.ok(stderr.includes(`it redirects to ${other.url}/file, which`), stderr);
  }
});
