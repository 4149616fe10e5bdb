import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { serveDist } from "../support/dist.ts";
import { NEW, ROOT } from "../support/world.ts";
import { onRunner, onRunnerInFullRun, START_ROCUP } from "./runner.ts";

const RELEASE = "/OWNER/rocup/releases/download/v7.0.0";

/** The action as the runner checks it out, but with a stand-in for its build, which leaves the file `built`. */
function checkOut(world, ref: string) {
  const folder = path.join(world.base, "action checkout");
  for (const name of ["action", "install.sh"]) {
    fs.cpSync(path.join(ROOT, name), path.join(folder, name), { recursive: true });
  }
  const write = (name, text) => world.write(path.join(folder, name), text, 0o755);
  write("package.json", JSON.stringify({ version: "7.0.0" }, null, 2));
  for (const name of ["package-lock.json", "src/main.ts", "scripts/build.ts", "node_modules/.bin/bun"]) write(name, "");
  write("program", `#!/bin/sh\n${START_ROCUP}\n`);
  write("node_modules/.bin/deno", "#!/bin/sh\nmkdir -p dist && cp program dist/rocup && touch built\n");
  world.publish();
  world.write(".roc-version", NEW);
  const options = {
    env: { GITHUB_ACTION_PATH: folder, ROCUP_DIST_URL: undefined },
    github: { server_url: world.server.url, action_repository: "OWNER/rocup", action_ref: ref },
  };
  function wasBuilt(): boolean {
    const built = fs.existsSync(path.join(folder, "built"));
    fs.rmSync(path.join(folder, "built"), { force: true });
    return built;
  }
  return { options, write, wasBuilt };
}

function publishRelease(world, options = {}) {
  serveDist(world, { script: START_ROCUP, ...options });
  for (const [name, bytes] of [...world.server.files]) world.server.files.set(name.replace(/^\/dist/, RELEASE), bytes);
}

onRunner("a version's tag downloads that version's release", async (runner, world) => {
  const { options, wasBuilt } = checkOut(world, "v7");
  publishRelease(world);
  await runner.ok(options);
  assert.ok(world.server.take().some((each) => each.startsWith(`${RELEASE}/rocup-`)));
  assert.equal(wasBuilt(), false);
});

onRunnerInFullRun(
  "a tag with no release yet is built, once, whatever the runner's .curlrc says",
  async (runner, world) => {
    const { options, wasBuilt } = checkOut(world, "v7.0.0");
    const curlrc = world.write(path.join(world.base, "curl/.curlrc"), "dump-header = -\nuser-agent = runner\n");
    options.env.CURL_HOME = path.dirname(curlrc);
    assert.equal(await (await runner.ok(options)).step("roc version"), NEW);
    assert.equal(wasBuilt(), true);
    assert.equal(world.server.requests[0].headers["user-agent"], "runner");
    world.server.take();
    await runner.ok(options);
    assert.deepEqual([wasBuilt(), world.server.take()], [false, []]);
  },
);

onRunnerInFullRun(
  "a branch is built whenever its source changes, and never taken for the release",
  async (runner, world) => {
    const { options, write, wasBuilt } = checkOut(world, "main");
    publishRelease(world);
    for (const source of ["// one", "// two"]) {
      write("src/main.ts", source);
      await runner.ok(options);
      assert.equal(wasBuilt(), true);
    }
    assert.deepEqual(world.server.take(/rocup/), []);
  },
);

onRunner("a release that misses its checksum fails the job", async (runner, world) => {
  const { options, wasBuilt } = checkOut(world, "v7.0.0");
  publishRelease(world, { sum: "0".repeat(64) });
  const { failed, commands } = await runner.job(options);
  assert.match(commands[0], /^::error::the checksum of rocup-.* does not match/);
  assert.equal(commands[1], "::error::cannot install rocup%0Ahint: see the messages above");
  assert.deepEqual([failed, wasBuilt(), runner.saved.size], [true, false, 0]);
});

onRunnerInFullRun(
  "a TMPDIR that would stop rocup is set aside for the action, with a warning",
  async (runner, world) => {
    const { options } = checkOut(world, "v7");
    publishRelease(world, { script: `[ -z "\${TMPDIR+set}" ] || exit 1; ${START_ROCUP}` });
    const job = await runner.ok({ ...options, env: { ...options.env, TMPDIR: "tmp" } });
    assert.match(job.log, /::warning.*TMPDIR is 'tmp'/);
    assert.equal(await job.step("roc version"), NEW);
  },
);
