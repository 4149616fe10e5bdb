/** Installing and uninstalling meet files that are the user's, at names that rocup uses too. */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { scenario } from "../../support/world.ts";

scenario("a profile that is a link to nowhere stays one, and the line to add is given", async (world) => {
  const [profile, target] = [".profile", "unmounted/profile"].map((name) => path.join(world.home, name));
  fs.symlinkSync(target, profile);
  const { stderr } = await world.ok("self install", { env: { PATH: "/usr/bin:/bin", SHELL: "/bin/sh" } });
  assert.match(stderr, /\.profile: it is a link that leads nowhere\nhint: add this line/);
  assert.equal(fs.readlinkSync(profile), target);
});

scenario("uninstall leaves a script of the user's that is named rocup", async (world) => {
  const script = "#!/bin/sh\necho mine\n";
  const file = world.write(path.join(world.bin, "rocup"), script, 0o755);
  await world.ok("self uninstall --yes");
  assert.equal(world.read(file), script);
});
