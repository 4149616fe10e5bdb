import assert from "node:assert/strict";
import { dayOf, NIGHTLY_TAGS, TARGET } from "../../support/server.ts";
import { scenario } from "../../support/world.ts";

/** Fails from this day on, and skips the tags that match. */
function regression(world, firstBadDay: string, skip = /^$/): string[] {
  const tags = (keep) => NIGHTLY_TAGS.filter(keep).join("\n");
  world.write("good.txt", tags((tag) => dayOf(tag) < firstBadDay));
  world.write("skip.txt", tags((tag) => skip.test(tag)) || "none");
  return ["--", "sh", "-c", "roc version | grep -qFf skip.txt && exit 125; roc version | grep -Ff good.txt"];
}

scenario("bisect finds a planted regression among 290 nightlies with at most 11 downloads", async (world) => {
  for (const tag of [...NIGHTLY_TAGS, "0.1.0"]) world.server.release(tag, { targets: [TARGET] });
  await world.ok("install 0.1.0");
  world.app({ roc: "0.1.0" });
  world.server.take();
  const oldest = NIGHTLY_TAGS.map(dayOf).sort()[0];
  const { stdout, stderr } = await world.ok([
    "bisect",
    "--good",
    oldest,
    "--bad",
    "nightly",
    ...regression(world, "2026-08-12"),
  ]);
  assert.equal(
    stdout,
    "last good  nightly-2026-08-11-56acb9b\nfirst bad  nightly-2026-08-12-606470f\n" +
      "changes    https://github.com/roc-lang/roc/compare/56acb9b...606470f\n",
  );
  assert.match(world.read("main.roc"), /roc: "0\.1\.0"/);
  assert.match(stderr, /nightlies left, about 8 steps/);
  assert.ok(world.server.take(/^\/signed/).length <= 11);
  assert.equal(await world.rocVersion(), "0.1.0");
});

function publishWeek(world) {
  for (const tag of NIGHTLY_TAGS.filter((tag) => dayOf(tag) >= "2026-08-15")) world.server.release(tag);
}

const ends = ["bisect", "--good", "2026-08-15", "--bad", "db56022"];

scenario("bisect checks both ends first", async (world) => {
  publishWeek(world);
  await world.fails([...ends, "--", "false"], /fails with nightly-2026-08-15\S+ which was given as --good/);
  await world.fails([...ends, "--", "true"], /succeeds with nightly-2026-08-22\S+ which was given as --bad/);
});

scenario("bisect names a command that cannot be started", async (world) => {
  publishWeek(world);
  await world.fails([...ends, "--", "no-such-program"], /`no-such-program` was not found on PATH/);
});

scenario("bisect needs two nightlies, the good one first", async (world) => {
  publishWeek(world);
  await world.fails("bisect --good db56022 --bad 2026-08-15 -- true", /must be an older commit/);
  await world.fails("bisect --good 0.1.0 --bad nightly -- true", /0\.1\.0 is not a nightly/);
  await world.fails("bisect -- true", /--good and --bad/, { status: 2 });
});

scenario("an interrupted bisect gives no verdict", async (world) => {
  publishWeek(world);
  // A command that turns the signal into an ordinary failure must not be taken for a bad nightly.
  const stubborn =
    'trap "exit 2" TERM; roc version | grep -q 08-15 && exit; echo waiting; while :; do sleep 0.05; done';
  const running = world.begin([...ends, "--", "sh", "-c", stubborn]);
  await running.saw(/waiting/);
  process.kill(running.child.pid, "SIGTERM");
  assert.match((await running.done).stderr, /waiting\n(Terminated.*\n)?error: cannot bisect: interrupted by SIGTERM/);
});

scenario("bisect reports what it had to skip, and makes no compiler active", async (world) => {
  publishWeek(world);
  const found = await world.json([...ends, ...regression(world, "2026-08-19", /08-19/)]);
  assert.deepEqual([found.lastGood, ...found.skipped, found.firstBad].map(dayOf), [
    "2026-08-18",
    "2026-08-19",
    "2026-08-20",
  ]);
  assert.ok((await world.json("list")).every(({ active }) => !active));
});
