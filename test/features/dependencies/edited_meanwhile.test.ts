import assert from "node:assert/strict";
import { packageRepository, snapshot } from "../../support/repositories.ts";
import { scenario } from "../../support/world.ts";

scenario("an address that the user edits during the download stops the upgrade of every file", async (world) => {
  world.publish();
  const { release } = packageRepository(world, "acme/json");
  const [old, next, chosen] = ["1.0.0", "1.1.0", "2.0.0"].map((tag) => release(tag));
  for (const name of ["a.roc", "b.roc"]) world.app({ json: old }, name);

  let saved;
  const answer = world.server.intercept;
  world.server.intercept = (request, response) => {
    if (!saved && request.url === new URL(next).pathname) {
      world.app({ json: chosen }, "b.roc");
      saved = snapshot(world);
    }
    return answer(request, response);
  };
  await world.fails("upgrade json", /b\.roc was changed meanwhile[^]*nothing was upgraded/);
  assert.deepEqual(snapshot(world), saved);
});
