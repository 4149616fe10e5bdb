import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { parseAddress } from "../../../src/system/host/settings/address.ts";
import { NEW, scenario, walk } from "../../support/world.ts";

const PASSWORDS = ["/", "@", "#", "?", " ", '"', "'", "\\", "://", "@x/", "@x.y/", "\n"].map((odd) =>
  `hunter${odd}sesame`
)
  .concat("123/sesame", "123#sesame", "/sesame");
const SECRET = /hunter|sesame/;
const mode = (file) => fs.statSync(file).mode & 0o777;
const withLogin = (url, password) => url.replace("://", () => `://ada:${password}@`);

scenario("no command prints a password from a setting, however odd", async (world) => {
  for (const password of PASSWORDS) {
    const address = withLogin(world.server.url, password);
    // Misread, it would name another host.
    assert.equal(new URL(parseAddress(address) ?? world.server.url).origin, world.server.url);
    for (const name of ["ROCUP_MIRROR", "ROCUP_GITHUB_API", "ROCUP_NET_RETRIES"]) {
      for (const line of ["config", "config --json", "doctor --json", "install nightly --verbose"]) {
        assert.doesNotMatch((await world.run(line, { env: { [name]: address } })).all, SECRET, `${name} ${line}`);
      }
    }
  }
});

scenario("config set prints no password, however the address or the command is mistyped", async (world) => {
  for (const password of PASSWORDS) {
    const addresses = ["https://", "ftp://", "https:/", ""].map((start) => `${start}ada:${password}@example.com/roc`);
    for (const address of addresses) {
      for (const words of [["mirror", address], [address, "mirror"]]) {
        assert.doesNotMatch((await world.run(["config", "set", "--verbose", ...words])).all, SECRET);
      }
    }
  }
});

scenario("a mirror is sent the password as it was typed, and the cache keeps no copy", async (world) => {
  world.publish();
  await world.ok(`mirror shared --roc ${NEW}`);
  for (const name of walk(`${world.project}/shared`)) {
    world.server.files.set(`/m/${name}`, fs.readFileSync(`${world.project}/shared/${name}`));
  }
  const password = `hunter/@ #?"'sesame`;
  await world.ok(["config", "set", "mirror", withLogin(`${world.server.url}/m`, password)]);
  world.server.take();
  await world.ok("install nightly");
  const sent = new Set(world.server.requests.map(({ headers }) => headers.authorization));
  assert.deepEqual(sent, new Set([`Basic ${btoa(`ada:${password}`)}`]));
  const files = walk(world.cache).map((name) => world.inCache(name)).filter((file) => fs.statSync(file).isFile());
  assert.deepEqual(files.filter((file) => SECRET.test(world.read(file))), []);
});

test("an @ in a path is not taken for the end of a password", () => {
  for (
    const address of [
      "https://example.com/users/ada@example.org/roc",
      "https://example.com:8443/@scope/roc",
      "http://nexus:8081/roc@2",
      "https://ada:secret@example.com/@scope/roc",
    ]
  ) assert.equal(parseAddress(address), address);
});

scenario("an address that can be read in two ways is refused, with how to escape it", async (world) => {
  await world.fails("config set mirror https://ada:p@example.com/x@example.org", /\*\*\*@example\.org[^]*%40/);
});

scenario("a new settings file that holds a password is the user's alone", async (world) => {
  await world.ok("config set mirror https://ada:hunter2@example.com");
  assert.equal(mode(world.settings), 0o600);
});

scenario("a settings file becomes the user's alone once it holds a password, through its link", async (world) => {
  const file = world.write("dotfiles/rocup.toml", "");
  fs.mkdirSync(`${world.home}/.config/rocup`, { recursive: true });
  fs.symlinkSync(file, world.settings);
  await world.ok("config set mirror https://example.com/@scope");
  assert.equal(mode(file), 0o644);
  await world.ok("config set github-api https://token@example.com");
  assert.equal(mode(file), 0o600);
});

scenario("config and doctor find a password that others can read, and the next edit fixes that", async (world) => {
  world.write(world.settings, `# mirror = "https://ada:hunter2@example.com"\n`);
  for (const line of ["config", "doctor"]) {
    assert.match((await world.run(line)).all, /holds a password, and other users can read it\n.*chmod 600/);
  }
  await world.ok("config set offline true");
  assert.equal(mode(world.settings), 0o600);
});

scenario("fixing a broken line leaves no half of its password behind", async (world) => {
  world.write(world.settings, "mirror = https://ada:hunter#sesame@example.com\n");
  await world.ok("config set mirror none");
  assert.equal(world.read(world.settings), 'mirror = "none"\n');
});

scenario("the password in ROCUP_DIST_URL is sent whole, and not printed", async (world) => {
  await world.ok("self install");
  const password = "hunter/#sesame";
  const env = { ROCUP_DIST_URL: withLogin(world.server.url, password) };
  const { all } = await world.run("self update --verbose", { env, rocup: [`${world.bin}/rocup`] });
  assert.doesNotMatch(all, SECRET);
  assert.equal(world.server.requests[0].headers.authorization, `Basic ${btoa(`ada:${password}`)}`);
});
