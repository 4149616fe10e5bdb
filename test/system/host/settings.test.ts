import assert from "node:assert/strict";
import fs from "node:fs";
import { SAVED_FORMS } from "../../support/saved_forms.ts";
import { scenario } from "../../support/world.ts";

const shown = async (world, flags = "", options?) =>
  Object.fromEntries(
    (await world.json(`config${flags}`, options)).map(({ key, value, source }) => [key, `${value} from ${source}`]),
  );

scenario("a flag beats a variable, which beats the file, which beats the default", async (world) => {
  assert.equal((await shown(world)).offline, "false from default");
  await world.ok("config set offline yes");
  assert.equal((await shown(world)).offline, `true from ${world.settings}:2`);
  const env = { ROCUP_OFFLINE: "0" };
  assert.equal((await shown(world, "", { env })).offline, "0 from ROCUP_OFFLINE");
  assert.equal((await shown(world, " --offline", { env })).offline, "true from --offline");
});

scenario("the file reads the same however it was saved, and an edit keeps that form", async (world) => {
  const text = (retries) =>
    `# café\nOffline\u00a0= TRUE\n\n[Net]\nretries = ${retries} # don't "see" #12\n\n[cache]\nmax_size = '5 gb'\n`;
  for (const [name, save] of Object.entries(SAVED_FORMS)) {
    world.write(world.settings, save(text(1)));
    await world.ok("config set net.retries 7");
    assert.deepEqual(fs.readFileSync(world.settings), save(text(7)), name);
    const settings = await shown(world, "", { env: { ROCUP_NET_RETRIES: "" } });
    const expected = [["true", 2], ["7", 5], ["5 gb", 8]].map(([value, line]) =>
      `${value} from ${world.settings}:${line}`
    );
    assert.deepEqual([settings.offline, settings["net.retries"], settings["cache.max-size"]], expected, name);
  }
});

async function spoilSettings(world) {
  world.publish();
  await world.ok("install 0.1.0");
  await world.ok("auto on");
  world.write(world.settings, 'ofline = true\ncache.max-size = "lots"\ncache.max-build-age = 3 days\n');
}

scenario("a bad setting is named with its file and line, and what is allowed", async (world) => {
  world.write(world.settings, 'ofline = true\ncache.max-size = "lots"\ncache.max-build-age = 3 days\n');
  const { stderr } = await world.fails(
    "cache gc",
    /config\.toml:1: there is no setting `ofline`\nhint: did you mean `offline`/,
  );
  assert.match(stderr, /config\.toml:2: `lots` is not valid for cache\.max-size\nhint: .*`500MB`/);
  assert.match(stderr, /config\.toml:3: this line is not valid TOML/);
});

scenario("roc still runs with a bad setting", async (world) => {
  await spoilSettings(world);
  assert.equal(await world.rocVersion(), "0.1.0");
});

scenario("a bad setting stops a download before any request", async (world) => {
  await spoilSettings(world);
  world.server.take();
  await world.fails("use nightly", /a setting has to be fixed first/);
  assert.deepEqual(world.server.take(), []);
});

scenario("config set and unset can fix bad settings", async (world) => {
  world.write(world.settings, 'ofline = true\ncache.max-size = "lots"\ncache.max-build-age = 3 days\n');
  for (const line of ["unset ofline", "set cache.max-size 1GB", "set cache.max-build-age 3d"]) {
    await world.ok(`config ${line}`);
  }
  assert.equal((await world.ok("cache gc")).stderr, "");
});

scenario("a bad variable is named", async (world) => {
  await world.fails("install", /ROCUP_NET_TIMEOUT: `0` is not valid/, { env: { ROCUP_NET_TIMEOUT: "0" } });
});
