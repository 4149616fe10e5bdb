import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import * as rocup from "../../../src/mod.ts";
import { bundle, members } from "../../support/archives.ts";
import { windows } from "../../support/windows_host.ts";
import { scenario, walk } from "../../support/world.ts";

scenario("Windows: a package with a name that is not valid there is refused", async (world) => {
  const context = windows(world);
  const invalid = world.server.serve(bundle(members({ "main.roc": "", "what?.roc": "" })));
  const { failures } = await rocup.fetchPackages(context, [invalid.url]);
  assert.match(failures[0].message, /not a valid name on Windows/);
});

scenario("Windows: today's compiler gets its packages in LOCALAPPDATA, and gc finds them there", async (world) => {
  const context = windows(world);
  const { url, hash } = world.server.package("Json");
  await rocup.fetchPackages(context, [url]);
  const view = path.join(world.home, "AppData/Local/roc/packages", hash);
  assert.deepEqual(walk(view), ["lib/Json.roc", "main.roc"]);
  assert.equal((await rocup.collectGarbage(context, { maxDownloadAge: 0 })).removed.length, 1);
  assert.ok(!fs.existsSync(view));
});
