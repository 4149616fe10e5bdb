/** What `new` and `add` write, and what the manual's first pages say, before the real compiler. */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { shellQuote } from "../../src/system/base/shell_quote.ts";
import { bundle, members } from "../support/archives.ts";
import { servePackageList } from "../support/package_list.ts";
import { packageRepository, serveSource } from "../support/repositories.ts";
import { ROCUP, ROOT } from "../support/world.ts";
import { bundlePackage, bundlePlatform, roc, rocPasses, VERSION, withRealCompiler } from "./real_compiler.ts";

async function shell(world, script: string) {
  world.write(path.join(world.bin, "rocup"), `#!/bin/sh\nexec ${ROCUP.map(shellQuote).join(" ")} "$@"\n`, 0o755);
  const { status, stdout, all } = await world.exec(["sh", "-ec", script]);
  assert.equal(status, 0, all);
  return stdout;
}

withRealCompiler("the hello world greets, the package passes its tests, and both are formatted", async (world) => {
  await world.ok(`install ${VERSION}`);
  const [hello, words] = [await world.json("new hello"), await world.json("new my-words --package")];
  assert.deepEqual([hello.check, words.check], ["passed", "passed"]);
  assert.equal(await shell(world, hello.run), "Hello, World!\n");
  await shell(world, `${words.run} --strict`);
  await rocPasses(world, ["fmt", "--check", "hello", "my-words"]);
  world.write("my-words/Greeting.roc", world.read("my-words/Greeting.roc").replace("Hello, ${", "Bye, ${"));
  assert.deepEqual(JSON.parse((await world.run("test my-words --json")).stdout).map(({ status }) => status), [
    "failed",
    "failed",
  ]);
});

withRealCompiler("an app from a platform's example checks, and so does one with a local package", async (world) => {
  await world.ok(`install ${VERSION}`);
  packageRepository(world, "acme/bytes").release("1.0.0", { archive: await bundlePlatform(world) });
  serveSource(world, "acme/bytes", {
    "1.0.0": { "examples/one.roc": 'app [main] { bytes: platform "../platform/main.roc" }\n\nmain = 1\n' },
  });
  assert.equal((await world.json("new app --platform acme/bytes")).check, "passed");
  await world.ok("new words --package");
  await world.ok("add ./words app");
  world.write(
    "app/main.roc",
    world.read("app/main.roc").replace(
      "main = 1",
      'import words.Greeting\n\nmain = 1\n\nexpect Greeting.hello("") != ""',
    ),
  );
  await rocPasses(world, ["test", "app/main.roc"]);
});

withRealCompiler("add gives a hello world a package exactly when the compiler takes that", async (world) => {
  await world.ok(`install ${VERSION}`);
  for (const line of ["new hello", "new words --package"]) await world.ok(line);
  world.write("hello/by_hand.roc", `app [main!] { words: "../words/main.roc" }\n\n${world.read("hello/main.roc")}`);
  const isTaken = (await roc(world, ["check", "hello/by_hand.roc"])).status === 0;
  assert.equal((await world.run("add ./words hello/main.roc")).status === 0, isTaken);
  await rocPasses(world, ["check", "hello/main.roc"]);
});

withRealCompiler("the page on publishing runs as written", async (world) => {
  await world.ok(`install ${VERSION}`);
  const { release } = packageRepository(world, "OWNER/words");
  // The stand-in for gh keeps the file that it is given, and the test publishes it.
  world.write(path.join(world.bin, "gh"), `#!/bin/sh\ncp "$4" ${world.base}/\n`, 0o755);
  const page = fs.readFileSync(path.join(ROOT, "docs/publishing.md"), "utf8");
  const [publish, use, bump] = [...page.matchAll(/```sh\n([^]*?)```/g)].map(([, script]) => script);
  await shell(world, publish);
  const name = fs.readdirSync(world.base).find((each) => each.endsWith(".tar.zst"));
  release("1.0.0", { archive: { name, bytes: fs.readFileSync(path.join(world.base, name)) } });
  await shell(world, `rocup new user --package; cd user\n${use}\nrocup check`);
  world.write(
    "words/Greeting.roc",
    world.read("words/Greeting.roc").replace("\n}\n", '\n\n\tbye : Str\n\tbye = "Bye"\n}\n'),
  );
  assert.match(await shell(world, `cd words\n${bump}`), /1\.1\.0/);
});

withRealCompiler("search leads to a tested program, past a release that does not compile", async (world) => {
  await world.ok(`install ${VERSION}`);
  servePackageList(world);
  const { release } = packageRepository(world, "acme/json");
  release("1.0.0", { archive: await bundlePackage(world, "Codec", { value: "7" }) });
  const files = {
    "main.roc": "package [Codec] {}\n",
    "Codec.roc": "Codec := [].{\n\tvalue = Str.no_such_function(1)\n}\n",
  };
  release("1.1.0", { archive: bundle(members(files)) });
  await world.ok("init --package");

  const added = await world.ok(/rocup (add .*)/.exec((await world.ok("search decode")).stdout)[1]);
  assert.match(added.all, /Added acme\/json 1\.0\.0[^]*Skipped acme\/json 1\.1\.0.*\n.*Codec\.roc:2/);
  const line = added.stdout.trim().split("\n").at(-1).trim();
  world.write("main.roc", `${world.read("main.roc")}\n${line}\n\nexpect Codec.value == 7\n`);
  await world.ok("test --strict");
  await rocPasses(world, ["fmt", "--check", "."]);
  await shell(world, (await world.json("info json")).docs);
  assert.ok(fs.existsSync(path.join(world.project, "generated-docs/index.html")));
});
