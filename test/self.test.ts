import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { bundle, members } from "./support/archives.ts";
import { artifactFolder } from "./support/caches.ts";
import { serveDist } from "./support/dist.ts";
import { findTool, NEW, ROCUP, scenario, walk } from "./support/world.ts";

const NEW_SHELL = { PATH: "/usr/bin:/bin" };
const snapshot = (folder) => walk(folder).map((file) => [file, fs.readFileSync(path.join(folder, file), "latin1")]);

for (const [shell, flags] of [["dash", "-lc"], ["bash", "-lc"], ["bash", "-ic"], ["zsh", "-c"], ["fish", "-c"]]) {
  scenario(`a new ${shell} ${flags} finds roc, in a home with spaces, quotes, $ and ü`, async (world) => {
    const HOME = path.join(world.base, `jürgen's "$HOME" \\ [*] \`id\``);
    fs.mkdirSync(HOME);
    world.publish();
    const env = { ...NEW_SHELL, HOME, LANG: "C.UTF-8", SHELL: findTool(shell) };
    for (const line of ["self install", "install nightly", "auto on"]) await world.ok(line, { env });
    const { stdout, all } = await world.exec([findTool(shell), flags, "roc version && rocup cache dir"], { env });
    assert.equal(stdout, `Roc compiler version ${NEW}\n${HOME}/.cache/roc\n`, all);
  }, { needs: [shell] });
}

scenario("a new zsh finds rocup in a bin folder of the user's choice, when .zshenv sets ZDOTDIR", async (world) => {
  const [ZDOTDIR, ROCUP_BIN_DIR] = [path.join(world.home, "zsh"), path.join(world.base, "tools")];
  world.write(path.join(world.home, ".zshenv"), `export ZDOTDIR=${ZDOTDIR}\n`);
  await world.ok("self install", { env: { ZDOTDIR, ROCUP_BIN_DIR } });
  const { all } = await world.exec([findTool("zsh"), "-c", "rocup --quiet auto on"], { env: NEW_SHELL });
  assert.deepEqual([all, walk(ROCUP_BIN_DIR)], ["", ["roc", "rocup"]]);
}, { needs: ["zsh"] });

