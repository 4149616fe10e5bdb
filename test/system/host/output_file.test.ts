import assert from "node:assert/strict";
import fs from "node:fs";
import { openOutputFile } from "../../../src/system/host/windows/output_file.ts";
import { scenario, until, walk } from "../../support/world.ts";

scenario("an output file is passed on in order, emptied when it is large, and deleted at the end", async (world) => {
  const chunks = [];
  const { descriptor, close } = openOutputFile(world.project, (chunk) => chunks.push(Buffer.from(chunk)));
  const noise = "x".repeat(9_000_000);
  fs.writeSync(descriptor, `first ${noise}`);
  await until(() => fs.fstatSync(descriptor).size === 0);
  fs.writeSync(descriptor, " last");
  close();
  assert.ok(Buffer.concat(chunks).toString() === `first ${noise} last`);
  assert.deepEqual(walk(world.project), []);
});
