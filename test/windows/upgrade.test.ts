import assert from "node:assert/strict";
import path from "node:path";
import { bundle, members } from "../support/archives.ts";
import { MID, NEW, OLD, until } from "../support/world.ts";
import { underWine } from "./wine_world.ts";

const APP = "examples/app.roc";
const header = (entries: string[]) => `app [main!] {\r\n${entries.map((entry) => `    ${entry},\r\n`).join("")}}\r\n`;

/** Publishes these releases of the repository `acme/json`, and returns their addresses. */
function publishJson(world, tags: string[]): string[] {
  const releases = tags.map((tag, index) => {
    const archive = bundle(members({ "main.roc": `package [] {} # ${tag}\n` }));
    const { url, name, bytes } = world.server.serve(archive, `/acme/json/releases/download/${tag}`);
    const assets = [{ name, size: bytes.length, state: "uploaded", browser_download_url: url }];
    return { tag_name: tag, prerelease: false, published_at: `2026-08-0${index + 1}T00:00:00Z`, assets };
  });
  world.server.intercept = (request, response) =>
    request.url.startsWith("/repos/acme/json/releases?") && response.end(JSON.stringify(releases));
  return releases.map(({ assets }) => assets[0].browser_download_url);
}

/** A project that is behind in its package. Returns its header now, and as an upgrade would leave it. */
function behindInJson(world) {
  world.publish();
  const [before, after] = publishJson(world, ["1.0.0", "1.1.0"])
    .map((url) => header([`json: "${url}"`, 'roc: "0.1.0"']));
  world.write(APP, before);
  return { before, after };
}

underWine("sync gets a project's compiler and packages, and then needs no network", async (world) => {
  behindInJson(world);
  const { compilers, packages } = await world.json("sync");
  assert.deepEqual([compilers.map(({ version }) => version), packages.length], [["0.1.0"], 1]);
  await world.ok("sync --offline");
});

underWine("cache key names the Windows target, and is the same however the folder is spelled", async (world) => {
  behindInJson(world);
  const { stdout } = await world.ok("cache key");
  assert.match(stdout, /windows_x86_64/);
  assert.equal((await world.ok(["cache", "key", "..\\MÓJ PROJEKT\\"])).stdout, stdout);
});

underWine("unpin takes out the entry, and keeps the line ends", async (world) => {
  world.write(APP, header(['util: "../util/main.roc"', 'roc: "0.1.0"']));
  await world.ok("unpin examples\\app.roc");
  assert.equal(world.read(APP), header(['util: "../util/main.roc"']));
});

underWine("add writes the newest release into the header", async (world) => {
  world.publish();
  const [, newest] = publishJson(world, ["1.0.0", "1.1.0"]);
  world.write(APP, header(['roc: "0.1.0"']));
  await world.ok("add acme/json examples\\app.roc");
  assert.ok(world.read(APP).includes(`    json: "${newest}",\r\n`), world.read(APP));
});

underWine("outdated shows what is behind, and upgrade moves it", async (world) => {
  const { after } = behindInJson(world);
  assert.equal((await world.json("outdated")).find(({ name }) => name === "acme/json").compatible, "1.1.0");
  await world.ok("upgrade");
  assert.equal(world.read(APP), after);
});

underWine("upgrade tries a package with the roc that each file pins", async (world) => {
  const { after } = behindInJson(world);
  world.write("examples/other.roc", header([`roc: "${NEW}"`]));
  await world.ok(["upgrade", "json", "--", "roc", "test", "examples\\app.roc"]);
  assert.equal(world.read(APP), after);
});

underWine("upgrade stops at the newest nightly with which the command passes", async (world) => {
  world.publish();
  world.write(APP, header([`roc: "${OLD}"`]));
  world.write(`fails-on-${NEW}`, "");
  const { all } = await world.run("upgrade -- roc test");
  assert.equal(world.read(APP), header([`roc: "${MID}"`]), all);
  assert.ok(all.includes(`stand-in ${NEW}: [test]`), all);
});

underWine("a trial's command can be a batch file", async (world) => {
  world.publish();
  world.write(`fails-on-${NEW}`, "");
  world.write(path.join(world.bin, "check.cmd"), "@roc %*\r\n");
  const words = ["plain", "a&b c", 'say "x"', "a b\\", ""];
  const { stdout, stderr } = await world.ok(
    ["--json", "bisect", "--good", OLD, "--bad", NEW, "--", "check", ...words],
  );
  assert.equal(JSON.parse(stdout).firstBad, NEW);
  assert.ok(stderr.includes(words.map((word) => `[${word}]`).join(" ")), stderr);
});

underWine("Ctrl-C in a trial puts the project's files back", async (world) => {
  const { before, after } = behindInJson(world);
  await world.ok("sync");
  // Passes on the project as it is, and waits once that has been edited.
  world.write("check.cmd", "@findstr /l /c:1.1.0 examples\\app.roc >NUL || exit /b 0\r\n@roc wait never >said\r\n");
  world.write("said", "");
  const terminal = await world.inConsole([...world.rocup, "upgrade", "--", "cmd.exe", "/d", "/c", "check.cmd"]);
  // Wine can hang when a signal meets a process that it is still starting.
  await until(() => world.read("said").includes("waiting"));
  assert.equal(world.read(APP), after);
  await terminal.type("C-c");
  await terminal.saw(/status \d+/);
  assert.equal(world.read(APP), before);
});

underWine("a command's very long output keeps its end", async (world) => {
  behindInJson(world);
  world.write("noise.txt", "noise\r\n".repeat(1_500_000));
  const line = [
    "upgrade",
    "--",
    "cmd",
    "/c",
    "type noise.txt & type noise.txt & ping -n 2 127.0.0.1 >nul & echo last 1>&2 & exit 1",
  ];
  await world.fails(line, /noise\n {2}last\n/);
});
