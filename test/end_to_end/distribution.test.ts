/** The ways in which rocup reaches a machine. Each builds or packs the whole project. */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { DENO } from "../../scripts/tools.ts";
import { TARGET } from "../support/server.ts";
import { NEW, ROOT, scenario, walk } from "../support/world.ts";

const PACKAGING = "deno task test packaging";
const NEW_SHELL = { PATH: "/usr/bin:/bin" };

scenario("curl | sh installs a built release under dash, bash and busybox, and new shells find roc", async (world) => {
  world.publish();
  const out = path.join(world.base, "release");
  const url = `${world.server.url}/dist`;
  const built = await world.exec([
    DENO,
    "run",
    "-A",
    "scripts/release.ts",
    "--url",
    url,
    "--runtime",
    "bun",
    "--out",
    out,
  ], { cwd: ROOT });
  assert.equal(built.status, 0, built.all);
  assert.deepEqual(walk(out), ["SHA256SUMS", "install.ps1", "install.sh", `rocup-${TARGET}.tar.gz`]);
  assert.equal((await world.exec(["sha256sum", "-c", "SHA256SUMS"], { cwd: out })).status, 0);
  for (const name of walk(out)) world.server.files.set(`/dist/${name}`, fs.readFileSync(path.join(out, name)));

  for (const [shell, later] of [["dash", "bash -ic"], ["bash", "zsh -c"], ["busybox sh", "fish -c"]]) {
    const env = { ...NEW_SHELL, HOME: fs.mkdtempSync(path.join(world.base, "home-")) };
    const installed = await world.exec(["sh", "-c", `curl -fsSL ${url}/install.sh | ${shell}`], { env });
    assert.equal(installed.status, 0, installed.all);
    const { stdout } = await world.exec([
      ...later.split(" "),
      `roc version && rocup ${shell === "dash" ? "self update" : "--version"}`,
    ], { env });
    const ending = shell === "dash" ? " is up to date" : "";
    assert.match(stdout, new RegExp(`^Roc compiler version 0\\.1\\.0\\nrocup \\S+${ending}\\n$`), shell);
  }
}, { needs: ["curl", "dash", "busybox", "zsh", "fish", PACKAGING], once: true });

/** A copy of the checkout that shares its node_modules. */
function copyCheckout(world): string {
  const copy = path.join(world.base, "checkout");
  for (const name of ["src", "scripts", "install.sh", "deno.json", "package.json"]) {
    fs.cpSync(path.join(ROOT, name), path.join(copy, name), { recursive: true });
  }
  fs.symlinkSync(path.join(ROOT, "node_modules"), path.join(copy, "node_modules"));
  return copy;
}

const withNode = () =>
  `${path.dirname(process.env.PATH.split(":").map((each) => `${each}/node`).find(fs.existsSync))}:/usr/bin:/bin`;

scenario("install.sh in a checkout builds rocup, and with no network says what to run later", async (world) => {
  world.publish();
  const checkout = copyCheckout(world);
  // Through this proxy deno compile cannot get denort, wherever the test runs.
  const nowhere = `http://127.0.0.1:${await world.freePort()}`;
  const env = {
    PATH: withNode(),
    HTTPS_PROXY: nowhere,
    DENO_DIR: path.join(world.base, "deno"),
    ROCUP_GITHUB_API: nowhere,
  };
  const { status, stderr } = await world.exec([path.join(checkout, "install.sh"), "--roc", "nightly"], { env });
  assert.equal(status, 1);
  assert.match(stderr, /cannot download denort, so Bun builds it instead\n {2}error sending request/);
  assert.match(stderr, /rocup is installed, but Roc is not\nhint: .*rocup install nightly/);
  const later = await world.exec(["bash", "-lc", "rocup --quiet install nightly && roc version"], { env: NEW_SHELL });
  assert.equal(later.all, `Roc compiler version ${NEW}\n`);
}, { needs: [PACKAGING], once: true });

async function doMainJob(world, rocup: string[], env) {
  world.publish();
  world.write("bunfig.toml", 'preload = ["./missing.js"]');
  world.write("deno.json", "{ not json");
  world.app({ json: world.server.package("Json").url });
  for (const line of ["install nightly", "fetch", "auto on"]) await world.ok(line, { rocup, env });
  assert.equal(await world.rocVersion(), NEW);
  assert.equal(
    (await world.run(["run", "--", "", "--version"], { rocup, env })).all,
    `stand-in ${NEW}: [--] [] [--version]\n`,
  );
  assert.equal((await world.run(["run", "sh", "kill -TERM $$"], { rocup, env })).signal, "SIGTERM");
  await world.fails("self update", /package manager/, { rocup, env });
}

scenario("npm's tarball runs the main job from outside the checkout", async (world) => {
  const env = { PATH: withNode() };
  const packed = await world.exec(["npm", "pack", "--offline", "--silent", "--pack-destination", world.base], {
    cwd: ROOT,
    env,
  });
  // Laid out as `npm install -g` does, but with the dependencies at hand, so that no registry is asked.
  const modules = path.join(world.base, "lib/node_modules");
  fs.mkdirSync(modules, { recursive: true });
  await world.exec(["tar", "-xzf", path.join(world.base, packed.stdout.trim()), "-C", modules]);
  for (const name of Object.keys(JSON.parse(world.read(path.join(ROOT, "package.json"))).dependencies)) {
    fs.symlinkSync(path.join(ROOT, "node_modules", name), path.join(modules, name));
  }
  await doMainJob(world, [path.join(modules, "package/scripts/npm_bin.js")], env);
}, { needs: [PACKAGING], once: true });
