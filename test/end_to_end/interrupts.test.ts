/** SIGINT and SIGTERM end an edit with all files old or all files new, and rocup says which. */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { isDeepStrictEqual } from "node:util";
import { publishJudges } from "../support/judging.ts";
import { SEED, seeded } from "../support/random.ts";
import { packageRepository, snapshot } from "../support/repositories.ts";
import { MID, NEW, scenario, until, walk } from "../support/world.ts";

const STRACE = { needs: ["strace"] };
const ALL_OLD = /interrupted by SIG\w+; no file was changed/;
const ALL_NEW = /interrupted by SIG\w+; the edit was already complete, and changed \d+ files/;

/** Writes apps that share one package, so that each of the commands below has to change all of them. */
async function project(world, apps = 3) {
  publishJudges(world, [MID, NEW]);
  const [json, csv] = ["json", "csv"].map((name) => packageRepository(world, `acme/${name}`));
  const [oldJson, newJson] = ["1.0.0", "1.1.0"].map((tag) => json.release(tag));
  const csvUrl = csv.release("1.0.0", { header: `package [] { json: "${newJson}" }` });
  world.write("lib/main.roc", `package [] { roc: "${MID}" }\n`);
  for (let index = 1; index <= apps; index++) {
    world.app({ json: oldJson, lib: "lib/main.roc", roc: MID }, `app${index}.roc`);
  }
  for (const line of ["sync", `install ${NEW}`, `fetch ${csvUrl}`]) await world.ok(line);
  return snapshot(world);
}

const COMMANDS = ["upgrade", "add acme/csv lib/main.roc", `pin ${NEW} --recursive`];

/**
 * Has strace send the signal to rocup during a system call on one path. `when` counts those calls. rocup flushes the
 * project's folder after each app that it writes, so by default the signal comes right after the first app.
 */
function signalAt(world, { file = ".", calls = "fsync", signal, when = 1 }) {
  const selected = ["-P", path.resolve(world.project, file), "-e", `trace=/^${calls}`];
  return {
    under: ["strace", "-f", "-o", "/dev/null", ...selected, "-e", `inject=/^${calls}:signal=${signal}:when=${when}`],
  };
}

function assertCancelled(world, { signal, stderr }, expected) {
  assert.deepEqual([signal, snapshot(world)], [expected.signal, expected.before], stderr);
  assert.match(stderr, ALL_OLD);
  assert.deepEqual(walk(world.inCache(".rocup/edits")), []);
}

scenario("a signal while the files are being written cancels the edit", async (world) => {
  const before = await project(world);
  const lines = [
    ...COMMANDS,
    "unpin --recursive",
    "remove --package json app2.roc",
    "pin --search",
  ];
  for (const [index, line] of lines.entries()) {
    const signal = index % 2 === 0 ? "SIGINT" : "SIGTERM";
    assertCancelled(world, await world.run(line, signalAt(world, { signal })), { signal, before });
  }
}, STRACE);

scenario("a signal while a trial's files are being restored ends the command", async (world) => {
  const before = await project(world);
  const bisect = ["bisect", "--good", MID, "--bad", NEW, "--", "sh", "-c", `roc version | grep -q ${MID}`];
  for (const [line, signal] of [["upgrade -- true", "SIGINT"], [bisect, "SIGTERM"]]) {
    assertCancelled(world, await world.run(line, signalAt(world, { signal, when: 4 })), { signal, before });
  }
}, STRACE);

scenario("a signal during a download says that no file was changed", async (world) => {
  const before = await project(world);
  await world.ok(`remove ${NEW}`);
  const earlier = world.server.intercept;
  world.server.intercept = (request, response) => request.url.startsWith("/signed") || earlier(request, response);
  world.server.take();
  const { child, done } = world.begin("upgrade");
  await until(() => world.server.take(/^\/signed/).length > 0);
  child.kill("SIGINT");
  assertCancelled(world, await done, { signal: "SIGINT", before });
});

