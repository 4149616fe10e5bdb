import assert from "node:assert/strict";
import { endToEnd, MID, NEW } from "../../support/world.ts";

async function pinnedInExamples(world) {
  world.publish();
  for (const line of [`install ${NEW} ${MID}`, "auto on"]) await world.ok(line);
  for (const name of ["x", "y"]) world.app({ roc: MID }, `examples/${name}.roc`);
  return async (...args) => (await world.exec([`${world.bin}/roc`, ...args])).all;
}

endToEnd("roc fmt FOLDER goes by the headers in it, whatever another command ran there", async (world) => {
  const roc = await pinnedInExamples(world);
  assert.equal(await roc("test", "examples"), `stand-in ${NEW}: [test] [examples]\n`);
  assert.equal(await roc("fmt", "examples"), `stand-in ${MID}: [fmt] [examples]\n`);
  assert.equal(await roc("test", "examples"), `stand-in ${NEW}: [test] [examples]\n`);
}, { needs: ["sh"] });

endToEnd("roc fmt warns of the pins that it may move", async (world) => {
  const roc = await pinnedInExamples(world);
  world.write(".roc-version", NEW);
  assert.match(await roc("fmt", "."), new RegExp(`stand-in ${NEW}[^]*formatting with ${NEW} may move 2 pins`));
  assert.doesNotMatch(await roc("fmt", "--check", "."), /warning/);
}, { needs: ["sh"] });
