/** The command that `upgrade` and `pin` print for the other files that still name an old version. */
import assert from "node:assert/strict";
import fs from "node:fs";
import { packageRepository, snapshot } from "../../support/repositories.ts";
import { MID, NEW, OLD, scenario } from "../../support/world.ts";

const printedCommand = ({ stdout }) => /^To update .* now: (.*)$/m.exec(stdout)[1];

scenario("the printed command updates the listed lines only, offline and without the cache", async (world) => {
  world.publish();
  const { release } = packageRepository(world, "acme/json");
  const [ancient, old, current] = ["0.9.0", "1.0.0", "1.1.0"].map((tag) => release(tag));
  const other = packageRepository(world, "acme/yaml").release("1.0.0");
  const readme = (tag, url) =>
    `Needs ${tag}, and once ${OLD}.\r\nSee ${url}. Or [${url}](${url}), <${url}>, \`${url}#main.roc\`\r\n${ancient} ${other}\r\n`;
  world.app({ json: old, roc: MID });
  world.write("README.md", readme(MID, old));
  world.write("CHANGELOG.md", old);
  const command = printedCommand(await world.ok("upgrade"));
  assert.equal(command, `rocup upgrade --replace roc@${MID}..${NEW} --replace acme/json@1.0.0..1.1.0`);

  release("1.2.0");
  fs.rmSync(world.cache, { recursive: true });
  const [header, line] = [world.read("main.roc"), `${command.slice("rocup ".length)} --offline`];
  assert.match((await world.ok(`${line} --dry-run`)).stdout, /^Would move 2 lines/);
  assert.equal(world.read("README.md"), readme(MID, old));
  await world.ok(line);
  assert.deepEqual(["README.md", "CHANGELOG.md", "main.roc"].map((file) => world.read(file)), [
    readme(NEW, current),
    old,
    header,
  ]);
});

scenario("the printed command finds a URL wherever `upgrade` found it", async (world) => {
  const { release } = packageRepository(world, "acme/json");
  const [old, current] = ["1.0.0", "1.1.0"].map((tag) => release(tag, { names: ["a-long-name-for-the-bundle-"] }));
  const forms = ["URL?x=1", "_URL_", "URL...and", "URL--see", "https://proxy.example/URL", "[URL](URL)"];
  world.app({ json: old });
  forms.forEach((form, index) => world.write(`${index}.md`, form.replaceAll("URL", old)));
  await world.ok(printedCommand(await world.ok("upgrade json")).slice("rocup ".length));
  assert.deepEqual(forms.map((_, index) => world.read(`${index}.md`).replaceAll(current, "URL")), forms);
});

scenario("`pin` prints the command with the folder that it was given", async (world) => {
  world.publish();
  world.app({ roc: MID }, "my app/main.roc");
  world.write("my app/README.md", MID);
  const command = printedCommand(await world.ok(["pin", NEW, "my app", "--recursive"]));
  assert.equal(command, `cd 'my app' && rocup upgrade --replace roc@${MID}..${NEW}`);
});

scenario("--replace refuses a new version that the project does not use, and bad arguments", async (world) => {
  const { release } = packageRepository(world, "acme/json");
  world.app({ json: release("1.0.0"), roc: MID });
  world.write("README.md", OLD);
  const before = snapshot(world);
  await world.fails(`upgrade --replace roc@${OLD}..${NEW}`, /does not use roc nightly-2026-08-22/);
  await world.fails("upgrade --replace json@1.0.0..1.1.0", /does not use json 1\.1\.0/);
  await world.fails(`upgrade --replace roc@what?..${MID}`, /is not a version/);
  await world.fails("upgrade --replace json@1.0.0", /NAME@OLD\.\.NEW/, { status: 2 });
  await world.fails(`upgrade json --replace roc@${OLD}..${MID}`, /upgrades nothing/, { status: 2 });
  assert.deepEqual(snapshot(world), before);
});

scenario("a text file that is too large to search is named, and a binary one is not", async (world) => {
  world.publish();
  world.app({ roc: MID });
  world.write("docs/big.md", `${MID}\n`.padEnd(2 ** 20 + 1));
  world.write("logo.png", new Uint8Array(2 ** 21));
  const { stdout, stderr } = await world.ok("upgrade --everywhere --json");
  assert.match(stderr, /did not look for the old version in 1 file over 1 MiB\n +docs\/big\.md\n/);
  assert.deepEqual(JSON.parse(stdout).unchecked, [`look for the old version in ${world.project}/docs/big.md`]);
});
