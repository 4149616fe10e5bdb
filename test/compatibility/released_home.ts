/** Unpacks the home folder that a release of rocup wrote, and moves it to a world's own path. */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { DatabaseSync } from "node:sqlite";
import { blake3 } from "../support/archives.ts";
import { age, DAY } from "../support/caches.ts";
import { IS_EXECUTABLE } from "../support/executables.ts";
import { TARGET } from "../support/server.ts";
import { scenario, walk, type World } from "../support/world.ts";
import { fixtureOf } from "./releases.ts";

const PLACEHOLDER = "/home/user";
/** What stands in the bin folder in auto mode lies at the top of a fixture, with this before its name. */
const AUTO_MODE = "auto_mode_";

/** When each fixture was written, in seconds since 1970. */
export const WRITTEN = Date.parse("2026-09-10T00:00:00Z") / 1000;

export const inHome = (world: World, name: string) => path.join(world.home, name);

/** Returns a way to write scenarios that start in the home folder of this release, with auto mode on or off. */
export function scenariosFrom(release: string) {
  return (name: string, body: (world: World) => unknown, { auto = false, needs = [] } = {}) =>
    scenario(`from ${release}: ${name}`, async (world) => {
      await openReleasedHome(world, release, auto);
      await body(world);
    }, { needs: ["tar", ...needs] });
}

let installedScript: string | undefined;

/**
 * The rocup under test takes the old executable's place before the rest arrives, so that it rewrites none of it.
 * Unless rocup is one executable, it installs as a short script, which is quicker to copy than to install again.
 */
async function installRocupUnderTest(world: World) {
  const file = path.join(world.bin, "rocup");
  if (installedScript) return world.write(file, installedScript, 0o755);
  await world.ok("self install --no-modify-path");
  fs.rmSync(world.cache, { recursive: true, force: true });
  if (!IS_EXECUTABLE) installedScript = world.read(file);
}

/** Afterwards the world's project is the fixture's `app/`, and its clock is two days on. */
async function openReleasedHome(world: World, release: string, auto: boolean) {
  await installRocupUnderTest(world);
  const { status, all } = await world.exec(["tar", "-xzf", fixtureOf(release, "home.tar.gz"), "-C", world.home]);
  assert.equal(status, 0, all);
  for (const name of fs.readdirSync(world.home).filter((name) => name.startsWith(AUTO_MODE))) {
    if (auto) fs.renameSync(inHome(world, name), path.join(world.bin, name.slice(AUTO_MODE.length)));
    else fs.unlinkSync(inHome(world, name));
  }

  const notes = walk(world.inCache(".rocup/notes")).map((name) => world.inCache(".rocup/notes", name));
  const noted = notes.map((file) => fs.statSync(file).mtime);
  relocate(world);
  // Files look older than rocup's records of them, so that a time of use can only have come from the records.
  age(world.cache, 10, WRITTEN);
  notes.forEach((file, index) => fs.utimesSync(file, noted[index], noted[index]));

  world.project = path.join(world.home, "app");
  world.env.ROCUP_TEST_NOW = String(WRITTEN + 2 * DAY);
}

/** How the releases name a record's file after its subject. It is a copy, so that a change in src/ fails a test. */
function shortName(text: string): string {
  let [high, low] = [0x811c9dc5, 0x84222325];
  for (let at = 0; at < text.length; at++) {
    high = Math.imul(high ^ text.charCodeAt(at), 0x01000193);
    low = Math.imul(low ^ text.charCodeAt(at) ^ (high >>> 15), 0x5bd1e995);
  }
  return [high, low].map((lane) => (lane >>> 0).toString(16).padStart(8, "0")).join("");
}

function relocate(world: World) {
  const projectHash = (home) => blake3(`${home}/app/main.roc`).toString("base64url");
  // A record in `.rocup/added/` is named after the file, and after its header as it is without the added entry.
  const addedName = (home) => shortName(`${home}/adding/main.roc\npackage [Adding] {}`);
  const replacements = [
    [addedName(PLACEHOLDER), addedName(world.home)],
    [PLACEHOLDER, world.home],
    [projectHash(PLACEHOLDER), projectHash(world.home)],
    [shortName(`${PLACEHOLDER}/unpinned`), shortName(`${world.home}/unpinned`)],
    ["linux_x86_64", TARGET],
  ];
  const moved = (text) => replacements.reduce((result, [from, to]) => result.replaceAll(from, to), text);

  for (const name of walk(world.home).filter((name) => name !== ".local/bin/rocup")) {
    const file = path.join(world.home, name);
    if (fs.lstatSync(file).isSymbolicLink()) {
      const target = moved(fs.readlinkSync(file));
      fs.unlinkSync(file);
      fs.symlinkSync(target, file);
    } else if (!/\.(db|gz|zst|br)$/.test(name)) {
      fs.writeFileSync(file, moved(fs.readFileSync(file, "utf8")));
    }
    const destination = path.join(world.home, moved(name));
    fs.mkdirSync(path.dirname(destination), { recursive: true });
    fs.renameSync(file, destination);
  }
  fs.rmSync(world.inCache("build", projectHash(PLACEHOLDER)), { recursive: true });

  const database = new DatabaseSync(world.inCache(".rocup/tracker.db"));
  for (const [from, to] of replacements) {
    database.prepare("UPDATE entries SET key = replace(key, ?, ?)").run(from, to);
    database.prepare("UPDATE projects SET file = replace(file, ?, ?)").run(from, to);
  }
  database.close();
}
