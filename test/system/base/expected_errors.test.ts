import assert from "node:assert/strict";
import { test } from "node:test";
import { failedTo, RocupError } from "../../../src/system/base/errors.ts";
import { isUnreadable, isUnusable, isUnwritable, unless } from "../../../src/system/base/expected_errors.ts";
import { exists } from "../../../src/system/host/files/read.ts";
import { fileSystem } from "../../../src/system/host/runtime/runtime.ts";
import { MID, NEW, scenario } from "../../support/world.ts";

const failing = (code) => () => {
  throw Object.assign(new Error("failed"), { code });
};

test("an error is ignored only if it is of the kind that was named", () => {
  assert.equal(unless(isUnreadable, failing("EACCES")), undefined);
  assert.equal(unless(isUnwritable, failing("ENOSPC")), undefined);
  assert.throws(() => unless(isUnreadable, failing("EMFILE")), /failed/);
  for (const kind of [isUnreadable, isUnwritable, isUnusable]) {
    for (const code of ["ERR_INVALID_ARG_TYPE", "EBADF", undefined]) assert.throws(() => unless(kind, failing(code)));
  }
  assert.ok(isUnusable(failedTo("read", Object.assign(new Error(), { code: "EACCES" }))));
  assert.ok(!isUnusable(new RocupError("the download failed")));
});

test("a path with a NUL leads nowhere, but an argument of the wrong type is a bug that shows", () => {
  assert.equal(exists("a\0b"), false);
  assert.throws(() => unless(isUnreadable, () => fileSystem.setPermissions("nowhere", undefined)), TypeError);
});

for (const file of ["flake.lock", ".gitignore", ".github/workflows/ci.yml"]) {
  scenario(`sync passes over a ${file} that is past the size limit`, async (world) => {
    world.publish();
    world.app({});
    world.write(file, " ".repeat(2 ** 20 + 1));
    assert.equal((await world.json("sync")).compilers[0].version, "0.1.0");
  });
}

scenario("fixtures with bad pins do not stop formatting", async (world) => {
  world.publish();
  await world.ok(`install ${NEW} ${MID}`);
  world.app({ roc: MID }, "examples/a.roc");
  world.app({ roc: "not a version" }, "fixtures/bad.roc");
  world.write("fixtures/twice.roc", 'app [] { roc: "0.1.0", roc: "0.1.0" }');
  assert.match((await world.ok("run fmt .")).stdout, new RegExp(`stand-in ${MID}`));
}, { needs: ["sh"] });
