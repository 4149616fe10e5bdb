import assert from "node:assert/strict";
import { MID, NEW, scenario } from "../../support/world.ts";

scenario("the values of --replace-dep do not choose the compiler, wherever it stands", async (world) => {
  world.publish();
  world.app({ roc: NEW }, "app.roc");
  world.app({ roc: MID }, "fork/main.roc");
  for (const line of ["sync", "auto on"]) await world.ok(line);
  const replace = "--replace-dep old/main.roc fork/main.roc";
  for (
    const line of [
      `check ${replace} app.roc`,
      `${replace} check app.roc`,
      `${replace} ${replace} app.roc`,
      `deps ${replace} app.roc`,
    ]
  ) {
    const words = line.split(" ");
    const launch = () => world.exec([`${world.bin}/roc`, ...words]);
    // The second launch is answered by the script itself, and a launch of the fork leaves an answer to be mistaken.
    await world.exec([`${world.bin}/roc`, "check", "fork/main.roc"]);
    for (const { stdout } of [await world.ok(["run", ...words]), await launch(), await launch()]) {
      assert.ok(stdout.includes(NEW), line);
    }
  }
});
