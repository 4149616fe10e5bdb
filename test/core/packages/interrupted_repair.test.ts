import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { bundle, members } from "../../support/archives.ts";
import { scenario, walk } from "../../support/world.ts";

scenario(
  "a killed repair never leaves main.roc, the compiler's sign of a whole package, in half of one",
  async (world) => {
    // It is in the middle both of the archive and of the alphabet, so no order puts it last by chance.
    const files = { "A.roc": "module []", "main.roc": "package [] {}", "z/Z.roc": "module []" };
    const { url, hash } = world.server.serve(bundle(members(files)));
    await world.ok(`fetch ${url}`);
    const view = world.inCache("packages", hash);

    const states = new Set<string>();
    for (let step = 1;; step++) {
      for (const name of walk(view)) fs.rmSync(path.join(view, name));
      const env = { ROCUP_TEST_CRASH_AT: String(step) };
      const { signal, all } = await world.run(`fetch --offline ${url}`, { env });
      const present = walk(view);
      states.add(present.join(" "));
      if (present.includes("main.roc")) break;
      assert.equal(signal, "SIGKILL", all);
    }
    assert.deepEqual([...states].filter(Boolean).slice(-2), ["A.roc z/Z.roc", "A.roc main.roc z/Z.roc"]);
  },
);
