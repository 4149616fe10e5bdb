import assert from "node:assert/strict";
import fs from "node:fs";
import { NEW, scenario } from "../../support/world.ts";

const MIRRORED = { env: { ROCUP_MIRROR: "out" } };
const entry = (assets) => JSON.stringify({ releases: [{ tag_name: NEW, assets }] });

const BROKEN = {
  "is empty": "",
  "is not valid JSON": '{"format": 1, "relea',
  "has no list named `releases`": "[]",
  "has no tag_name": '{"releases": [1, {"tag": "0.1.0"}]}',
  "has no list of assets": entry({}),
  "has an asset with no browser_download_url": entry([{ name: "roc" }]),
  "has a digest that is not": entry([{ name: "roc", browser_download_url: "x", digest: "sha256:12" }]),
};

for (const [fault, text] of Object.entries(BROKEN)) {
  scenario(`a mirror's releases.json is named as the cause: ${fault}`, async (world) => {
    world.write("out/releases.json", text);
    for (const line of ["install nightly", "list --remote", "mirror out --roc nightly"]) {
      await world.fails(line, new RegExp(`list of releases is broken: .*releases\\.json[^]*${fault}`), MIRRORED);
    }
    assert.equal(world.read("out/releases.json"), text);
  });
}

scenario("one broken entry is named, and the others still install", async (world) => {
  world.publish();
  await world.ok("mirror out --roc nightly --roc stable");
  world.write("out/releases.json", world.read("out/releases.json").replace("tag_name", "tag"));
  assert.match(
    (await world.ok("install stable", MIRRORED)).stderr,
    /warning: .*is broken.*\n {2}entry 1 has no tag_name/,
  );
});

scenario("a list that is written again, as the hint says, downloads nothing", async (world) => {
  world.publish();
  await world.ok("mirror out --roc nightly");
  fs.rmSync(`${world.project}/out/releases.json`);
  await world.ok("mirror out --roc nightly");
  assert.equal(world.server.take(/^\/signed/).length, 1);
  await world.ok("install nightly", MIRRORED);
});
