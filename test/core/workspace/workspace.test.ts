import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { findProject } from "../../../src/core/workspace/project.ts";
import { scenario } from "../../support/world.ts";

const roots = (world, place?) =>
  [...findProject({ cwd: world.project }, place).roots.keys()].map((file) => path.relative(world.project, file));

scenario("a project is the apps, packages and platforms at or below a folder", (world) => {
  world.write("package/main.roc", "package [A] {}");
  world.write("package/A.roc", "module []");
  world.write("platform/main.roc", 'platform "p" requires {} {} exposes [] packages {} provides {}');
  world.app({}, "examples/deep/hello.roc");
  world.write("tool", "#!/usr/bin/env roc\napp [] {}");
  world.write("NOTES", "package [it] {}");
  assert.deepEqual(roots(world), ["examples/deep/hello.roc", "package/main.roc", "platform/main.roc", "tool"]);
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

scenario("past 50,000 files it stops, and says why", async (world) => {
  world.app({});
  const many = `mkdir many && cd many && seq 50001 | xargs touch`;
  assert.equal((await world.exec(["sh", "-c", many])).status, 0);
  await world.fails("sync", /past the limit of 50,000 files in a project\nhint: run this in the project's own folder/);
  world.write(".gitignore", "many");
  assert.deepEqual(roots(world), ["main.roc"]);
}, { once: true });

scenario("an inner .gitignore can bring back a folder that an outer one ignores", (world) => {
  world.write(".gitignore", "build/\nskip.roc\n");
  world.write("examples/.gitignore", "!build/\n");
  for (const name of ["build/a", "examples/build/b", "examples/build/skip"]) world.app({}, `${name}.roc`);
  assert.deepEqual(roots(world), [path.join("examples", "build", "b.roc")]);
});
