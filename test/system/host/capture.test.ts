import assert from "node:assert/strict";
import fs from "node:fs";
import { capture } from "../../../src/system/host/capture.ts";
import { scenario } from "../../support/world.ts";

const shell = (line, env = {}) => capture(["/bin/sh", "-c", line], env);
const check = (name, body) => scenario(`a captured program ${name}`, body, { needs: ["sh"] });

check("gets the given variables alone, and no input", async () => {
  const captured = await shell('read -r line; echo "$A|$B|$HOME|$line"; echo é >&2', { A: "a", B: undefined });
  assert.deepEqual(captured, { failure: undefined, stdout: "a|||\n", stderr: "é\n" });
});

check("that fails says how", async (world) => {
  assert.equal((await shell("exit 3")).failure, "it exited with status 3");
  assert.equal((await shell("kill -KILL $$")).failure, "it was ended by SIGKILL");
  assert.equal((await capture([`${world.project}/missing`], {})).failure, "it could not be started (ENOENT)");
  assert.equal((await capture([world.write("plain", "")], {})).failure, "it could not be started (EACCES)");
});

check("that prints without end is stopped", async () => {
  assert.ok((await shell("exec yes", { PATH: "/usr/bin:/bin" })).failure);
});

check("that is still open for writing is started once it is closed", async (world) => {
  const program = world.write("new", "#!/bin/sh\necho ran\n", 0o755);
  const descriptor = fs.openSync(program, "a");
  const captured = capture([program], {});
  fs.closeSync(descriptor);
  assert.equal((await captured).stdout, "ran\n");
});
