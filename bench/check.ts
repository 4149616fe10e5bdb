import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { say } from "../scripts/tools.ts";
import type { Arena } from "./arena.ts";
import { publish, realArchive, TAG } from "./fixtures.ts";
import { type Contestant, race, shell } from "./measure.ts";
import type { Report } from "./report.ts";

const ROOTS = 100;

/** An app with no header, in which each function takes ten lines and calls the one before it. */
function appText(functions: number): string {
  const step = (n: number): string =>
    `step${n} : List(Str) -> List(Str)\nstep${n} = |words| {\n\tkept = words.keep_if(|word| word != "${n}")\n` +
    `\tmatch kept {\n\t\t[] => []\n\t\t[first, ..] => ${
      n > 0 ? `step${n - 1}` : ""
    }(kept.append("\${first}!"))\n\t}\n}\n\n`;
  const steps = Array.from({ length: functions }, (_, n) => step(n)).join("");
  return `${steps}main! = |args| {\n\techo!(Str.join_with(step${functions - 1}(args), " "))\n\tOk({})\n}\n`;
}

export function check(arena: Arena, report: Report): void {
  const roc = process.env.ROCUP_TEST_ROC;
  if (!roc) return say("| `check` needs a real compiler in ROCUP_TEST_ROC |");
  publish(arena, realArchive(arena.served, roc));
  arena.setUp(["install", "nightly"]);
  for (const functions of [1, 200]) {
    const cwd = path.join(arena.cwd, "..", `roots-${functions}`);
    fs.mkdirSync(cwd);
    fs.writeFileSync(path.join(cwd, ".roc-version"), TAG);
    for (let n = 0; n < ROOTS; n++) fs.writeFileSync(path.join(cwd, `app${n}.roc`), `# ${n}\n${appText(functions)}`);
    const xargs = shell("xargs -P", `ls *.roc | xargs -n 1 -P ${os.availableParallelism()} "${roc}" check --no-cache`);
    const times = race(
      [...arena.rocup(["check", "--", "--no-cache"]), xargs].map((each) => ({ ...each, cwd })),
      5,
      arena,
    );
    const lines = appText(functions).split("\n").length;
    report(`\`check\` of ${ROOTS} roots of ${lines} lines`, times, { peer: "xargs -P" });
  }
  checkInCopy(arena, report);
}

/** Small roots, on which the scratch copy costs most. Each header pins another compiler, so each has to be edited. */
function checkInCopy(arena: Arena, report: Report): void {
  function writeProject(name: string, pin: string): string {
    const cwd = path.join(arena.cwd, "..", name);
    fs.mkdirSync(cwd);
    for (let n = 0; n < ROOTS; n++) {
      fs.writeFileSync(path.join(cwd, `package${n}.roc`), `package [] { roc: "${pin}" }\n\nimport Module${n}\n`);
      fs.writeFileSync(path.join(cwd, `Module${n}.roc`), `Module${n} := [].{\n\tvalue : U8\n\tvalue = ${n}\n}\n`);
    }
    return cwd;
  }
  const [pinned, older] = [writeProject("pinned", TAG), writeProject("pinned-older", "nightly-2026-08-10-0000000")];
  const plain = arena.rocup(["check", "--", "--no-cache"]).map((each) => ({ ...each, cwd: pinned }));
  const inCopy = arena.rocup(["check", "--strict", "--roc", TAG, "--", "--no-cache"]);
  const peer = "a plain `check` on Deno";
  const contestants = [...inCopy.map((each) => ({ ...each, cwd: older })), { ...plain[0], name: peer } as Contestant];
  report(`\`check --roc\` of ${ROOTS} small packages`, race(contestants, 9, arena), { peer });
}
