/** Against microsocks, a real SOCKS5 proxy. */
import assert from "node:assert/strict";
import net from "node:net";
import zlib from "node:zlib";
import { answerDownloads, largeRelease, ranges, secureServer } from "../../support/network.ts";
import { endToEnd, NEW, until } from "../../support/world.ts";

const PASSWORD = `hun/ter@2 #?"'`;

async function startSocks(world, { password = false } = {}) {
  const port = await world.freePort();
  const login = password ? ["-u", "ada", "-P", PASSWORD] : [];
  const { saw } = world.spawn(["microsocks", "-i", "127.0.0.1", "-p", `${port}`, ...login]);
  await until(() =>
    new Promise((resolve) => {
      const probe = net.connect(port, "127.0.0.1", () => probe.end(() => resolve(true)));
      probe.on("error", () => resolve(false));
    })
  );
  return { host: `127.0.0.1:${port}`, carried: ({ url }) => saw(new RegExp(`connected to ${new URL(url).host}`)) };
}

const withSocks = (name, body, needs = []) => endToEnd(name, body, { needs: ["microsocks", ...needs] });

for (const [name, scheme] of [["ALL_PROXY", "socks5"], ["all_proxy", "socks5h"], ["http_proxy", "socks5"]]) {
  withSocks(`${scheme} in ${name} carries an install`, async (world) => {
    const { host, carried } = await startSocks(world);
    world.server.release(NEW);
    await world.ok("install nightly", { env: { [name]: `${scheme}://${host}` } });
    await carried(world.server);
  });
}

withSocks("SOCKS carries https, with a password that is not escaped", async (world) => {
  const { host, carried } = await startSocks(world, { password: true });
  const { authority, secure } = await secureServer(world);
  const HTTPS_PROXY = `socks5h://ada:${PASSWORD}@${host}`;
  const env = { ROCUP_GITHUB_API: secure.url, SSL_CERT_FILE: authority.file, HTTPS_PROXY };
  const { all } = await world.ok("install nightly --verbose", { env });
  await carried(secure);
  assert.match(all, /through the proxy in HTTPS_PROXY/);
  assert.doesNotMatch(all, /hun|ter@2/);
}, ["openssl"]);

withSocks("certificates are still checked through SOCKS", async (world) => {
  const { host, carried } = await startSocks(world);
  const { authority, secure } = await secureServer(world);
  const env = { ROCUP_GITHUB_API: secure.url, ALL_PROXY: `socks5://${host}` };
  await world.fails("install nightly", /certificate is not trusted/, { env });
  await carried(secure);
  const otherName = { ROCUP_GITHUB_API: secure.url.replace("127.0.0.1", "localhost"), SSL_CERT_FILE: authority.file };
  await world.fails("install nightly", /certificate is for another name/, { env: { ...env, ...otherName } });
}, ["openssl"]);

withSocks("a download that is cut resumes through SOCKS", async (world) => {
  const { host, carried } = await startSocks(world, { password: true });
  const archive = largeRelease(world.server);
  answerDownloads(world, (_, response) => {
    response.writeHead(200, { "content-length": archive.length });
    response.write(archive.subarray(0, 100_000), () => response.socket.end());
  });
  const ALL_PROXY = `socks5://ada:${encodeURIComponent(PASSWORD)}@${host}`;
  const { stderr } = await world.ok("install nightly", { env: { ALL_PROXY, ROCUP_NET_RETRIES: "1" } });
  assert.match(stderr, /the connection was cut/);
  assert.equal(ranges(world).length, 2);
  await carried(world.server);
});

withSocks("a compressed answer is decoded through SOCKS", async (world) => {
  const { host } = await startSocks(world);
  world.server.intercept = (_, response) =>
    response.writeHead(200, { "content-encoding": "gzip" }).end(zlib.gzipSync("[]"));
  const { stdout } = await world.run("doctor --json", { env: { ALL_PROXY: `socks5://${host}` } });
  const found = JSON.parse(stdout).filter(({ check }) => ["proxy", "network"].includes(check));
  assert.deepEqual(found.map(({ message }) => message), [
    `ALL_PROXY is ${host} (SOCKS5)`,
    `${world.server.url} answers`,
  ]);
});

withSocks("a server that is silent behind SOCKS is given up on", async (world) => {
  const { host, carried } = await startSocks(world);
  world.server.intercept = () => true;
  await world.fails("install nightly", /silent/, { env: { ALL_PROXY: `socks5://${host}`, ROCUP_NET_TIMEOUT: "1s" } });
  await carried(world.server);
});

for (const login of ["", "ada:hunter2@"]) {
  withSocks(`SOCKS that refuses ${login ? "a wrong" : "a missing"} password is not gone around`, async (world) => {
    const { host } = await startSocks(world, { password: true });
    const env = { ALL_PROXY: `socks5://${login}${host}` };
    await world.fails("install nightly", /the proxy wants a name and password.*\nhint: .*ALL_PROXY/, { env });
    assert.deepEqual(world.server.take(), []);
  });
}

endToEnd("SOCKS that is down is not gone around, and doctor says so", async (world) => {
  const env = { all_proxy: `socks5://127.0.0.1:${await world.freePort()}` };
  await world.fails("install nightly", /the proxy cannot be reached\nhint: .*all_proxy/, { env });
  assert.match((await world.run("doctor", { env })).all, /the proxy cannot be reached/);
  assert.deepEqual(world.server.take(), []);
});

endToEnd("NO_PROXY goes around SOCKS, and doctor says so", async (world) => {
  world.server.release(NEW);
  const env = { ALL_PROXY: `socks5://127.0.0.1:${await world.freePort()}`, no_proxy: "127.0.0.0/8" };
  await world.ok("install nightly", { env });
  assert.match((await world.run("doctor", { env })).all, /ALL_PROXY is .*, but NO_PROXY lists 127\.0\.0\.1/);
});

for (
  const [value, words] of [["socks4://127.0.0.1:9", /a socks4 proxy, which rocup cannot use/], [
    "a b",
    /not an address/,
  ]]
) {
  endToEnd(`a proxy of \`${value}\` stops the request, and fails doctor`, async (world) => {
    const env = { ALL_PROXY: value };
    await world.fails("install nightly", words, { env });
    const findings = JSON.parse((await world.run("doctor --json", { env })).stdout);
    assert.match(findings.find(({ check, ok }) => check === "proxy" && !ok).message, words);
    assert.deepEqual(world.server.take(), []);
  });
}

withSocks("the compiler that a download was for gets the proxy variables as they were", async (world) => {
  const { host } = await startSocks(world);
  world.server.release(NEW);
  const env = { ALL_PROXY: `socks5://${host}`, HTTPS_PROXY: host, ROCUP_VERSION: NEW };
  const { stdout } = await world.ok(["run", "sh", 'echo "$ALL_PROXY $HTTPS_PROXY"'], { env });
  assert.equal(stdout, `socks5://${host} ${host}\n`);
});
