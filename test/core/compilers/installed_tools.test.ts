import assert from "node:assert/strict";
import path from "node:path";
import { MID, NEW, scenario } from "../../support/world.ts";

scenario("a switch names the tools from roc install that the new compiler lacks", async (world) => {
  const install = (version, name, root = path.join(world.home, ".local/share/roc")) =>
    world.write(path.join(root, version, name, "install.json"), JSON.stringify({ url: `https://HOST/${name}` }));
  world.server.release(MID);
  await world.ok("install nightly");
  for (const name of ["lint", "serve"]) install(MID, name);
  install(NEW, "serve");
  world.server.release(NEW);
  assert.match(
    (await world.ok("update")).stderr,
    /does not have: lint\nhint: .*roc install lint https:\/\/HOST\/lint\n/,
  );
  for (const line of ["update", `use ${MID}`]) assert.doesNotMatch((await world.ok(line)).stderr, /roc install/);
  install(MID, "other", world.base);
  assert.match(
    (await world.ok(`use ${NEW}`, { env: { ROC_INSTALL_DIR: world.base } })).stderr,
    /does not have: other\n/,
  );
}, { needs: ["linux"] });
