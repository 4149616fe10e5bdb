/** install.ps1 under PowerShell 7 on this machine, told that it is Windows. test/windows/ runs it under Wine. */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { zipSync } from "fflate";
import { COMPLETION_SCRIPTS } from "../../../src/cli/completion_scripts.ts";
import { sha256 } from "../../support/archives.ts";
import { runPowerShell, WITH_POWERSHELL } from "../../support/powershell.ts";
import { sendRange } from "../../support/server.ts";
import { ROOT, scenario } from "../../support/world.ts";

const SCRIPT = fs.readFileSync(path.join(ROOT, "install.ps1"));
const ARCHIVE = "/dist/rocup-windows_x86_64.zip";

/** Serves the installer, and a release whose rocup.exe is a script that prints its arguments. */
function serve(world, { ending = "", sum = "" } = {}) {
  const program = new TextEncoder().encode(`#!/bin/sh\necho "called: $*"\n${ending}\n`);
  const archive = Buffer.from(zipSync({ "rocup.exe": [program, { os: 3, attrs: 0o755 << 16 }] }));
  world.server.files.set(ARCHIVE, archive);
  world.server.files.set("/dist/SHA256SUMS", Buffer.from(`${sum || sha256(archive)}  ${path.basename(ARCHIVE)}\r\n`));
  world.server.files.set("/dist/install.ps1", SCRIPT);
  return archive;
}

/** Runs lines in a session that has `$url`, and `install` for the documented way of passing options. */
async function session(world, lines: string, { processor = "AMD64", env = {} } = {}) {
  const url = `${world.server.url}/dist`;
  const script = `$url = '${url}/install.ps1'
    function Get-ItemProperty { @{ PROCESSOR_ARCHITECTURE = '${processor}' } }
    function attempt($work) { try { & $work } catch { "failed: $_" } }
    $install = [scriptblock]::Create((irm $url))
    ${lines}`;
  const { all } = await runPowerShell(world, script, { OS: "Windows_NT", ROCUP_DIST_URL: url, ...env });
  return all.split("\n").filter((line) => line && !/^(Downloading|Or, )/.test(line)).map((line) =>
    line.replace(/^Next.*: /, "next: ")
  );
}

/** PowerShell takes over a second to start, so the default run leaves the variations out. */
const IN_FULL_RUN = { ...WITH_POWERSHELL, needs: [...WITH_POWERSHELL.needs, "deno task test:all"] };

const NEXT = "next: rocup new hello";

scenario(
  "irm | iex installs rocup and Roc despite default parameters, and leaves the session as it was",
  async (world) => {
    serve(world);
    const lines = await session(
      world,
      `$PSDefaultParameterValues = @{
      'Invoke-WebRequest:Method' = 'Head'
      'Invoke-WebRequest:Headers' = @{ Range = 'bytes=5-'; 'X-Team' = 'roc' }
      'Invoke-Web*:PassThru' = $true
    }
    irm $url | iex
    "defaults: $($PSDefaultParameterValues.Count)"
    "$ErrorActionPreference $ProgressPreference $(Test-Path variable:roc) $(Test-Path function:Save-RocupFile)"
    "left: $(@(Get-ChildItem ([IO.Path]::GetTempPath()) -Filter rocup-install-*).Count)"`,
    );
    assert.deepEqual(lines, [
      "called: self install",
      "called: install stable",
      NEXT,
      "defaults: 3",
      "Continue Continue False False",
      "left: 0",
    ]);
    // PowerShell uses no proxy for loopback, so a header shows that the harmless defaults were kept.
    assert.equal(world.server.requests.at(-1).headers["x-team"], "roc");
  },
  WITH_POWERSHELL,
);

scenario("install.ps1 takes its options in either spelling", async (world) => {
  serve(world);
  const called = ["self install --no-modify-path", "install --use nightly", "auto on"].map((each) => `called: ${each}`);
  const lines = await session(
    world,
    `& $install --roc nightly --no-modify-path --auto
    & $install -Auto -NoModifyPath -Roc nightly
    & $install --roc=none`,
  );
  assert.deepEqual(lines, [...called, NEXT, ...called, NEXT, "called: self install", NEXT]);
}, IN_FULL_RUN);

scenario("install.ps1 hands over a version that looks like a number as it was typed", async (world) => {
  serve(world);
  const versions = ["0.10", "0012345", "1234e56", "123456d"];
  const lines = await session(world, versions.map((version) => `& $install --roc ${version}`).join("\n"));
  assert.deepEqual(lines.filter((line) => /--use/.test(line)), versions.map((each) => `called: install --use ${each}`));
}, IN_FULL_RUN);

