import assert from "node:assert/strict";
import fs from "node:fs";
import { createAuthority } from "../../support/network.ts";
import { scenario } from "../../support/world.ts";

scenario("set and unset put a key in the right table, and leave the rest", async (world) => {
  world.write(world.settings, "net = { timeout = 5, retries = 1 }\n[cache]\nmax-size = 100");
  for (
    const line of ["set cache.max-build-age 2 weeks", "set auto-install false", "unset net.retries", "unset mirror"]
  ) {
    await world.ok(`config ${line}`);
  }
  assert.equal(
    world.read(world.settings),
    'net.timeout = 5\nauto-install = false\n[cache]\nmax-build-age = "2 weeks"\nmax-size = 100',
  );
});

scenario("set and unset refuse an unknown key or a bad value", async (world) => {
  await world.fails("config set cache.max-siz 1", /did you mean `cache\.max-size`/);
  await world.fails("config set net.retries many", /whole number/);
  await world.fails("config unset colour", /no setting `colour`/);
});

scenario("a mirror's folder is stored as an absolute path, with a warning if it is missing", async (world) => {
  await world.ok("config set offline yes");
  assert.match((await world.ok("config set mirror shared")).stderr, /warning: there is no folder/);
  const { value, source } = (await world.json("config")).find(({ key }) => key === "mirror");
  assert.deepEqual([value, source], [`${world.project}/shared`, `${world.settings}:3`]);
});

scenario("config hides a mirror's password", async (world) => {
  await world.ok("config set mirror https://ada:hunter2@example.com/roc/");
  assert.match((await world.ok("config")).stdout, /https:\/\/\*\*\*@example\.com\/roc /);
});

scenario("a mirror's folder in the home follows the home when it moves", async (world) => {
  await world.ok("config set mirror ~/shared");
  const HOME = `${world.base}/moved`;
  fs.renameSync(world.home, HOME);
  assert.equal(
    (await world.json("config", { env: { HOME } })).find(({ key }) => key === "mirror").value,
    `${HOME}/shared`,
  );
});

scenario("SSL_CERT_FILE may start with ~", async (world) => {
  createAuthority(world.home);
  const findings = JSON.parse((await world.run("doctor --json", { env: { SSL_CERT_FILE: "~/ca.pem" } })).stdout);
  assert.equal(findings.find(({ check }) => check === "proxy").ok, true);
}, { needs: ["openssl"] });

scenario("settings that are changed at the same moment all survive", async (world) => {
  const wanted = {
    "net.retries": "7",
    "net.timeout": "9s",
    "auto-install": "false",
    "cache.max-size": "5GB",
    "cache.max-build-age": "2d",
  };
  // A long file keeps each command between its read and its write for long enough that they overlap.
  world.write(world.settings, "# a comment\n".repeat(20_000));
  const runs = Object.entries(wanted).map((pair) => world.begin(["config", "set", ...pair]).done);
  assert.deepEqual((await Promise.all(runs)).map(({ status }) => status), [0, 0, 0, 0, 0]);
  const rows = await world.json("config", { env: { ROCUP_NET_RETRIES: undefined } });
  assert.deepEqual(
    Object.fromEntries(rows.filter(({ key }) => key in wanted).map(({ key, value }) => [key, value])),
    wanted,
  );
});
