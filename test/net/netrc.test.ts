import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { parseNetrc } from "../../src/net/netrc.ts";
import { createAuthority, secondServer } from "../support/network.ts";
import { TOKEN } from "../support/private_repository.ts";
import { scenario } from "../support/world.ts";

const LOGIN = `Basic ${btoa("ada:hunter2")}`;
const logins = (server) => server.requests.splice(0).flatMap(({ headers }) => headers.authorization ?? []);

test("a netrc file is read as people write it", () => {
  const text = [
    "# machine commented login no password no",
    "machine One.test login ada password #1 # the rest",
    'machine two.test\r\n\tpassword "a b\\"c"\r\n\taccount password\r\n\tlogin machine',
    "macdef init\nmachine macro.test login no password no\n",
    "default login anyone password anywhere",
    "machine three.test password token",
  ].join("\n");
  assert.deepEqual(parseNetrc(text), [
    { machine: "one.test", login: "ada", password: "#1" },
    { machine: "two.test", login: "machine", password: 'a b"c' },
    { machine: "three.test", password: "token" },
  ]);
});

/** Two https servers, of which the first wants a login. The second is reached as localhost. */
async function twoHosts(world) {
  const authority = createAuthority(world.base, "IP:127.0.0.1,DNS:localhost");
  world.env.SSL_CERT_FILE = authority.file;
  const [own, other] = [await secondServer(world, authority.tls), await secondServer(world, authority.tls)];
  other.url = other.url.replace("127.0.0.1", "localhost");
  own.intercept = (request, response) => request.headers.authorization !== LOGIN && response.writeHead(401).end();
  const netrc = (text: string) => world.write(path.join(world.home, ".netrc"), text);
  return { own, other, netrc };
}

scenario("a host's login comes from ~/.netrc or $NETRC, and is not printed", async (world) => {
  const { own, netrc } = await twoHosts(world);
  const { url } = own.package("Billing");
  await world.fails(`fetch ${url}`, /answered 401[^]*machine 127\.0\.0\.1 login NAME password PASSWORD` in .*\.netrc/);
  netrc("machine 127.0.0.1 login ada password hunter2");
  assert.doesNotMatch((await world.ok(`fetch ${url} --verbose`)).all, new RegExp(`hunter2|${LOGIN.slice(6)}`));
  netrc("");
  const NETRC = world.write(
    path.join(world.base, "logins"),
    "\uFEFFmachine 127.0.0.1\r\nlogin ada\r\npassword hunter2\r\n",
  );
  await world.ok(`fetch ${own.package("Other").url}`, { env: { NETRC } });
}, { needs: ["openssl"] });

scenario("no login reaches another host, by a redirect, by default or by a project's choice", async (world) => {
  const { own, other, netrc } = await twoHosts(world);
  netrc("machine 127.0.0.1 login ada password hunter2\ndefault login ada password hunter2");
  const env = { GITHUB_TOKEN: TOKEN };
  const away = other.package("Away");
  const redirect = (to) => (request, response) => response.writeHead(302, { location: to.url + request.url }).end();
  own.intercept = redirect(other);
  await world.ok(`fetch ${away.url.replace(other.url, own.url)}`, { env });
  assert.deepEqual([logins(own), logins(other)], [[LOGIN], []]);

  // Nor does a redirect earn the login of the host that it leads to.
  other.intercept = redirect(own);
  own.intercept = () => false;
  await world.ok(`fetch ${own.package("Back").url.replace(own.url, other.url)}`, { env });
  other.intercept = () => false;
  const lookAlike = `${other.url}/acme/billing/releases/download/1.0.0/${own.package("Gone").name}`;
  await world.fails(`fetch ${lookAlike}`, /answered 404/, { env });
  await world.ok(`fetch ${world.server.package("OverHttp").url}`, { env });
  assert.deepEqual([own, other, world.server].flatMap(logins), []);
}, { needs: ["openssl"] });

scenario("a wrong password is sent once, however many packages there are, and hides no public file", async (world) => {
  const { own, netrc } = await twoHosts(world);
  netrc("machine 127.0.0.1 login ada password wrong");
  world.app(Object.fromEntries(["A", "B", "C", "D"].map((name) => [name.toLowerCase(), own.package(name).url])));
  await world.fails("fetch", /correct the login for 127\.0\.0\.1 in .*\.netrc/, { env: { ROCUP_NET_RETRIES: "3" } });
  assert.equal(logins(own).length, 1);
  own.intercept = (request, response) => response.writeHead(request.headers.authorization ? 403 : 401).end();
  await world.fails("fetch", /correct the login/);
  assert.equal(logins(own).length, 2);
  own.intercept = (request, response) => request.headers.authorization && response.writeHead(401).end();
  await world.ok("fetch");
}, { needs: ["openssl"] });
