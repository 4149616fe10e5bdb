import assert from "node:assert/strict";
import { test } from "node:test";
import { asOneWindowsArgument, denoMayRewrite } from "../../../../src/system/host/runtime/deno_arguments.ts";

test("only a command that refers to the executable needs protecting from Deno", () => {
  const mayRewrite = (...command: string[]) => denoMayRewrite(command, { OWN: "/bin/rocup", A: "a" }, "/bin/rocup");
  assert.ok(mayRewrite("/bin/rocup", "test"));
  assert.ok(mayRewrite("sh", "-c", "'/bin/rocup' test"));
  assert.ok(mayRewrite("sh", "-c", "${OWN} test"));
  assert.ok(!mayRewrite("sh", "-c", "rocup test $A"));
});

test("on Windows the arguments become one quoted line, and the executable's path is respelled", () => {
  const own = String.raw`C:\bin\rocup.exe`;
  assert.deepEqual(
    asOneWindowsArgument(["run.exe", own, "", "a b\\", 'say \\"x"'], own),
    ["run.exe", String.raw`C:\bin\rocup.exe "" "a b\\" "say \\\"x\""`],
  );
  assert.deepEqual(asOneWindowsArgument([own], own), [String.raw`C:\bin\.\rocup.exe`]);
});
