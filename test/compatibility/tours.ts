/** Calls everything that a release offered to programs, and names the fields of each answer. Only add to a tour. */
import fs from "node:fs";
import path from "node:path";
import { parse } from "yaml";
import { serveDist } from "../support/dist.ts";
import { judged, publishJudges } from "../support/judging.ts";
import { packageRepository, serveSource } from "../support/repositories.ts";
import { TARGET } from "../support/server.ts";
import { standInMembers } from "../support/stand_in.ts";
import { MID, NEW, OLD, ROOT, type World } from "../support/world.ts";

/** Each field of a value, with its type: `removed[].bytes: number`. */
export function fieldsOf(value, at = ""): string[] {
  if (value === undefined) return [];
  if (value === null) return [`${at}: null`];
  if (value instanceof Error) return [`${at}: Error`];
  const collection = [Uint8Array, Set, Map, Date].find((type) => value instanceof type);
  if (collection) return [`${at}: ${collection.name}`];
  if (typeof value !== "object") return [`${at}: ${typeof value}`];
  const below = Array.isArray(value)
    ? [`${at}: array`, ...value.flatMap((item) => fieldsOf(item, `${at}[]`))]
    : Object.entries(value).flatMap(([key, item]) => fieldsOf(item, `${at}.${key === TARGET ? "TARGET" : key}`));
  return [...new Set(below)].sort();
}

function prepare(world: World) {
  world.publish();
  const unicode = world.server.package("Unicode");
  const json = world.server.package("Json", { unicode: unicode.url });
  world.app({ json: json.url, unicode: unicode.url, roc: "0.1.0" });
  world.app({ gone: "gone/main.roc", bad: "https://example.com/no-hash" }, "broken/main.roc");
  world.write("Util.roc", "module []\n");
  const damage = () => fs.appendFileSync(world.inCache("packages", json.hash, "main.roc"), "# edited");
  return { json, damage };
}

/** `ask` runs a command, and puts the fields of its answer in `fields`, under its line. */
function questioner(world: World) {
  const fields = {};
  async function ask(line, options = {}) {
    const { stdout, all } = await world.run(`--json ${line}`, options);
    if (stdout === "") throw new Error(`rocup ${line} printed no JSON:\n${all}`);
    fields[line] = fieldsOf(JSON.parse(stdout));
  }
  return { fields, ask };
}

/** The flags in each of these commands' help. */
export async function tourFlags(world: World, commands: string[]) {
  const flags = {};
  for (const command of commands) {
    const { stdout } = await world.ok(`help ${command}`);
    flags[command] = stdout.match(/^ {2}-.*?(?= {2})/gm).flatMap((line) => line.match(/(?<= )--?[\w-]+/g));
  }
  return flags;
}

/** The names by which a workflow speaks to the GitHub action. */
export function tourAction(root = ROOT) {
  const { inputs, outputs } = parse(fs.readFileSync(path.join(root, "action.yml"), "utf8"));
  return { inputs: Object.keys(inputs), outputs: Object.keys(outputs) };
}

export async function tourCommands(world: World) {
  const { damage } = prepare(world);
  for (const { name, body, mode } of standInMembers("local", "any")) world.write(`../${name}`, body, mode);
  const { fields, ask } = questioner(world);

  const lines = [
    ...["self install", `install ${MID} 0.1.0`, "use nightly", "update", "link dev ../top", "list", "list --remote"],
    ...["current", "which", "remove dev", "pin 0.1.0", "auto on", "auto", "auto off"],
    ...["fetch", "tree", "tree broken/main.roc", "mirror ../mirror", "cache dir"],
    ...["cache build put main.roc Util.roc", "cache build status main.roc", "cache list", "doctor"],
    ...["config set offline no", "config", "config unset offline", "cache gc --max-age 0s --dry-run"],
  ];
  for (const line of lines) await ask(line);
  world.write("check", "#!/bin/sh\ncase $(roc version) in *July*) ;; *08-21*) exit 125 ;; *) exit 1 ;; esac\n", 0o755);
  await ask(`bisect --good ${OLD} --bad ${NEW} ./check`);
  world.write("Util.roc", "module [edited]\n");
  damage();
  for (const line of ["cache build prune main.roc", "cache verify --repair", "cache clean"]) await ask(line);
  const rocup = [path.join(world.bin, "rocup")];
  await ask("self update", { rocup, env: serveDist(world, { version: "0.0.1" }) });
  await ask("self uninstall --yes", { rocup });
  return fields;
}

