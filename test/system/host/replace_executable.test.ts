import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { replaceExecutable } from "../../../src/system/host/files/replace_executable.ts";
import { windows } from "../../support/windows_host.ts";
import { scenario, walk } from "../../support/world.ts";

scenario("Windows: a running executable is moved aside, and comes back if its successor fails", (world) => {
  const context = windows(world);
  const file = world.write("bin/rocup.exe", "old");
  assert.throws(() => replaceExecutable(context, file, () => {}), { code: "ENOENT" });
  assert.equal(world.read(file), "old");
  replaceExecutable(context, file, (temporary) => fs.writeFileSync(temporary, "new"));
  assert.deepEqual([world.read(file), walk(path.dirname(file))], ["new", ["rocup.exe"]]);
});
