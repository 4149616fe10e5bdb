import assert from "node:assert/strict";
import path from "node:path";
import { createAuthority, secondServer } from "../../support/network.ts";
import { TOKEN } from "../../support/private_repository.ts";
import { endToEnd, scenario } from "../../support/world.ts";

const LOGIN = `Basic ${btoa("ada:hunter2")}`;
const logins = (server) => server.requests.splice(0).flatMap(({ headers }) => headers.authorization ?? []);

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

const JOINED_ENTRIES = {
  "an empty value": [
    "machine 127.0.0.1 login ada password\nmachine other.test login grace password s3cret\n",
    /\.netrc:1: skipped the entry for 127\.0\.0\.1: a keyword on this line has no value\n.*check that its variables/,
  ],
  "a commented-out machine line": [
    "machine 127.0.0.1 login ada password hunter2\n#machine other.test\n  login grace\n  password s3cret\n",
    /\.netrc:2: skipped the entry for 127\.0\.0\.1: this `machine` line is commented out.*\n.*comment out every line/,
  ],
};

for (const [mistake, [text, warning]] of Object.entries(JOINED_ENTRIES)) {
  endToEnd(`${mistake} does not give a host the next entry's password`, async (world) => {
    const { own, netrc } = await twoHosts(world);
    netrc(text);
    const { stderr, all } = await world.fails(`fetch ${own.package("Billing").url}`, /answered 401/);
    assert.deepEqual(logins(own), []);
    assert.match(stderr, warning);
    assert.match(stderr, /hint: if it needs a login, fix .*\.netrc:\d/);
    assert.doesNotMatch(all, /s3cret|hunter2|grace|other\.test/);
  }, { needs: ["openssl"] });
}

scenario("a skipped entry is reported once, only for its own host, and hides no public file", async (world) => {
  const { own, other, netrc } = await twoHosts(world);
  netrc("machine 127.0.0.1 login ada password hunter2\nmachine localhost login grace password\n");
  assert.doesNotMatch((await world.ok(`fetch ${own.package("Private").url}`)).stderr, /skipped/);
  world.app({ a: other.package("A").url, b: other.package("B").url });
  assert.equal((await world.ok("fetch")).stderr.match(/\.netrc:2: skipped the entry for localhost/g).length, 1);
  assert.deepEqual(logins(other), []);
}, { needs: ["openssl"] });

scenario("an entry with a port serves only that port, and comes before the host's entry", async (world) => {
  const { own, netrc } = await twoHosts(world);
  const { host } = new URL(own.url);
  netrc(`machine 127.0.0.1 login ada password wrong\nmachine ${host} login ada password hunter2\n`);
  await world.ok(`fetch ${own.package("ByPort").url}`);
  netrc("machine 127.0.0.1:1 login ada password wrong\nmachine 127.0.0.1 login ada password hunter2\n");
  await world.ok(`fetch ${own.package("ByHost").url}`);
  assert.deepEqual(logins(own), [LOGIN, LOGIN]);
}, { needs: ["openssl"] });
