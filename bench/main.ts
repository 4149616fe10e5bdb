/** `deno task bench [install|launch|fetch|gc|size]…`: rocup beside its peers, on loopback. Linux only. */
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import zlib from "node:zlib";
import { fail, say } from "../scripts/tools.ts";
import { TARGET } from "../test/support/server.ts";
import { type Arena, openArena } from "./arena.ts";
import { compilerArchive, fillWithPackages, packageBundles } from "./fixtures.ts";
import { type Contestant, execute, peakMemory, race } from "./measure.ts";
import { printGrowth, printHeading, printRatio, printSizes } from "./report.ts";

const shell = (name: string, line: string, prepare?: () => void): Contestant => ({
  name,
  command: ["sh", "-ec", line],
  prepare,
});

/** Publishes an archive as the latest nightly, and names it in mise's settings too. */
function publish(arena: Arena, archive: string, mode = "direct"): { url: string; sum: string } {
  const url = `${arena.url}/${mode}/${path.basename(archive)}`;
  const sum = execFileSync("sha256sum", [archive], { encoding: "utf8" }).slice(0, 64);
  const asset = { name: `roc_nightly-${TARGET}-x.tar.gz`, browser_download_url: url, digest: `sha256:${sum}` };
  const latest = path.join(arena.served, "repos/roc-lang/nightlies/releases/latest");
  fs.mkdirSync(path.dirname(latest), { recursive: true });
  fs.writeFileSync(latest, JSON.stringify({ tag_name: "nightly-2026-08-22-db56022", assets: [asset] }));
  const tool = `{ version = "1.0.0", url = "${url}", checksum = "sha256:${sum}", strip_components = 1 }`;
  fs.writeFileSync(path.join(arena.cwd, "mise.toml"), `[tools]\n"http:roc" = ${tool}\n`);
  arena.env.ROCUP_GITHUB_API = `${arena.url}/direct`;
  return { url, sum };
}

function install(arena: Arena): void {
  const prepare = (): void => arena.clear(".cache/roc", ".cache/mise", ".local", "download", "top");
  const rocup = arena.rocup(["install", "nightly"], { prepare });
  const archive = compilerArchive(arena.served, 1);
  const work = `Cold install, ${Math.round(fs.statSync(archive).size / 1e6)} MB`;
  const { url, sum } = publish(arena, archive);
  const steps = `cd; curl -fsS -o download ${url}; echo "${sum}  download" | sha256sum -c; tar -xzf download`;
  const mise = { name: "mise", command: [arena.mise, "install"], prepare };
  const times = race([...rocup, shell("curl, sha256sum, tar", steps, prepare), mise], 9, arena);
  printRatio(work, times, ["curl, sha256sum, tar", 0.45]);
  printRatio(work, times, ["mise", 0.7, 1]);
  printSizes("Its peak memory", rocup.map((each) => peakMemory(each, arena)), 100);

  const bare = shell("curl", `curl -fsS -o /dev/null ${publish(arena, archive, "throttled").url}`);
  printRatio("The same at 20 MB/s", race([...rocup, bare], 3, arena), ["curl", 1.05, 1.05]);

  publish(arena, compilerArchive(arena.served, 10));
  printGrowth("Cold install at ten times the size", times, race(rocup, 3, arena));
  printSizes("Its peak memory", rocup.map((each) => peakMemory(each, arena)), 100);
  prepare();
}

function installSmallCompilers(arena: Arena): void {
  publish(arena, compilerArchive(arena.served, 0));
  for (const args of [["install", "nightly"], ["link", "other", "/bin/true"]]) {
    execute({ command: [arena.executable, ...args] }, arena);
  }
  execute({ command: [arena.mise, "install"] }, arena);
}

