import assert from "node:assert/strict";
import { answerDownloads } from "../support/network.ts";
import { endToEnd, NEW, scenario } from "../support/world.ts";

scenario("--quiet prints nothing", async (world) => {
  world.publish();
  assert.equal((await world.ok("install nightly --quiet")).all, "");
});

endToEnd("pipes get no escape codes", async (world) => {
  world.publish();
  assert.doesNotMatch((await world.ok("install 0.1.0")).all, /[\x1b\r]/);
});

scenario("a closed stdout is no error", async (world) => {
  world.publish();
  await world.ok("install 0.1.0");
  const closed = world.begin("list");
  closed.child.stdout.destroy();
  const { status, stderr } = await closed.done;
  assert.deepEqual([status, stderr], [0, ""]);
});

scenario("a terminal gets a progress bar that goes away, and colour", async (world) => {
  const archive = world.server.release(NEW);
  const finish = Promise.withResolvers();
  answerDownloads(world, async (_, response) => {
    response.writeHead(200, { "content-length": archive.length });
    let sent = 0;
    const timer = setInterval(() => {
      if (sent === archive.length - 1) return;
      response.write(archive.subarray(sent, sent + 1));
      sent++;
    }, 30);
    world.defer(finish.resolve);
    await finish.promise;
    clearInterval(timer);
    response.end(archive.subarray(sent));
  });
  await world.ok("self install --no-modify-path");
  const terminal = await world.terminal(["sh"]);
  await terminal.type("rocup install nightly", "Enter");
  await terminal.saw(/db56022 +[█░]+ +\d+ B of \d+ B +\d+ B\/s +\d+(s|min) left/);
  finish.resolve();
  await terminal.saw(/following nightly/);
  assert.doesNotMatch(await terminal.look(), /░/);
  assert.match(await terminal.look("-e"), /\x1b\[32mInstalled/);
}, { needs: ["tmux"] });

scenario("NO_COLOR takes the colour from a terminal", async (world) => {
  world.publish();
  await world.ok("install nightly");
  await world.ok("self install --no-modify-path");
  const terminal = await world.terminal(["sh"]);
  await terminal.type("NO_COLOR=1 rocup list", "Enter");
  await terminal.saw(/db56022/);
  assert.doesNotMatch(await terminal.look("-e"), /\x1b/);
}, { needs: ["tmux"] });