scenario("a signal after the edit is complete keeps every new file, and says so", async (world) => {
  await project(world);
  // pin records the project for gc once it has committed the edit.
  const afterEdit = signalAt(world, { file: world.inCache(".rocup/notes"), calls: "mkdir", signal: "SIGTERM" });
  const { signal, stderr } = await world.run(`pin ${NEW} --recursive`, afterEdit);
  assert.deepEqual([signal, snapshot(world).filter(([, text]) => !text.includes(NEW))], ["SIGTERM", []]);
  assert.match(stderr, ALL_NEW);
}, STRACE);

scenario("a signal while new is writing its files lets it write them all", async (world) => {
  await project(world);
  const options = signalAt(world, { file: "../hello/main.roc", calls: "open", signal: "SIGINT" });
  const { signal, stderr } = await world.run("new ../hello", options);
  assert.deepEqual([signal, fs.readdirSync(`${world.base}/hello`).sort()], ["SIGINT", [".roc-version", "main.roc"]]);
  assert.match(stderr, ALL_NEW);
}, STRACE);

scenario("a signal waits until the files of a killed edit are all restored", async (world) => {
  const before = await project(world);
  await world.run("upgrade", signalAt(world, { signal: "SIGKILL", when: 3 }));
  assert.notDeepEqual(snapshot(world), before);
  const { signal, stderr } = await world.run("list", signalAt(world, { signal: "SIGINT" }));
  assert.deepEqual([signal, snapshot(world)], ["SIGINT", before]);
  assert.match(stderr, /restored \d files/);
}, STRACE);

scenario("an edit that runs under nohup is not ended by SIGHUP", async (world) => {
  await project(world);
  const { under } = signalAt(world, { signal: "SIGHUP" });
  await world.ok(`pin ${NEW} --recursive`, { under: [...under, "nohup"] });
  assert.deepEqual(snapshot(world).filter(([, text]) => !text.includes(NEW)), []);
}, { needs: ["strace", "nohup"] });

for (const line of COMMANDS) {
  scenario(`signals at random moments of ${line} leave no half-edited project`, async (world) => {
    const before = await project(world, 100);
    const reset = () => before.forEach(([name, text]) => world.write(name, text));
    const started = performance.now();
    assert.equal((await world.begin(line).done).status, 0);
    let duration = performance.now() - started;
    const after = snapshot(world);
    assert.ok(after.filter(([, text], index) => text !== before[index][1]).length >= 100);

    const random = seeded(SEED + COMMANDS.indexOf(line));
    const outcomes = { "not started": 0, "all old": 0, "all new": 0 };
    // Only a signal that arrives before rocup has ended counts.
    for (let left = Math.ceil(200 / COMMANDS.length); left > 0;) {
      reset();
      const sent = random(2) === 0 ? "SIGINT" : "SIGTERM";
      const { child, done } = world.begin(line);
      const timer = setTimeout(() => child.kill(sent), duration * random(1000) / 1000);
      const { signal, status, all } = await done;
      clearTimeout(timer);
      const isNew = isDeepStrictEqual(snapshot(world), after);
      if (!isNew) assert.deepEqual(snapshot(world), before, all);
      duration *= signal ? 1.02 : 0.9;
      if (!signal) {
        assert.deepEqual([status, isNew], [0, true], all);
        continue;
      }
      assert.equal(signal, sent);
      // A signal during start-up, or while the process is exiting, finds no handler that could print anything.
      const isSaid = isNew
        ? ALL_NEW.test(all) || /^(Upgraded|Added|Pinned) /m.test(all)
        : ALL_OLD.test(all) || all === "";
      assert.ok(isSaid, all);
      outcomes[isNew ? "all new" : all === "" ? "not started" : "all old"]++;
      left--;
    }
    fs.writeSync(2, `${line}: ${JSON.stringify(outcomes)}\n`);
    assert.ok(outcomes["all old"] > 0);
  }, { needs: ["long run"] });
}
