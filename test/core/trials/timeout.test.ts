/** Nothing that a trial's command started outlives a timeout or a signal. */
import assert from "node:assert/strict";
import fs from "node:fs";
import { MID, NEW, OLD, scenario, until } from "../../support/world.ts";

/** With the newest compiler it starts a child, an orphan, one in a new session, one with no variables, and a deaf one. */
const HANGS = `roc version | grep -q ${NEW} || exit 0
hang='echo $$ >>../pids; exec sleep 600'
(sh -c "$hang" &)
setsid sh -c "$hang" &
env -i /bin/sh -c "$hang" &
sh -c "trap '' TERM INT HUP; $hang" &
sh -c "$hang"
exit 1`;

const pids = (world) => fs.existsSync(`${world.base}/pids`) ? world.read("../pids").trim().split("\n") : [];

function start(world) {
  world.publish();
  world.app({ roc: MID });
  world.write("test.sh", HANGS);
  world.defer(() => pids(world).length > 0 && world.exec(["sh", "-c", `kill -9 ${pids(world).join(" ")}`]));
}

async function assertAllEnd(world) {
  assert.ok(pids(world).length >= 5);
  const states = async () => (await world.exec(["ps", "-o", "state=", "-p", pids(world).join()])).stdout;
  await until(async () => /^[Z\s]*$/.test(await states()));
}

const NEEDS = { needs: ["setsid", "ps"] };

scenario("with --timeout a hang holds the upgrade back", async (world) => {
  start(world);
  const { stdout } = await world.ok("upgrade --timeout 2s -- sh test.sh");
  assert.match(stdout, new RegExp(`Held back roc ${NEW}: the command did not finish within 2 seconds`));
  await assertAllEnd(world);
}, NEEDS);

scenario("for bisect a hang is bad", async (world) => {
  start(world);
  assert.equal((await world.json(`bisect --good ${OLD} --bad ${NEW} --timeout 2s -- sh test.sh`)).firstBad, NEW);
  await assertAllEnd(world);
}, NEEDS);

for (const signal of ["SIGTERM", "SIGINT"]) {
  scenario(`${signal} ends all that the command started`, async (world) => {
    start(world);
    const { child, done } = world.begin("upgrade -- sh test.sh");
    await until(() => pids(world).length === 5);
    child.kill(signal);
    assert.equal((await done).signal, signal);
    await assertAllEnd(world);
  }, NEEDS);
}

scenario("a timeout must be a span above zero, and have something to limit", async (world) => {
  for (const span of ["0s", "5", "soon"]) {
    await world.fails(`upgrade --timeout ${span} -- true`, /not valid/, { status: 2 });
  }
  await world.fails("upgrade --timeout 5s", /none was asked for/, { status: 2 });
});