scenario("installing twice and uninstalling leaves the profiles as they were", async (world) => {
  const inHome = (name) => path.join(world.home, name);
  world.write(inHome(".profile"), Buffer.from("# caf\xe9, with no last newline", "latin1"));
  fs.symlinkSync(world.write(inHome("dotfiles/bashrc"), "alias l=ls\r\n", 0o600), inHome(".bashrc"));
  world.write(inHome(".bash_profile"), "# locked\n", 0o444);
  const before = snapshot(world.home);
  const env = { ...NEW_SHELL, SHELL: "/usr/bin/fish" };

  assert.match(
    (await world.ok("self install", { env })).stderr,
    /cannot change .*\.bash_profile: it is read-only\nhint: add this line/,
  );
  const once = snapshot(world.home).filter(([file]) => !file.startsWith(".local"));
  await world.ok("self install", { env });
  assert.deepEqual(snapshot(world.home).filter(([file]) => !file.startsWith(".local")), once);
  for (const name of [".profile", "dotfiles/bashrc", ".config/fish/conf.d/rocup.fish"]) {
    assert.equal(world.read(inHome(name)).match(/# added by rocup/g).length, 1, name);
  }

  await world.fails("self uninstall", /--yes/, { env, status: 2 });
  await world.ok("self uninstall --yes", { env, rocup: [path.join(world.bin, "rocup")] });
  assert.deepEqual(snapshot(world.home), before);
  assert.ok(fs.lstatSync(inHome(".bashrc")).isSymbolicLink());
  assert.equal(fs.statSync(inHome(".bashrc")).mode & 0o777, 0o600);
});

scenario(
  "--no-modify-path leaves profiles alone, nothing is open to others, and another's rocup is not replaced",
  async (world) => {
    world.publish();
    const under = ["sh", "-c", 'umask 022 && exec "$@"', "sh"];
    for (const line of ["self install --no-modify-path", "install nightly", "auto on", "config set offline no"]) {
      await world.ok(line, { under });
    }
    assert.deepEqual(fs.readdirSync(world.home).sort(), [".cache", ".config", ".local"]);
    assert.deepEqual(walk(world.home).filter((file) => fs.statSync(path.join(world.home, file)).mode & 0o022), []);

    const theirs = '#!/bin/sh\necho "rocup 0.1.0"\n';
    world.write(path.join(world.bin, "rocup"), theirs, 0o755);
    await world.fails("self install", /rocup did not put it there/);
    fs.appendFileSync(world.settings, "# mine\n");
    await world.ok("self uninstall --yes");
    assert.match(world.read(world.settings), /# mine/);
    assert.deepEqual(snapshot(world.bin), [["rocup", theirs]]);
  },
);

scenario("uninstall removes rocup's compilers and records, and leaves what roc uses", async (world) => {
  world.publish();
  const json = world.server.package("Json");
  const pathless = bundle(members({ "main.roc": "package [] {}" }), "tar");
  world.write(`mirror/example.com/${pathless.name}`, pathless.bytes);
  world.app({ json: json.url });
  for (
    const line of [
      "self install",
      "install nightly 0.1.0",
      "fetch",
      "cache build put main.roc main.roc",
      "config set offline no",
    ]
  ) {
    await world.ok(line);
  }
  await world.ok(`fetch https://example.com/${pathless.name}`, { env: { ROCUP_MIRROR: "mirror" } });
  artifactFolder(world, NEW);
  world.write(world.inCache("compiler/notes.txt"), "mine");

  assert.match((await world.ok("self uninstall --yes")).stdout, /Removed rocup and 2 compilers/);
  const left = [
    "compiler/notes.txt",
    `${NEW}/mod/ab/cdef`,
    `${NEW}/test/result`,
    `packages/${json.hash}/lib/Json.roc`,
    `packages/${json.hash}/main.roc`,
    `packages/example.com/${pathless.hash}/main.roc`,
  ];
  assert.deepEqual(walk(world.home), left.map((file) => `.cache/roc/${file}`).sort());
});

scenario("self update replaces rocup only with a newer one that is verified and runs", async (world) => {
  await world.ok("self install --no-modify-path");
  const rocup = [path.join(world.bin, "rocup")];
  const version = async () => (await world.ok("--version", { rocup })).stdout;
  const before = await version();

  await world.fails("self update", /knows of no releases[^]*ROCUP_DIST_URL/, { rocup });
  await world.fails("self update", /checksum does not match/, {
    rocup,
    env: serveDist(world, { sum: "1".repeat(64) }),
  });
  await world.fails("self update", /does not run on this machine/, {
    rocup,
    env: serveDist(world, { script: "exit 1" }),
  });
  await world.fails("self update", /lists no rocup for/, { rocup, env: serveDist(world, { target: "amiga" }) });
  assert.match(
    (await world.ok("self update", { rocup, env: serveDist(world, { version: "0.0.1" }) })).stdout,
    /up to date/,
  );
  assert.equal(await version(), before);

  await world.ok("self update", { rocup, env: serveDist(world) });
  assert.equal(await version(), "rocup 99.0.0\n");
  assert.deepEqual([...walk(world.bin), ...world.contents()], ["rocup"]);
});

scenario("self update leaves a package manager's rocup to it", async (world) => {
  const managed = path.join(world.base, "Cellar/rocup");
  fs.mkdirSync(path.dirname(managed));
  fs.copyFileSync(ROCUP[0], managed);
  await world.fails("self update", /belongs to a package manager/, { rocup: [managed], env: serveDist(world) });
}, { needs: ["executable"] });

scenario("doctor passes a sound set-up, and gives the mend for each fault", async (world) => {
  world.publish();
  await world.ok("install nightly");
  assert.deepEqual((await world.json("doctor")).filter(({ check, ok }) => !ok && check !== "cache"), []);

  async function faults(env = {}) {
    const { status, stdout } = await world.run("doctor --json", { env });
    const found = JSON.parse(stdout).filter(({ ok }) => !ok);
    assert.equal(status, 1);
    for (const { hints } of found) assert.ok(hints.length > 0);
    return found.map(({ check, message }) => `${check}: ${message}`).join("\n");
  }
  assert.match(await faults(NEW_SHELL), /^path: .* is not on PATH$/);
  world.write("shadow/roc", "#!/bin/sh\n", 0o755);
  assert.match(await faults({ PATH: `${world.project}/shadow:${world.env.PATH}` }), /^path: .*shadow\/roc shadows/);
  assert.match(await faults({ ROCUP_GITHUB_API: `${world.server.url}/wrong` }), /^network: .*does not list/);
  for (const line of ["self install --no-modify-path", "auto on"]) await world.ok(line);
  fs.rmSync(path.join(world.bin, "rocup"));
  assert.match(await faults(), /^links: .*rocup, which is gone/);
  fs.rmSync(path.join(world.bin, "roc"));
  fs.rmSync(path.join(path.dirname(fs.realpathSync(world.inCache("compiler/roc"))), "lib"), { recursive: true });
  fs.writeFileSync(world.inCache(".rocup/tracker.db"), "garbage".repeat(100));
  world.write(world.settings, "colour = 1");
  world.server.stop();
  const all = await faults({ SSL_CERT_FILE: "absent.pem" });
  assert.match(
    all,
    /^links: .*missing\ncompiler: .*does not run.*\ndatabase: .*\nsettings: .*:1.*\nproxy: SSL_CERT_FILE.*\nnetwork: .*refused$/,
  );
});

const COMPLETING_SHELLS = {
  bash: [["--norc"], 'eval "$(rocup completions bash)"'],
  zsh: [["-f"], 'eval "$(rocup completions zsh)"'],
  fish: [["--no-config", "-C", "set -g fish_autosuggestion_enabled 0"], "rocup completions fish | source"],
};
for (const [shell, [flags, setUp]] of Object.entries(COMPLETING_SHELLS)) {
  scenario(`tab completion works in ${shell}, in a real terminal`, async (world) => {
    world.publish();
    world.write("unique-name.roc", "");
    for (const line of ["self install --no-modify-path", "install nightly"]) await world.ok(line);
    const terminal = await world.terminal([findTool(shell), ...flags]);
    await terminal.type(`${setUp}; printf 'rea%s\\n' dy`, "Enter");
    await terminal.saw(/ready/);
    const completions = {
      "cache ver": "cache verify",
      "use db": "use db56022",
      "cache gc --dr": "gc --dry-run",
      "tree uni": "tree unique-name.roc",
    };
    for (const [typed, completed] of Object.entries(completions)) {
      await terminal.type("C-u", `rocup ${typed}`, "Tab");
      await terminal.saw(new RegExp(completed));
    }
  }, { needs: ["tmux", shell] });
}

scenario(
  "a terminal gets a progress bar and colour, NO_COLOR takes the colour, and uninstall asks first",
  async (world) => {
    const archive = world.server.release(NEW);
    let step = 0;
    let timer;
    world.server.intercept = (request, response) => {
      if (!request.url.startsWith("/signed")) return false;
      response.writeHead(200, { "content-length": archive.length });
      timer = setInterval(() => step < archive.length - 1 && response.write(archive.subarray(step, ++step)), 30);
      world.defer(() => clearInterval(timer));
      world.finish = () => (clearInterval(timer), response.end(archive.subarray(step)));
      return true;
    };
    await world.ok("self install --no-modify-path");
    const terminal = await world.terminal(["sh"]);
    await terminal.type("rocup install nightly", "Enter");
    await terminal.saw(/db56022 +[█░]+ +\d+ B of \d+ B +\d+ B\/s +\d+(s|min) left/);
    world.finish();
    await terminal.saw(/following nightly/);
    assert.doesNotMatch(await terminal.look(), /░/);
    assert.match(await terminal.look("-e"), /\x1b\[32mInstalled/);

    await terminal.type("printf '\\033c'; NO_COLOR=1 rocup list; rocup self uninstall", "Enter");
    await terminal.saw(/\[y\/N\]/);
    assert.doesNotMatch(await terminal.look("-e"), /\x1b/);
    await terminal.type("n", "Enter");
    await terminal.saw(/Nothing was removed/);
    assert.equal(await world.rocVersion(), NEW);
  },
  { needs: ["tmux"] },
);
