import assert from "node:assert/strict";
import { test } from "node:test";
import { createContext } from "../../../src/core/cache/context.ts";
import { machineTarget } from "../../../src/system/host/machine_target.ts";

const target = (os, arch, stdout = "") =>
  machineTarget(
    createContext({ os, arch, env: { HOME: "/u" }, capture: () => Promise.resolve({ stdout, stderr: "" }) }),
  );

test("Rosetta gets the native build", async () => {
  assert.equal(await target("darwin", "x64", "1\n"), "macos_apple_silicon");
  assert.equal(await target("darwin", "x64"), "macos_x86_64");
});

test("an unsupported machine is named", async () => {
  await assert.rejects(target("freebsd", "riscv64"), /no builds for freebsd on riscv64/);
});
