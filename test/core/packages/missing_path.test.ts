import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { scenario } from "../../support/world.ts";

const PACKAGE = "package [] {}\n";

scenario("the hint for a missing path dependency fits the cause", async (world) => {
  for (const file of ["libs/Json/main.roc", "libs/db.roc", "libs/bare/other.roc", "vendor/ready/other.roc"]) {
    world.write(file, PACKAGE);
  }
  for (const folder of [".git", "vendor/empty"]) fs.mkdirSync(path.join(world.project, folder));
  world.write(".gitmodules", '[submodule "a"]\r\n\tpath = vendor/empty\r\n[submodule "b"]\n\tpath = vendor/ready\n');
  fs.symlinkSync("/secret-target", path.join(world.project, "libs/link"));
  world.write("../private/secret_key", "");

  const hints = {
    "../../sibling/main.roc": /sibling does not exist; if it is another repository, clone it/,
    "../vendor/empty/main.roc": /git -C \S+ submodule update --init/,
    "../vendor/empty": /submodule update/,
    "../vendor/ready/main.roc": /ready\/main\.roc does not exist; a path is relative/,
    "../libs/bare": /folder has no main\.roc/,
    "../libs/link/main.roc": /libs\/link is a broken symlink/,
    "../libs/json/mian.roc": /did you mean `\.\.\/libs\/Json\/main\.roc`/,
    "../libs/db": /did you mean `\.\.\/libs\/db\.roc`/,
    "libs/Json/main.roc": /write `\.\.\/libs\/Json\/main\.roc`/,
    "example.com/1.0.0/abc.tar.zst": /start it with `https:\/\/`/,
    "me:secret@example.com/abc": /start it with `https:\/\/`/,
    "owner/repo@1.0.0": /rocup add owner\/repo@1\.0\.0/,
    "gone/main.roc": /examples\/gone does not exist; a path is relative/,
    "~/libs/main.roc": /does not expand `~`/,
    "..\\\\libs\\\\db.roc": /write the path with `\/`/,
    "../../private/secret_ke": /secret_ke does not exist/,
    ["a/".repeat(600)]: /too long/,
  };
  world.app(Object.fromEntries(Object.keys(hints).map((source, index) => [`p${index}`, source])), "examples/app.roc");
  const { stderr } = await world.fails("fetch examples/app.roc", /there is no file/);
  const printed = stderr.match(/^hint: .*/gm);
  Object.values(hints).forEach((expected, index) => assert.match(printed[index], expected));
  assert.doesNotMatch(stderr, /secret-target|secret_key|secret@/);
});

scenario("a file that a downloaded package lacks is not blamed on the user's path", async (world) => {
  world.app({ broken: world.server.package("Broken", { util: "util/main.roc" }).url });
  await world.fails(
    "fetch",
    /there is no file `util\/main\.roc`\n(.*\n)*hint: the package was probably published without/,
  );
});
