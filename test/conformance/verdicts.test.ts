/** `check`, `test` and proofs, with a real compiler. */
import assert from "node:assert/strict";
import path from "node:path";
import { appHeader, platformHeader, publisher, releasesIn } from "../support/graphs.ts";
import { VERSION, withRealCompiler } from "./real_compiler.ts";

withRealCompiler("check and test tell a pass, a warning, an error and a failed expectation apart", async (world) => {
  world.write(".roc-version", VERSION);
  const bodies = { error: "nope", expect: "Ok({})", good: "Ok({})", warned: "x = 1\n\tOk({})" };
  for (const [name, body] of Object.entries(bodies)) {
    world.write(`${name}.roc`, `main! = |_| {\n\t${body}\n}\n\nexpect 1 == ${name === "expect" ? 2 : 1}\n`);
  }
  const statuses = async (command) =>
    JSON.parse((await world.run(`${command} --json`)).stdout).map(({ file, status }) =>
      `${path.basename(file, ".roc")} ${status}`
    );
  assert.deepEqual(await statuses("check"), ["error failed", "expect passed", "good passed", "warned warnings"]);
  assert.deepEqual(await statuses("test"), ["error failed", "expect failed", "good passed", "warned warnings"]);
  world.write("build", "#!/usr/bin/env roc\nmain! = |_| Ok({})\n", 0o755);
  await world.ok("check build");
  const { stdout } = await world.run("test", { env: { GITHUB_ACTIONS: "true" } });
  assert.match(stdout, /^::error file=error.roc,line=2,col=2,.*\n::error file=expect.roc,line=5,col=1,/m);
});

withRealCompiler("upgrade --prove holds back a platform that breaks only an example", async (world) => {
  world.write(".roc-version", VERSION);
  const publish = publisher(world);
  const [platform] = ["1.0.0", "1.1.0"].map((tag) => publish("pf", tag, platformHeader()));
  publish("pf", "1.2.0", platformHeader().replaceAll("U8", "Str"));
  world.write("package/main.roc", "package [] {}\n");
  world.write("examples/app.roc", appHeader(platform, ["../package/main.roc"]));
  assert.match(
    (await world.ok("upgrade --prove")).stdout,
    /Held back acme\/pf 1.2.0: `roc check examples\/app.roc` fails/,
  );
  assert.deepEqual(releasesIn(world, "examples/app.roc"), ["pf 1.1.0"]);
  await world.ok("test --strict");
});
