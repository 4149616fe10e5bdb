import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { findPin, startFrom } from "../../../src/core/headers/find_pin.ts";
import { scenario } from "../../support/world.ts";

const SCRIPT = '#!/usr/bin/env roc\napp [main!] { roc: "script" }\n';

/** Each pin is named for its place. */
function layOut(world) {
  world.write(".roc-version", "here");
  for (const name of ["other", "test", "docs"]) world.app({ roc: name }, `${name}/main.roc`);
  world.write("Loose.roc", "module []");
  world.write("tool", SCRIPT);
  world.write("other/unpinned", "#!/usr/bin/env roc\nmain! = |_| {}\n");
  fs.symlinkSync("../other/unpinned", path.join(world.project, "test/link"));
  fs.mkdirSync(path.join(world.project, "other/inner"));
  fs.symlinkSync("../other/inner", path.join(world.project, "test/folder"));
}

const CASES = [
  ["a folder is the project", "fmt --check other", "other"],
  ["a command is not the folder of the same name", "test", "here"],
  ["a folder may be named like a command", "fmt test", "test"],
  ["--no-color may come before the command", "--no-color docs other/main.roc", "other"],
  ["--main decides for a module", "check Loose.roc --main=other/main.roc", "other"],
  ["--main may be two words, as the alphas take it", "test --main other/main.roc Loose.roc", "other"],
  ["--main yields to a file with packages of its own", "check --main=other/main.roc test/main.roc", "test"],
  ["nothing after -- counts", "-- other/main.roc", "here"],
  ["nothing after -- counts for a command either", "run -- other/main.roc", "here"],
  ["an app's arguments are its own", "tool other/main.roc --main=test/main.roc", "script"],
  ["an installed app's arguments are its own", "run shorthand other/main.roc", "here"],
  ["an address is no file", "https://localhost/a.tar.br#x.roc other/main.roc", "here"],
  ["an option's value is not the project", "bundle --output-dir other test/main.roc", "test"],
  ["glue works on the platform, not on its script or output", "glue test/main.roc docs other/main.roc", "other"],
  ["a command that is newer than rocup still has a project", "lint other/main.roc", "other"],
  ["a missing file is its folder's to report", "check other/Missing.roc", "other"],
  ["a script needs no ending", "--opt=speed ./tool", "script"],
  ["a link to a script leads to the script's project", "test/link", "other"],
  ["a link to a folder leads to that folder's project", "fmt test/folder", "other"],
];

for (const [name, line, pin] of CASES) {
  scenario(`${name}: roc ${line}`, (world) => {
    layOut(world);
    assert.equal(findPin(startFrom(world.project, line.split(" "))).text, pin);
  }, { needs: ["sh"] });
}

scenario("a main.roc that is a link still stands for the folder that it is in", (world) => {
  world.write(".roc-version", "here");
  world.write("store/.roc-version", "store");
  fs.symlinkSync(world.app({}, "store/app.roc"), path.join(world.project, "main.roc"));
  assert.equal(findPin(startFrom(world.project, ["main.roc"])).text, "here");
}, { needs: ["sh"] });
