import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { Language, Parser } from "web-tree-sitter";
import { COMPLETION_SCRIPTS } from "../src/cli/completion_scripts.ts";
import { serveDist } from "./support/dist.ts";
import { TARGET } from "./support/server.ts";
import { DENO, findTool, NEW, ROOT, scenario, walk } from "./support/world.ts";

const SCRIPT = fs.readFileSync(path.join(ROOT, "install.sh"));
const NEW_SHELL = { PATH: "/usr/bin:/bin" };
/** These build or install the whole project, which is the same work on either runtime, so only Bun's run does it. */
const ONCE = "executable";

const pipeInstaller = (world, env, args = ["--roc", "none"], under = []) =>
  world.exec([...under, findTool("sh"), "-s", "--", ...args], { stdin: SCRIPT, env });

/** A PATH with only these programs; a string stands for a script that takes the program's place. */
function pathWith(world, programs: Record<string, string | true>): string {
  const folder = fs.mkdtempSync(path.join(world.base, "tools-"));
  const always = Object.fromEntries(
    "uname mktemp chmod rm tr sed tar gzip grep dirname".split(" ").map((name) => [name, true]),
  );
  for (const [name, script] of Object.entries({ ...always, ...programs })) {
    if (script === true) fs.symlinkSync(findTool(name), path.join(folder, name));
    else world.write(path.join(folder, name), `#!/bin/sh\n${script}\n`, 0o755);
  }
  return folder;
}

const REPORTING = { script: '[ "$1" = --version ] && echo "rocup 1.0.0" || echo "called: $*"' };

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
}, { needs: [ONCE, "curl", "dash", "busybox", "zsh", "fish"] });

scenario("install.sh hands over its options, and installs nothing that fails its checksum", async (world) => {
  const env = serveDist(world, REPORTING);
  const { stdout } = await pipeInstaller(world, env, ["--no-modify-path", "--roc=nightly"]);
  assert.equal(stdout, "called: self install --no-modify-path\ncalled: install --use -- nightly\n");

  assert.equal((await pipeInstaller(world, env, [])).stdout, "called: self install\ncalled: install -- stable\n");

  const tampered = await pipeInstaller(world, serveDist(world, { ...REPORTING, sum: "1".repeat(64) }));
  assert.deepEqual([tampered.status, tampered.stdout], [1, ""]);
  assert.match(tampered.stderr, /does not match\n {2}expected {2}1{64}\n {2}received {2}[0-9a-f]{64}/);
  assert.equal((await pipeInstaller(world, env, ["--bogus"])).status, 2);
  assert.match((await pipeInstaller(world, {})).stderr, /does not know where releases are/);
}, { needs: ["curl"] });

scenario("install.sh cut short does nothing", async (world) => {
  const env = serveDist(world, REPORTING);
  const lengths = [...SCRIPT.keys()].filter((length) => length % 97 === 0 || length > SCRIPT.length - 30).slice(0, -1);
  const file = world.write("install", SCRIPT);
  const { stdout } = await world.exec(["sh", "-c", `for n in ${lengths.join(" ")}; do head -c $n ${file} | sh; done`], {
    env,
  });
  assert.deepEqual([stdout, world.server.take()], ["", []]);
});

scenario("install.sh copes with other tools and machines, or names the cause", async (world) => {
  const run = async (programs, dist = {}) =>
    (await pipeInstaller(world, { ...serveDist(world, { ...REPORTING, ...dist }), PATH: pathWith(world, programs) }))
      .all;
  const usual = { curl: true, sha256sum: true };
  const uname = (system, machine) => `[ "$1" = -s ] && echo ${system} || echo ${machine}`;

  assert.match(await run({ wget: true, shasum: true }), /called: self install/);
  assert.match(await run({ curl: true, openssl: true }), /called: self install/);
  assert.match(await run({ curl: true }), /error: cannot verify the download[^]*again\n$/);
  assert.match(await run({ sha256sum: true }), /neither curl nor wget/);
  assert.match(await run({ ...usual, uname: uname("FreeBSD", "riscv64") }), /no build for FreeBSD on riscv64/);
  const rosetta = { ...usual, uname: uname("Darwin", "x86_64"), sysctl: "echo 1" };
  assert.match(await run(rosetta, { target: "macos_apple_silicon" }), /called: self install/);
  assert.match(await run({ ...usual, ldd: "echo musl libc >&2" }, { script: "exit 127" }), /this system has musl/);
}, { needs: ["curl", "wget", "shasum", "sha256sum", "openssl"] });

scenario("install.sh copes with a temp folder that is mounted noexec", async (world) => {
  const under = ["unshare", "-rm", "sh", "-c", 'mount -t tmpfs -o noexec none "$TMPDIR" && exec "$@"', "sh"];
  const { all } = await pipeInstaller(
    world,
    { ...serveDist(world, REPORTING), TMPDIR: world.project },
    undefined,
    under,
  );
  assert.match(all, /called: self install/);
  assert.deepEqual(fs.readdirSync(world.home), []);
}, { needs: ["curl", "mounts"] });

scenario("install.sh is clean under shellcheck", async (world) => {
  const { status, all } = await world.exec([findTool("shellcheck"), "--shell=sh", path.join(ROOT, "install.sh")]);
  assert.equal(status, 0, all);
}, { needs: ["shellcheck"] });

test("install.ps1 and the PowerShell completions parse, and the installer never exits", async () => {
  await Parser.init();
  const grammar = fs.readFileSync(path.join(ROOT, "node_modules/tree-sitter-powershell/tree-sitter-powershell.wasm"));
  const parser = new Parser().setLanguage(await Language.load(grammar));
  const installer = fs.readFileSync(path.join(ROOT, "install.ps1"), "utf8");
  for (const script of [installer, `${COMPLETION_SCRIPTS.powershell}\n`]) {
    const { rootNode } = parser.parse(script);
    assert.equal(rootNode.hasError, false, rootNode.descendantsOfType("ERROR").map((node) => node.text).join("\n"));
  }
  assert.ok(parser.parse(installer.slice(0, -10)).rootNode.hasError);
  assert.doesNotMatch(installer.replace(/#.*/g, ""), /\bexit\b/);
  // Windows PowerShell reads a file with no byte-order mark in the system's code page.
  assert.match(installer, /^[\n -~]*$/);
});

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
  assert.match(stderr, /so Bun builds it instead[^]*rocup is installed, but Roc is not\nhint: .*rocup install nightly/);
  const later = await world.exec(["bash", "-lc", "rocup --quiet install nightly && roc version"], { env: NEW_SHELL });
  assert.equal(later.all, `Roc compiler version ${NEW}\n`);
}, { needs: [ONCE] });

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
}, { needs: [ONCE] });