scenario("install.ps1 refuses a wrong option before it downloads rocup", async (world) => {
  serve(world);
  const wrong = ["--bogus", "--roc", "--roc --auto", "--roc="];
  const lines = await session(world, wrong.map((options) => `attempt { & $install ${options} }`).join("\n"));
  assert.match(lines.join("\n"), /^failed: unknown option --bogus.*(\nfailed: --roc needs a version.*){3}$/);
  assert.deepEqual(world.server.take(), ["/dist/install.ps1"]);
}, IN_FULL_RUN);

scenario("install.ps1 runs nothing that fails its checksum", async (world) => {
  const archive = serve(world, { sum: "1".repeat(64) });
  assert.deepEqual(await session(world, "attempt { irm $url | iex }"), [
    `failed: the checksum of rocup-windows_x86_64.zip does not match (expected ${"1".repeat(64)}, ` +
    `received ${sha256(archive)}); nothing was installed`,
  ]);
}, WITH_POWERSHELL);

scenario("install.ps1 runs nothing from a download that is cut short", async (world) => {
  const archive = serve(world);
  world.server.intercept = (request, response) => request.url === ARCHIVE && sendRange(request, response, archive, 40);
  const lines = await session(world, "attempt { irm $url | iex }");
  assert.match(lines.join("\n"), /^failed: (cannot download|the checksum of) .*\.zip.*$/);
}, IN_FULL_RUN);

scenario("install.ps1 cut short does nothing", async (world) => {
  serve(world);
  // Whatever is cut after the block's closing brace, the whole block has arrived.
  const lastBrace = SCRIPT.lastIndexOf("}");
  const lengths = [...SCRIPT.keys()].filter((at) =>
    at > 0 && at <= lastBrace && (at % 61 === 0 || at > lastBrace - 20)
  );
  const lines = await session(
    world,
    `$text = irm $url; foreach ($length in ${lengths}) { try { $text.Substring(0, $length) | iex } catch {} }; 'done'`,
  );
  assert.deepEqual([lines, world.server.take(/SHA256SUMS/)], [["done"], []]);
}, IN_FULL_RUN);

scenario("install.ps1 says what to run later when Roc cannot be installed", async (world) => {
  serve(world, { ending: '[ "$1" = self ]' });
  const lines = await session(world, "attempt { & $install --roc nightly }");
  assert.match(lines.at(-1), /^failed: rocup is installed, but Roc is not; .* rocup install nightly$/);
}, IN_FULL_RUN);

scenario("install.ps1 on ARM64 takes the x86-64 build when there is no other", async (world) => {
  serve(world);
  assert.deepEqual(await session(world, "& $install --roc none", { processor: "ARM64" }), [
    "called: self install",
    NEXT,
  ]);
}, IN_FULL_RUN);

scenario("install.ps1 refuses a URL that is not https, and shows why a TLS connection failed", async (world) => {
  serve(world);
  const urls = ["ftp://127.0.0.1/dist", world.server.url.replace("http:", "https:")];
  const lines = await session(world, urls.map((url) => `$env:ROCUP_DIST_URL = '${url}'; attempt $install`).join("\n"));
  assert.match(lines[0], /^failed: .* does not use https/);
  assert.match(lines[1], /^failed: cannot download .*see inner exception\. \w+/);
}, IN_FULL_RUN);

scenario("the PowerShell scripts use no syntax that Windows PowerShell 5.1 lacks, and never exit", async (world) => {
  const files = [path.join(ROOT, "install.ps1"), world.write("completions.ps1", COMPLETION_SCRIPTS.powershell)];
  const control = world.write("newer.ps1", "$a ?? (1 ? 2 : 3); a && b; exit");
  const { all } = await runPowerShell(
    world,
    `$unwanted = 'AndAnd OrOr QuestionMark QuestionQuestion QuestionQuestionEquals QuestionDot QuestionLBracket Clean Exit'
    foreach ($file in ${[...files, control].map((file) => `'${file}'`)}) {
      $tokens = $errors = $null
      $null = [Management.Automation.Language.Parser]::ParseFile($file, [ref]$tokens, [ref]$errors)
      "[$(@($errors) + @($tokens | Where-Object { "$($_.Kind)" -in $unwanted.Split(' ') }))]"
    }`,
  );
  assert.equal(all, "[]\n[]\n[?? ? && exit]\n");
  // Windows PowerShell reads a file with no byte-order mark in the system's code page.
  for (const file of files) assert.match(world.read(file), /^[\n -~]*$/);
}, WITH_POWERSHELL);
