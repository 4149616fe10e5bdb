import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { serveDist } from "../../support/dist.ts";
import { secureServer, startProxy } from "../../support/network.ts";
import { findTool, ROOT, scenario } from "../../support/world.ts";

const SCRIPT = fs.readFileSync(path.join(ROOT, "install.sh"));

const pipeInstaller = (world, env, args = ["--roc", "none"], under = []) =>
  world.exec([...under, findTool("sh"), "-s", "--", ...args], { stdin: SCRIPT, env });

/** A PATH with only these programs; a string stands for a script that takes the program's place. */
function pathWith(world, programs: Record<string, string | true>): string {
  const folder = fs.mkdtempSync(path.join(world.base, "tools-"));
  const always = Object.fromEntries(
    "uname mktemp chmod rm tr sed tar gzip grep dirname".split(" ").map((name) => [name, true]),
  );
  for (const [name, script] of Object.entries({ ...always, ...programs })) {
    // No link: macOS's shasum is a wrapper that looks for the real one beside the name that it was started under.
    const body = script === true ? `exec ${findTool(name)} "$@"` : script;
    world.write(path.join(folder, name), `#!/bin/sh\n${body}\n`, 0o755);
  }
  return folder;
}

const REPORTING = { script: '[ "$1" = --version ] && echo "rocup 1.0.0" || echo "called: $*"' };

scenario("install.sh hands over its options", async (world) => {
  const env = serveDist(world, REPORTING);
  const { stdout } = await pipeInstaller(world, env, ["--no-modify-path", "--roc=nightly"]);
  assert.equal(stdout, "called: self install --no-modify-path\ncalled: install --use -- nightly\n");
  assert.equal((await pipeInstaller(world, env, [])).stdout, "called: self install\ncalled: install -- stable\n");
}, { needs: ["curl"], once: true });

scenario("install.sh installs nothing that fails its checksum", async (world) => {
  const tampered = await pipeInstaller(world, serveDist(world, { ...REPORTING, sum: "1".repeat(64) }));
  assert.deepEqual([tampered.status, tampered.stdout], [1, ""]);
  assert.match(tampered.stderr, /does not match\n {2}expected {2}1{64}\n {2}received {2}[0-9a-f]{64}/);
}, { needs: ["curl"], once: true });

scenario("install.sh refuses an unknown option", async (world) => {
  const env = serveDist(world, REPORTING);
  assert.equal((await pipeInstaller(world, env, ["--bogus"])).status, 2);
}, { needs: ["curl"], once: true });

scenario("install.sh says so when it does not know where releases are", async (world) => {
  assert.match((await pipeInstaller(world, {})).stderr, /does not know where releases are/);
}, { needs: ["curl"], once: true });

scenario("install.sh cut short does nothing", async (world) => {
  const env = serveDist(world, REPORTING);
  const lengths = [...SCRIPT.keys()].filter((length) => length % 97 === 0 || length > SCRIPT.length - 30).slice(0, -1);
  const file = world.write("install", SCRIPT);
  const { stdout } = await world.exec(["sh", "-c", `for n in ${lengths.join(" ")}; do head -c $n ${file} | sh; done`], {
    env,
  });
  assert.deepEqual([stdout, world.server.take()], ["", []]);
}, { once: true });

/** All that the installer prints when it has only these programs. */
async function installWith(world, programs, dist = {}) {
  const env = { ...serveDist(world, { ...REPORTING, ...dist }), PATH: pathWith(world, programs) };
  return (await pipeInstaller(world, env)).all;
}

const usual = { curl: true, sha256sum: true };
const uname = (system, machine) => `[ "$1" = -s ] && echo ${system} || echo ${machine}`;
const TOOLS = { needs: ["curl", "wget", "shasum", "sha256sum", "openssl"], once: true };

scenario("install.sh works with wget, shasum or openssl", async (world) => {
  assert.match(await installWith(world, { wget: true, shasum: true }), /called: self install/);
  assert.match(await installWith(world, { curl: true, openssl: true }), /called: self install/);
}, TOOLS);

scenario("install.sh names the tool that it lacks", async (world) => {
  assert.match(await installWith(world, { curl: true }), /error: cannot verify the download[^]*again\n$/);
  assert.match(await installWith(world, { sha256sum: true }), /neither curl nor wget/);
}, TOOLS);

scenario("install.sh takes the native build under Rosetta", async (world) => {
  const rosetta = { ...usual, uname: uname("Darwin", "x86_64"), sysctl: "echo 1" };
  assert.match(await installWith(world, rosetta, { target: "macos_apple_silicon" }), /called: self install/);
}, TOOLS);

scenario("install.sh names a machine that has no build", async (world) => {
  assert.match(
    await installWith(world, { ...usual, uname: uname("FreeBSD", "riscv64") }),
    /no build for FreeBSD on riscv64/,
  );
  assert.match(
    await installWith(world, { ...usual, ldd: "echo musl libc >&2" }, { script: "exit 127" }),
    /this system has musl/,
  );
}, TOOLS);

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
}, { needs: ["curl", "mounts"], once: true });

