/** Unpacks the home folder that rocup 0.1.0 wrote, and moves it to a world's own path. */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { DatabaseSync } from "node:sqlite";
import { blake3 } from "../support/archives.ts";
import { age, DAY } from "../support/caches.ts";
import { TARGET } from "../support/server.ts";
import { ROOT, walk, type World } from "../support/world.ts";

const ARCHIVE = path.join(ROOT, "test/fixtures/0.1.0/home.tar.gz");
const PLACEHOLDER = "/home/user";

/** When the fixture was written, in seconds since 1970. */
export const WRITTEN = Date.parse("2026-09-10T00:00:00Z") / 1000;

/** Afterwards the world's project is the fixture's `app/`, and its clock is two days on. */
export async function openReleasedHome(world: World, { auto = false } = {}) {
  // The rocup under test takes the old executable's place before the rest arrives, so that it rewrites none of it.
  await world.ok("self install --no-modify-path");
  fs.rmSync(world.cache, { recursive: true, force: true });
  const { status, all } = await world.exec(["tar", "-xzf", ARCHIVE, "-C", world.home]);
  assert.equal(status, 0, all);
  if (auto) fs.renameSync(path.join(world.home, "auto_mode_roc"), path.join(world.bin, "roc"));
  else fs.rmSync(path.join(world.home, "auto_mode_roc"));

  const notes = walk(world.inCache(".rocup/notes")).map((name) => world.inCache(".rocup/notes", name));
  const noted = notes.map((file) => fs.statSync(file).mtime);
  relocate(world);
  // Files look older than rocup's records of them, so that a time of use can only have come from the records.
  age(world.cache, 10, WRITTEN);
  notes.forEach((file, index) => fs.utimesSync(file, noted[index], noted[index]));

  world.project = path.join(world.home, "app");
  world.env.ROCUP_TEST_NOW = String(WRITTEN + 2 * DAY);
}

function relocate(world: World) {
  const projectHash = (home) => blake3(`${home}/app/main.roc`).toString("base64url");
  const replacements = [
    [PLACEHOLDER, world.home],
    [projectHash(PLACEHOLDER), projectHash(world.home)],
    ["linux_x86_64", TARGET],
  ];
  const moved = (text) => replacements.reduce((result, [from, to]) => result.replaceAll(from, to), text);

  for (const name of walk(world.home).filter((name) => name !== ".local/bin/rocup")) {
    const file = path.join(world.home, name);
    if (fs.lstatSync(file).isSymbolicLink()) {
      const target = moved(fs.readlinkSync(file));
      fs.rmSync(file);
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
