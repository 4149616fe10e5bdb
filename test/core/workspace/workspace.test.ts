import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { createContext } from "../../../src/core/cache/context.ts";
import { afterEdits } from "../../../src/core/workspace/edits.ts";
import { loadWorkspace } from "../../../src/core/workspace/workspace.ts";
import { packageHeader, publisher } from "../../support/graphs.ts";
import { MID, NEW, scenario } from "../../support/world.ts";

const load = (world, options?) => loadWorkspace(createContext({ env: world.env, cwd: world.project }), options);
const roots = (world, place?) => load(world, { place }).roots.map(({ file }) => path.relative(world.project, file));

scenario("a project is the apps, packages and platforms at or below a folder", (world) => {
  world.write("package/main.roc", "package [A] {}");
  world.write("package/A.roc", "module []");
  world.write("platform/main.roc", 'platform "p" requires {} {} exposes [] packages {} provides {}');
  world.app({}, "examples/deep/hello.roc");
  world.write("tool", "#!/usr/bin/env roc\napp [] {}");
  world.write("NOTES", "package [it] {}");
  assert.deepEqual(roots(world), ["examples/deep/hello.roc", "package/main.roc", "platform/main.roc", "tool"]);
});

scenario("an app with no header is a root, and any other file with no header is a module", (world) => {
  world.write("hello.roc", `${"# A long comment.\n".repeat(1000)}main! = |_| Ok({})\n`);
  world.write("Util.roc", "Util := []\n");
  assert.deepEqual([roots(world), load(world).modules], [["hello.roc"], [path.join(world.project, "Util.roc")]]);
});

scenario("the scope says whether to read the folder, all below it, or its repository", (world) => {
  for (const name of ["top", "apps/a", "apps/deep/b"]) world.app({}, `${name}.roc`);
  world.write(".git/HEAD", "");
  const count = (scope) => load(world, { place: "apps", scope }).roots.length;
  assert.deepEqual(["folder", "recursive", "repository"].map(count), [1, 2, 3]);
});

scenario("edits are tried in memory, and change neither the disk nor the workspace", (world) => {
  const [file, versionFile] = [world.app({ roc: MID }), path.join(world.project, ".roc-version")];
  const workspace = load(world);
  const edited = afterEdits(workspace, [
    { kind: "pin", file, from: MID, to: undefined },
    { kind: "pin", file: versionFile, from: undefined, to: NEW },
  ]);
  const pinOf = ({ reader }) => reader.pinForFile(file).text;
  assert.deepEqual([edited, workspace, load(world)].map(pinOf), [NEW, MID, MID]);
  assert.deepEqual([edited.versionFiles, edited.roots[0].header.pin], [[versionFile], undefined]);
});

scenario("hidden folders, node_modules, other repositories and links to folders are skipped", (world) => {
  for (const folder of ["own", ".hidden", "node_modules/x", "clone", "submodule"]) world.app({}, `${folder}/a.roc`);
  world.write("clone/.git/HEAD", "");
  world.write("submodule/.git", "gitdir: elsewhere");
  world.write(".git/HEAD", "");
  fs.symlinkSync(world.project, path.join(world.project, "own/loop"));
  assert.deepEqual(roots(world), ["own/a.roc"]);
});

scenario("what .gitignore ignores is skipped, and the nearest file has the last word", (world) => {
  world.write(".gitignore", "\ufeff/build/\r\n*.gen.roc\r\n");
  world.write("src/.gitignore", "!keep.gen.roc\n/local.roc\n");
  const names = ["build/a", "src/build/a", "src/a.gen", "src/keep.gen", "src/local", "src/deep/local", "Build/a"];
  for (const name of names) world.app({}, `${name}.roc`);
  assert.deepEqual(roots(world), ["Build/a.roc", "src/build/a.roc", "src/deep/local.roc", "src/keep.gen.roc"]);
});

scenario("a subfolder obeys its repository's .gitignore, unless that ignores the subfolder itself", (world) => {
  world.write(".git/HEAD", "");
  world.write(".gitignore", "*.gen.roc\nscratch\n");
  for (const name of ["src/a", "src/a.gen", "scratch/a"]) world.app({}, `${name}.roc`);
  assert.deepEqual([roots(world, "src"), roots(world, "scratch")], [["src/a.roc"], ["scratch/a.roc"]]);
});

scenario("a folder with no root, or a module, stands for the nearest main.roc above", (world) => {
  world.app({});
  world.app({}, "other.roc");
  world.write("lib/deep/Util.roc", "module []");
  assert.deepEqual([roots(world, "lib"), roots(world, "lib/deep/Util.roc")], [["main.roc"], ["main.roc"]]);
});

scenario("a folder with no Roc in it is no project", async (world) => {
  await world.fails("sync", /there is no Roc project in/);
  await world.fails("sync nowhere", /nowhere does not exist/);
});

scenario("past 50,000 files it stops and says why, or says what it could not check", async (world) => {
  world.publish();
  world.app({});
  const many = `mkdir .many && cd .many && seq 50001 | xargs touch`;
  assert.equal((await world.exec(["sh", "-c", many])).status, 0);
  // The scan for roots skips a hidden folder, and the search for mentions does not.
  await world.ok(`pin ${MID}`);
  const { stderr } = await world.ok(`pin ${NEW} --everywhere`);
  assert.match(stderr, /could not look for other files that name the old version: .* limit of 50,000/);

  fs.renameSync(path.join(world.project, ".many"), path.join(world.project, "many"));
  const publish = publisher(world);
  world.write("package/main.roc", packageHeader([publish("kit", "1.0.0")]));
  publish("kit", "1.1.0");
  const upgrade = await world.ok("upgrade kit --json", { cwd: path.join(world.project, "package") });
  assert.match(upgrade.stderr, /could not check the apps outside this folder .* limit of 50,000/);
  assert.match(JSON.parse(upgrade.stdout).unchecked[0], /^check the apps outside this folder/);
  assert.match((await world.ok("mirror ../mirror")).stderr, /could not add what the folders below need/);

  await world.fails("sync", /past the limit of 50,000 files in a project\nhint: run this in the project's own folder/);
  world.write(".gitignore", "many");
  assert.deepEqual(roots(world), ["main.roc", "package/main.roc"]);
}, { once: true });

scenario("an inner .gitignore can bring back a folder that an outer one ignores", (world) => {
  world.write(".gitignore", "build/\nskip.roc\n");
  world.write("examples/.gitignore", "!build/\n");
  for (const name of ["build/a", "examples/build/b", "examples/build/skip"]) world.app({}, `${name}.roc`);
  assert.deepEqual(roots(world), [path.join("examples", "build", "b.roc")]);
});