scenario("install.sh is clean under shellcheck", async (world) => {
  const { status, all } = await world.exec([findTool("shellcheck"), "--shell=sh", path.join(ROOT, "install.sh")]);
  assert.equal(status, 0, all);
}, { needs: ["shellcheck"], once: true });

scenario("install.sh --auto turns auto mode on", async (world) => {
  const { stdout, stderr } = await pipeInstaller(world, serveDist(world, REPORTING), ["--auto"]);
  assert.equal(stdout, "called: self install\ncalled: auto on\ncalled: install -- stable\n");
  assert.match(stderr, /Next, in a new shell: rocup new hello\n.*rocup sync\n$/);
}, { needs: ["curl"], once: true });

scenario("install.sh goes on without a TMPDIR that would stop rocup, and says so", async (world) => {
  const env = serveDist(world, { script: `[ -z "\${TMPDIR+set}" ] || exit 1; ${REPORTING.script}` });
  for (const TMPDIR of ["", ".", "tmp", "/tmp/../tmp"]) {
    const { stdout, stderr } = await pipeInstaller(world, { ...env, TMPDIR });
    assert.deepEqual([stdout, /warning: .*TMPDIR/.test(stderr)], ["called: self install\n", true], TMPDIR);
  }
}, { needs: ["curl"], once: true });

scenario("install.sh shows why the download does not run", async (world) => {
  const { stderr } = await pipeInstaller(world, serveDist(world, { script: "echo 'no GLIBC_2.27' >&2; exit 1" }));
  assert.match(stderr, / {2}no GLIBC_2.27\nerror: the downloaded rocup does not run/);
}, { needs: ["curl"], once: true });

/** Asserts that the script installs rocup with these variables, and leaves no file in the current folder. */
async function assertInstalls(world, env) {
  const { status, stdout, all } = await pipeInstaller(world, env);
  assert.deepEqual([status, stdout, fs.readdirSync(world.project)], [0, "called: self install\n", []], all);
}

/** The test server ignores most of these headers, so the tests check that they were never sent. */
const headersThatChangeTheBody = (server) =>
  server.requests.flatMap(({ headers }) => Object.entries(headers))
    .filter(([name, value]) => /^(range|if-.*|content-length)$/.test(name) || /gzip/.test(value));

scenario("install.sh ignores the options in .curlrc that change a download", async (world) => {
  const env = serveDist(world, REPORTING);
  const nested = path.join(world.home, "includes itself");
  world.write(nested, `--include\n-K "${nested}"`);
  const options = [
    "-i",
    "-sSIL",
    "-sofile",
    "  --head\r",
    "Inc",
    "remote-name",
    "output: file",
    'write-out = "%{http_code}"',
    "range 0-9",
    "continue-at = 5",
    "compressed",
    "fail-with-body",
    "data = a",
    'time-cond = "1 Jan 2020"',
    '-H "Range: bytes=5-"',
    `url = ${world.server.url}/other`,
    `config = "${nested}"`,
  ];
  world.write(path.join(world.home, ".curlrc"), options.join("\n"));
  await assertInstalls(world, env);
  assert.deepEqual(headersThatChangeTheBody(world.server), []);
}, { needs: ["curl"], once: true });

scenario("install.sh finds curl's configuration in CURL_HOME and XDG_CONFIG_HOME", async (world) => {
  const env = serveDist(world, REPORTING);
  for (const [name, file] of [["CURL_HOME", ".curlrc"], ["XDG_CONFIG_HOME", "curlrc"]]) {
    const folder = path.dirname(world.write(path.join(world.base, name, file), `include\nuser-agent = ${name}\n`));
    await assertInstalls(world, { ...env, [name]: folder });
    assert.equal(world.server.requests.at(-1).headers["user-agent"], name);
  }
}, { needs: ["curl"], once: true });

scenario("install.sh ignores the options in both wgetrc files that change a download", async (world) => {
  const options = [
    "Save-Headers = on",
    "output_document = file",
    "content_disposition = on",
    "start_pos = 5",
    "post_data = a",
    "background = on",
    "logfile = log",
    "header = Accept-Encoding: gzip",
  ];
  world.write(path.join(world.home, ".wgetrc"), options.join("\n"));
  await assertInstalls(world, {
    ...serveDist(world, REPORTING),
    PATH: pathWith(world, { wget: true, sha256sum: true }),
    SYSTEM_WGETRC: world.write(path.join(world.base, "wgetrc"), "spider = on\nuser_agent = system"),
  });
  assert.deepEqual(headersThatChangeTheBody(world.server), []);
  assert.equal(world.server.requests.at(-1).headers["user-agent"], "system");
}, TOOLS);