function launch(arena: Arena): void {
  installSmallCompilers(arena);
  const peers: Contestant[] = [{ name: "mise ls", command: [arena.mise, "ls"] }];
  if (arena.rustup) peers.push({ name: "rustup toolchain list", command: [arena.rustup, "toolchain", "list"] });
  const switchAway = (): void => void execute({ command: [arena.executable, "use", "other"] }, arena);
  for (const args of [["list"], ["which"], ["use", "nightly"]]) {
    const times = race(
      [...arena.rocup(args, { prepare: args[0] === "use" ? switchAway : undefined }), ...peers],
      41,
      arena,
    );
    for (const peer of ["rustup toolchain list", "mise ls"]) printRatio(`\`${args[0]}\``, times, [peer, 1]);
  }

  fs.writeFileSync(path.join(arena.cwd, "main.roc"), 'app [main!] { roc: "nightly-2026-08-22-db56022" }\n');
  const exec = { name: "mise exec", command: [arena.mise, "exec", "--", "roc"] };
  const times = race([...arena.rocup(["run"]), exec, { name: "bare", command: ["/bin/true"] }], 41, arena);
  const added = new Map([...times].map(([name, time]) => [name, time - (times.get("bare") ?? NaN)]));
  printRatio("What `run` adds to a launch", added, ["mise exec", 0.75]);
}

/** Serves this many packages, and writes an app that needs them all. */
function needPackages(arena: Arena, count: number): string[] {
  const urls = packageBundles(count).map(({ name, bytes }) => {
    fs.writeFileSync(path.join(arena.served, name), bytes);
    return `${arena.url}/distant/${name}`;
  });
  fs.writeFileSync(
    path.join(arena.cwd, "main.roc"),
    `app [main!] { ${urls.map((url, n) => `p${n}: "${url}"`).join(", ")} }\n`,
  );
  return urls;
}

function fetchPackages(arena: Arena): void {
  const urls = needPackages(arena, 50);
  const prepare = (): void => arena.clear(".cache/roc", "unpacked");
  const oneByOne = urls.map((url, n) =>
    `mkdir -p ~/unpacked/${n}; curl -fsS ${url} | zstd -dc | tar -xC ~/unpacked/${n}`
  );
  const cold = race(
    [shell("curl, zstd, tar", oneByOne.join("\n"), prepare), ...arena.rocup(["fetch"], { prepare })],
    5,
    arena,
  );
  printRatio("Cold fetch, 50 packages at 50 ms", cold, ["curl, zstd, tar", 0.2]);

  installSmallCompilers(arena);
  const list = { name: "rocup list", command: [arena.executable, "list"] };
  printRatio("Warm fetch of those", race([...arena.rocup(["fetch"]), list], 41, arena), ["rocup list", 1.5]);

  needPackages(arena, 500);
  const tenfold = arena.rocup(["fetch"], { prepare });
  printGrowth("Cold fetch of 500", cold, race(tenfold, 3, arena));
  printSizes("Its peak memory", tenfold.map((each) => peakMemory(each, arena)));
}

function gc(arena: Arena): void {
  const packages = path.join(arena.cache, "packages");
  // As on a real machine, the packages are on the disk and the tracker has seen them before.
  function prepare(): void {
    arena.clear(".cache/roc");
    fillWithPackages(packages, 10_000);
    execute({ command: [arena.executable, "cache", "list"] }, arena);
    execFileSync("sync");
  }
  const everything = ["cache", "gc", "--max-age", "0s"];
  const real = race(
    [...arena.rocup(everything, { prepare }), { name: "rm -rf", command: ["rm", "-rf", packages], prepare }],
    3,
    arena,
  );
  printRatio("gc of 10,000 packages", real, ["rm -rf", 1.5]);

  prepare();
  const du = { name: "du", command: ["du", "-s", packages] };
  const dryRun = [...everything, "--dry-run"];
  printRatio("Its dry run", race([...arena.rocup(dryRun), du], 9, arena), ["du", 1.5]);
  arena.clear(".cache/roc/.rocup");
  printRatio("Its dry run at first sight", race([...arena.rocup(dryRun), du], 9, arena), ["du", 1.5]);
  arena.clear(".cache/roc");
}

function size(arena: Arena): void {
  printSizes("rocup's own download", [zlib.gzipSync(fs.readFileSync(arena.executable), { level: 9 }).length], 45);
}

const BENCHMARKS = new Map(Object.entries({ install, launch, fetch: fetchPackages, gc, size }));
const chosen = (process.argv.length > 2 ? process.argv.slice(2) : [...BENCHMARKS.keys()])
  .map((name) => BENCHMARKS.get(name) ?? fail(`the benchmarks are ${[...BENCHMARKS.keys()].join(", ")}`, 2));

const arena = await openArena();
say(`${os.cpus().length} × ${os.cpus()[0]?.model}, Linux ${os.release()}\n`);
printHeading();
for (const benchmark of chosen) benchmark(arena);
process.exit(0);