/** The commands and flags that came with 032d8eb, on a project with something behind, held back and left alone. */
export async function tourProjects(world: World) {
  const [next, last] = ["nightly-2026-08-23-aaaaaaa", "nightly-2026-08-24-bbbbbbb"];
  world.publish();
  for (const tag of [next, last, `${NEW}-safe`]) world.server.release(tag);
  const [json, csv, added] = ["json", "csv", "added"].map((name) => packageRepository(world, `acme/${name}`));
  const [oldJson, newJson] = ["1.0.0", "1.1.0", "2.0.0"].map((tag) => json.release(tag));
  const [oldCsv] = ["1.0.0", "1.1.0"].map((tag) => csv.release(tag));
  added.release("1.0.0");
  const plain = world.server.package("Plain", { json: newJson });
  world.app({ json: oldJson, csv: oldCsv, roc: MID });
  world.app({ plain: plain.url, roc: MID }, "examples/one.roc");
  world.app({ plain: plain.url, json: oldJson }, "../several/one.roc");
  world.app({ json: oldJson, roc: "nightly" }, "../several/two.roc");
  world.write(
    "../check",
    `#!/bin/sh\necho said\ngrep -q ${next} main.roc && exit 125\n! grep -qE '${last}|csv/releases/download/1.1' main.roc\n`,
    0o755,
  );
  const { fields, ask } = questioner(world);
  const lines = [
    ...["sync", "sync --packages-only", "list --safe", "config get offline", "cache key", "cache key ../several"],
    ...["cache key ../home", "fetch ../several", "tree ../several", "outdated", "outdated --check"],
    ...["upgrade --dry-run", "upgrade -- ../check", "upgrade json --latest", "add acme/added", "pin --check"],
    ...[`pin ${NEW} --recursive`, "pin", "unpin examples/one.roc", "unpin --recursive"],
  ];
  for (const line of lines) await ask(line);
  return fields;
}

/** The commands and flags that came with 7c2e75f: those that run the compiler, create projects or edit other files. */
export async function tourChecking(world: World) {
  publishJudges(world, [MID, NEW]);
  const [json, csv, games] = ["json", "csv", "games"].map((name) => packageRepository(world, `acme/${name}`));
  const [oldJson, newJson] = ["1.0.0", "1.1.0"].map((tag) => json.release(tag));
  csv.release("1.0.0", { header: `package [] { json: "${newJson}" }` });
  games.release("1.0.0", { header: 'platform "" requires { main : Str } exposes [] packages {}' });
  const example = 'app [main] { pf: platform "../platform/main.roc" }\n\nmain = ""\n';
  serveSource(world, "acme/games", { "1.0.0": { "examples/hello.roc": example } });
  judged(world, "main.roc", { entries: { json: oldJson, roc: MID } });
  judged(world, "examples/broken.roc", { entries: { roc: MID }, check: "echo wrong; exit 1" });
  world.write("README.md", `Made for ${MID}\n`);
  world.write("CHANGELOG.md", `Moved to ${MID}\n`);
  world.write("../local/main.roc", "package [] {}\n");
  world.app({ json: oldJson, other: world.server.package("Other", { json: newJson }).url }, "../conflict/main.roc");
  const { fields, ask } = questioner(world);
  const lines = [
    ...["sync", "check", "test main.roc", `check --roc ${NEW}`, "sync ../conflict", "tree ../conflict/main.roc"],
    ...["add acme/csv", "add ../local", "remove --package local", "upgrade --prove --everywhere"],
    ...[`pin ${MID} --everywhere`, "pin --search", "new ../hello", "new ../game --platform acme/games"],
  ];
  for (const line of lines) await ask(line);
  fs.mkdirSync(path.join(world.base, "library"));
  await ask("init --package", { cwd: path.join(world.base, "library") });
  return fields;
}

export async function tourLibrary(world: World, rocup) {
  const { json, damage } = prepare(world);
  const context = rocup.createContext({ env: world.env, cwd: world.project });
  const fields = { createContext: fieldsOf({ ...context, env: undefined }) };
  async function call(name, ...args) {
    const result = await rocup[name](...args);
    fields[name] = [...new Set([...fields[name] ?? [], ...fieldsOf(result)])].sort();
    return result;
  }

  for (const text of ["stable", "0.1", "alpha4", "2026-08-21", "90da19f", NEW, "dev"]) await call("parseVersion", text);
  const [nightly, release] = [await call("parseVersion", "nightly"), await call("parseVersion", "0.1.0")];
  await call("listPublished", context);
  await call("installCompiler", context, release);
  await call("installCompiler", context, rocup.parseVersion(MID), { use: true });
  await call("useCompiler", context, release);
  await call("useCompiler", context, nightly);
  await call("listInstalled", context);
  await call("findInstalled", context, nightly);
  await call("activeCompiler", context);
  await call("removeCompilers", context, [nightly]);

  await call("parseHeader", world.read("main.roc"));
  await call("parseHeader", 'app [main] { pf: platform "pf/main.roc" }');
  await call("parseHeader", "app [main] { pf: ");
  await call("readHeader", path.join(world.project, "main.roc"));
  await call("findPin", { folder: world.project });
  await call("parsePackageUrl", json.url);
  await call("fetchPackages", context, ["main.roc", "broken/main.roc"], { recursive: false });
  for (const file of ["main.roc", "broken/main.roc"]) await call("dependencyTree", context, file);

  const target = { main: "main.roc", source: "Util.roc", roc: "0.1.0" };
  await call("putArtifact", context, target, new TextEncoder().encode("checked"));
  for (const name of ["findArtifact", "getArtifact", "artifactStatus"]) await call(name, context, target);
  await call("listCache", context);
  await call("configuredLimits", rocup.createContext({ env: { ...world.env, ROCUP_CACHE_MAX_SIZE: "1GB" } }));
  await call("collectGarbage", context, { maxDownloadAge: -1, maxBuildAge: -1, maxSize: 0 }, { dryRun: true });
  world.write("Util.roc", "module [edited]\n");
  await call("pruneArtifacts", context, target);
  damage();
  await call("verifyCache", context, { repair: true });

  const { message, details, hints } = new rocup.RocupError("failed", { details: ["why"], hints: ["what to do"] });
  return { ...fields, RocupError: fieldsOf({ message, details, hints }) };
}
