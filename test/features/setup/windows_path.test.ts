import assert from "node:assert/strict";
import path from "node:path";
import { installSelf } from "../../../src/features/setup/self_install.ts";
import { uninstallSelf } from "../../../src/features/setup/self_uninstall.ts";
import { editWindowsPath } from "../../../src/features/setup/windows_path.ts";
import * as rocup from "../../../src/mod.ts";
import { WINDOWS, windows } from "../../support/windows_host.ts";
import { NEW, scenario, walk } from "../../support/world.ts";

scenario("Windows: PATH keeps its %VARIABLES% and its type, and uninstall puts it back", async (world) => {
  world.server.release(NEW, WINDOWS);
  for (
    const original of [{ kind: "ExpandString", value: "%JAVA_HOME%\\bin;C:\\Jürgen;" }, { kind: "String", value: "" }]
  ) {
    const registry = { ...original };
    const context = windows(world, registry);
    await installSelf(context);
    assert.equal(await editWindowsPath(context, "add"), false);
    assert.deepEqual(registry, {
      kind: original.kind,
      value: [context.folders.bin, original.value].filter(Boolean).join(";"),
    });
    await rocup.installCompiler(context, rocup.parseVersion("nightly"));
    // The stand-in for rocup.exe is a script, which only its own copy can vouch for.
    await uninstallSelf({ ...context, self: [path.join(context.folders.bin, "rocup.exe")] });
    assert.deepEqual([registry, walk(world.home)], [original, []]);
  }
});

scenario("Windows: a PATH that has the bin folder in another spelling is left alone", async (world) => {
  assert.equal(
    await editWindowsPath(windows(world, { kind: "ExpandString", value: "%LocalAppData%\\Rocup\\bin\\" }), "add"),
    false,
  );
});
