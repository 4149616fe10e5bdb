/**
 * Runs each flow in this folder's `.txt` files, and compares all of its output with what is recorded there.
 * `deno task transcripts` records the output again. test/support/transcript.ts describes the format.
 */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { publishJudges } from "../support/judging.ts";
import { servePackageList } from "../support/package_list.ts";
import { packageRepository } from "../support/repositories.ts";
import { TARGET } from "../support/server.ts";
import { formatTranscript, parseTranscript, runFlow } from "../support/transcript.ts";
import { MID, NEW, OLD, ROOT, scenario } from "../support/world.ts";

const FOLDER = path.join(ROOT, "test", "transcripts");
const NOW = String(Date.parse("2026-08-23T12:00:00Z") / 1000);

/** Publishes the compilers and packages that every flow can use, and returns the placeholders. */
function publish(world) {
  publishJudges(world, [OLD, MID, NEW, "0.1.0"]);
  const packages = {};
  const repositories = {};
  function release(name: string, tag: string, header?: string) {
    repositories[name] ??= packageRepository(world, `acme/${name}`);
    const url = repositories[name].release(tag, { header });
    const hash = path.basename(url, ".tar.zst");
    Object.assign(packages, {
      [`[${name} ${tag}]`]: url,
      [`[hash of ${name} ${tag}]`]: hash,
      [`[start of hash of ${name} ${tag}]`]: hash.slice(0, 8),
    });
    return url;
  }
  const [, json] = ["1.0.0", "1.1.0", "2.0.0"].map((tag) => release("json", tag));
  release("csv", "1.0.0", `package [] { json: "${json}" }`);
  release("cli", "0.1.0", 'platform "cli" requires {} { main! : {} } exposes [] packages {} provides {}');
  const fails = "\n# check: echo 'error: Str has no function named scan'; exit 1\n";
  release("parser", "1.0.0", `package [Parser, Csv] { roc: "${NEW}" }`);
  release("parser", "1.1.0", `package [Parser, Csv] { json: "${json}", roc: "0.2.0" }${fails}`);
  release("future", "1.0.0", `package [Future] { roc: "0.2.0" }${fails}`);
  servePackageList(world).markdown += "## More packages\n- [acme/parser](https://github.com/acme/parser): Parsers\n";
  world.server.files.delete(new URL(release("gone", "1.0.0")).pathname);
  return {
    ...packages,
    "[PROJECT]": world.project,
    "[HOME]": world.home,
    "[BASE]": world.base,
    "[SERVER]": world.server.url,
    "[HOST]": new URL(world.server.url).host,
    "[TARGET]": TARGET,
  };
}

for (const name of fs.readdirSync(FOLDER).filter((each) => each.endsWith(".txt")).sort()) {
  const file = path.join(FOLDER, name);
  const flows = parseTranscript(fs.readFileSync(file, "utf8"));
  for (const flow of flows) {
    scenario(`${name}: ${flow.title}`, async (world) => {
      world.env.ROCUP_TEST_NOW = NOW;
      const lines = await runFlow(world, flow, publish(world));
      if (!process.env.ROCUP_TEST_UPDATE) return assert.equal(lines.join("\n"), flow.lines.join("\n"));
      flow.lines = lines;
      fs.writeFileSync(file, formatTranscript(flows));
    }, { needs: ["sh", "git"], once: true });
  }
}
