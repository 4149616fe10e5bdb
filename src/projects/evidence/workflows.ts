/** What a repository's GitHub workflows say about Roc. They are searched as text, since scripts in them count too. */
import { isUnusable, unless } from "../../base/expected_errors.ts";
import { splitLines } from "../../base/text.ts";
import type { Pin } from "../../headers/find_pin.ts";
import { listIfReadable, readSmallText } from "../../host/files/read.ts";
import { path } from "../../host/paths.ts";
import { tryParseVersion } from "../../releases/version.ts";

export interface WorkflowFacts {
  tags: Pin[];
  followNightlies: boolean;
}

/** Only Roc has tags of these forms. One in backticks is an example in some prose. */
const ROC_TAG = /(?<![\w`]|\w-)(nightly-\d{4}-\w+-\d\d?-[0-9a-f]{7,40}(?:-safe)?|alpha\d-rolling)(?![\w-])/;
/** A plain number is Roc's only where something says so. */
const NAMED_RELEASE = /(?:\broc[-_](?:version|tag)["']?\s*[:=]\s*["']?|roc-lang\/roc\/releases\/download\/)([\w.-]+)/i;
const ROCUP_COMMAND = /\brocup (?:install|use|default) ([\w.-]+)/;
const VERSION_INPUT = /(?<![\w-])version:\s*["']?([\w.-]+)/;

export function readWorkflows(top: string): WorkflowFacts {
  const folder = path.join(top, ".github", "workflows");
  const names = listIfReadable(folder).map(({ name }) => name).sort();
  const facts: WorkflowFacts = { tags: [], followNightlies: false };
  for (const file of names.filter((name) => /\.ya?ml$/.test(name)).map((name) => path.join(folder, name))) {
    const workflow = unless(isUnusable, () => readSmallText(file))?.text ?? "";
    for (const { line, number, inSetupStep } of stepLines(workflow)) {
      const patterns = [ROC_TAG, NAMED_RELEASE, ROCUP_COMMAND, ...inSetupStep ? [VERSION_INPUT] : []];
      const text = patterns.map((pattern) => pattern.exec(line)?.[1]).find(Boolean) ?? "";
      const kind = tryParseVersion(text)?.kind;
      if (kind === "tag" || kind === "release") facts.tags.push({ file, line: number, text });
      if (text.startsWith("nightly") || /roc-lang\/nightlies|roc_nightly|rocup \w+ nightly/.test(line)) {
        facts.followNightlies = true;
      }
    }
  }
  return facts;
}

/** The lines without their comments. A step's `with:` can come before its `uses:`. */
function stepLines(text: string): { line: string; number: number; inSetupStep: boolean }[] {
  const steps: { line: string; number: number }[][] = [[]];
  for (const { text: whole, number } of splitLines(text)) {
    const line = whole.replace(/(^|\s)#.*|\bdescription:.*/, "");
    if (/^\s*- /.test(line)) steps.push([]);
    steps.at(-1)?.push({ line, number });
  }
  return steps.flatMap((lines) => {
    const inSetupStep = lines.some(({ line }) => /\/(setup-roc|rocup)@/.test(line));
    return lines.map((each) => ({ ...each, inSetupStep }));
  });
}
