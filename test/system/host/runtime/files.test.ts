/** One set of tests for both sides of the runtime. Deno can load both, and Bun only Node's. */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { deno } from "../../../../src/system/host/runtime/deno.ts";
import { denoFiles } from "../../../../src/system/host/runtime/deno_files.ts";
import { nodeFiles } from "../../../../src/system/host/runtime/node_files.ts";
import { scenario } from "../../../support/world.ts";

const SIDES = { "Node's API": nodeFiles(), ...deno && { "Deno's API": denoFiles(deno) } };
const bytes = (text) => new TextEncoder().encode(text);
const kind = (entry) => [entry.isFile(), entry.isDirectory(), entry.isSymbolicLink()];

/** A call, the code that it fails with, and the path that its error names. */
const FAILURES = [
  ["readFile", ["missing"], "ENOENT"],
  ["readFile", ["file/below"], "ENOTDIR"],
  ["readFile", ["circle"], "ELOOP"],
  ["stat", ["circle"], "ELOOP"],
  ["lstat", ["x".repeat(300)], "ENAMETOOLONG"],
  ["list", ["missing"], "ENOENT"],
  ["list", ["file"], "ENOTDIR"],
  ["realPath", ["missing"], "ENOENT"],
  ["readLink", ["file"], "EINVAL"],
  ["makeFolder", ["file"], "EEXIST"],
  ["removeFile", ["missing"], "ENOENT"],
  ["removeEmptyFolder", ["folder"], "ENOTEMPTY"],
  ["removeEmptyFolder", ["file"], "ENOTDIR"],
  ["rename", ["file", "folder"], "EISDIR"],
  ["hardLink", ["file", "folder/inner"], "EEXIST"],
  ["symlink", ["folder", "file"], "EEXIST"],
  ["copy", ["file", "missing/copy"], "ENOENT"],
];

for (const [side, files] of Object.entries(SIDES)) {
  const check = (name, body) =>
    scenario(`${side}: ${name}`, (world) => {
      const at = (name) => path.join(world.project, name);
      world.write("file", "hello");
      world.write("folder/inner", "");
      fs.symlinkSync("file", at("link"));
      fs.symlinkSync("circle", at("circle"));
      return body(at);
    }, { needs: ["sh"] });

  check("a failure has the system's code, and names its path", (at) => {
    for (const [call, names, code] of FAILURES) {
      assert.throws(() => files[call](...names.map(at)), (error) => {
        assert.deepEqual([call, error.code], [call, code]);
        // Deno's `node:fs`, which rocup does not use, leaves the path out of these.
        const isUnnamed = deno && side === "Node's API" && ["symlink", "copy"].includes(call);
        if (!isUnnamed) assert.equal(error.dest ?? error.path, at(names.at(-1)), call);
        return true;
      });
    }
  });

  check("a name with a NUL fails with a code", (at) => {
    assert.throws(() => files.readFile(at("a\0b")), ({ code }) => typeof code === "string");
  });

  check("a missing path is described as undefined", (at) => {
    assert.deepEqual([files.stat(at("missing")), files.lstat(at("missing"))], [undefined, undefined]);
  });

  check("a file is described as the system describes it", (at) => {
    files.setPermissions(at("file"), 0o751);
    files.setTimes(at("file"), 1000, 2000.5);
    const [info, expected] = [files.stat(at("link")), fs.statSync(at("file"))];
    for (const field of ["size", "uid", "gid", "dev", "ino", "nlink"]) assert.equal(info[field], expected[field]);
    assert.deepEqual([info.mode, info.atimeMs, info.mtimeMs], [0o100751, 1_000_000, 2_000_500]);
  });

  check("a link is followed only when asked", (at) => {
    assert.deepEqual(kind(files.lstat(at("link"))), [false, false, true]);
    assert.deepEqual(kind(files.stat(at("link"))), [true, false, false]);
    assert.deepEqual([files.readLink(at("link")), files.realPath(at("link"))], ["file", at("file")]);
  });

  check("a listing gives each entry's own kind", (at) => {
    const listed = Object.fromEntries(files.list(at(".")).map((entry) => [entry.name, kind(entry).indexOf(true)]));
    assert.deepEqual(listed, { file: 0, folder: 1, link: 2, circle: 2 });
  });

  check("each mode opens as fopen's does", (at) => {
    for (const [mode, expected] of [["r+", "HIllo"], ["a", "HIlloHI"], ["w", "HI"]]) {
      const opened = files.open(at("file"), mode);
      assert.equal(opened.write(bytes("HI")), 2);
      opened.flush();
      opened.close();
      assert.equal(fs.readFileSync(at("file"), "utf8"), expected);
    }
    assert.throws(() => files.open(at("file"), "wx"), { code: "EEXIST", path: at("file") });
    assert.throws(() => files.open(at("missing"), "r+"), { code: "ENOENT", path: at("missing") });
  });

  check("a new file has the permissions asked for", (at) => {
    files.open(at("private"), "wx", 0o600).close();
    assert.equal(fs.statSync(at("private")).mode & 0o777, 0o600);
  });

  check("reads go on from the last, and give 0 at the end", (at) => {
    const opened = files.open(at("file"), "r");
    assert.deepEqual([3, 3, 3].map((size) => opened.read(new Uint8Array(size))), [3, 2, 0]);
    opened.close();
  });

  check("a hard link shares its file, and a copy does not", (at) => {
    files.hardLink(at("file"), at("twin"));
    files.copy(at("file"), at("copy"));
    files.rename(at("copy"), at("moved"));
    fs.writeFileSync(at("file"), "new");
    assert.deepEqual(["twin", "moved"].map((name) => fs.readFileSync(at(name), "utf8")), ["new", "hello"]);
  });

  for (const call of ["removeTree", "removeTreeInBackground"]) {
    check(`${call} spares what a link leads to`, async (at) => {
      files.makeFolder(at("tree/deep"));
      files.symlink(at("folder"), at("tree/deep/link"));
      await files[call](at("tree"));
      assert.deepEqual([fs.existsSync(at("tree")), fs.existsSync(at("folder/inner"))], [false, true]);
    });
  }
}