scenario("install.sh keeps the proxy, its credentials and the CA from .curlrc and .wgetrc", async (world) => {
  const { authority, secure } = await secureServer(world);
  const env = serveDist({ server: secure }, REPORTING);
  const { host, seen } = await startProxy(world);
  const files = {
    curl: `-ix ${host}\nproxy-user = "ada:p@ss"\ncacert = ${authority.file}`,
    wget: `save_headers = on\nhttps_proxy = ${host}\nproxy_user = ada\nproxy_password = p@ss\n` +
      `ca_certificate = ${authority.file}`,
  };
  for (const [program, text] of Object.entries(files)) {
    world.write(path.join(world.home, `.${program}rc`), text);
    await assertInstalls(world, { ...env, PATH: pathWith(world, { [program]: true, sha256sum: true }) });
    assert.equal(seen.splice(0).length, 2, program);
  }
}, TOOLS);

scenario("install.sh works with BusyBox's wget", async (world) => {
  const PATH = pathWith(world, { wget: `exec ${findTool("busybox")} wget "$@"`, sha256sum: true });
  await assertInstalls(world, { ...serveDist(world, REPORTING), PATH });
}, { needs: ["busybox", "sha256sum"], once: true });

scenario("the documented curl --no-include | sh works with include and write-out in .curlrc", async (world) => {
  const env = serveDist(world, REPORTING);
  world.server.files.set("/dist/install.sh", SCRIPT);
  world.write(path.join(world.home, ".curlrc"), 'include\nwrite-out = "%{http_code}"\n');
  const [line] = /^curl .*--no-include.*$/m.exec(world.read(path.join(ROOT, "docs/install.md")));
  const { status, stderr } = await world.exec(["sh", "-c", line.replace("URL", env.ROCUP_DIST_URL)], { env });
  assert.equal(status, 0, stderr);
  assert.match(stderr, /^Downloading [^]*rocup sync\n$/);
}, { needs: ["curl"], once: true });

/** Runs install.sh in a checkout where `deno task compile` runs this script, and the Bun build succeeds. */
async function buildCheckout(world, compile: string): Promise<string> {
  const script = world.write("install.sh", SCRIPT);
  for (const name of ["src/main.ts", "node_modules/.bin/bun"]) world.write(name, "", 0o755);
  world.write("built_by_bun", `#!/bin/sh\n${REPORTING.script}\n`, 0o755);
  const deno = `#!/bin/sh\nmkdir -p dist\n[ "$3" = compile ] || exec cp built_by_bun dist/rocup\n${compile}\n`;
  world.write("node_modules/.bin/deno", deno, 0o755);
  const { stdout, stderr } = await world.exec(["sh", script, "--roc", "none"]);
  assert.equal(stdout, "called: self install\n", stderr);
  return stderr;
}

scenario("install.sh shows the output of a deno compile that fails, and does not blame denort", async (world) => {
  const stderr = await buildCheckout(world, "echo 'error: No space left on device' >&2; exit 1");
  assert.match(stderr, /deno compile failed, so Bun builds it instead\n {2}error: No space left on device\n/);
  assert.doesNotMatch(stderr, /denort/);
}, { once: true });

scenario("install.sh shows why the executable from deno compile does not run", async (world) => {
  world.write("broken", "#!/bin/sh\necho 'no GLIBC_2.27' >&2; exit 1\n", 0o755);
  const stderr = await buildCheckout(world, "cp broken dist/rocup");
  assert.match(stderr, /does not run, so Bun builds it instead\n {2}no GLIBC_2.27\n/);
}, { once: true });

scenario("install.sh shows wget's reason for a failed download", async (world) => {
  const env = { ROCUP_DIST_URL: world.server.url, PATH: pathWith(world, { wget: true }) };
  assert.match((await pipeInstaller(world, env)).stderr, /404: Not Found.*\nerror: cannot download/);
}, TOOLS);

scenario("install.sh says why it cannot use the temp folder or the home folder", async (world) => {
  const TMPDIR = path.join(world.base, "missing");
  const PATH = pathWith(world, { chmod: "echo 'chmod: Operation not permitted' >&2; exit 1" });
  const { stderr } = await pipeInstaller(world, { ROCUP_DIST_URL: world.server.url, TMPDIR, PATH });
  assert.match(stderr, /^ {2}cannot create a folder in .*missing\n {2}chmod: Operation not permitted\nerror: /);
  assert.deepEqual(fs.readdirSync(world.home), []);
}, { once: true });

scenario("install.sh does not guess why tar or npm failed", async (world) => {
  const failing = "echo 'No space left on device' >&2; exit 1";
  const expected = /No space left on device\nerror: .*\nhint: see the messages above\n$/;
  assert.match(await installWith(world, { ...usual, tar: failing }), expected);
  world.write("src/main.ts", "");
  const env = { PATH: pathWith(world, { npm: failing }) };
  assert.match((await world.exec([findTool("sh"), world.write("install.sh", SCRIPT)], { env })).stderr, expected);
}, TOOLS);
