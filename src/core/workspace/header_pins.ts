/** What a compiler takes after `roc:` in a header, which is less than rocup understands. */
import type { Log } from "../../system/base/log.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import type { Pin } from "../headers/find_pin.ts";
import { isVersionFile } from "../headers/version_file.ts";
import { type Identity, isAlpha, isSafeBuild } from "../releases/identity.ts";
import { HEADER_PINS_SINCE } from "../releases/roc_history.ts";
import { MONTHS } from "../releases/version.ts";

/** What the compiler takes after `roc:`. */
const HEADER_PIN = new RegExp(
  `^(nightly-\\d{4}-(\\d\\d?|${MONTHS.join("|")})-\\d\\d?-[0-9a-fA-F]+|\\d+\\.\\d+\\.\\d+(-[A-Za-z0-9.-]+)?)$`,
);

export function whyNotInHeader(compiler: Identity): string | undefined {
  const { name, version, kind, date } = compiler;
  if (kind === "linked") return "a header cannot name a linked build";
  if (isSafeBuild(compiler)) return "a header cannot name a safe build";
  const isTooOld = isAlpha(name) || (kind === "nightly" && date < HEADER_PINS_SINCE);
  return isTooOld ? `${version} is too old to read a pin in the header` : undefined;
}

export function compilerRejects({ file, text }: Pin): boolean {
  return !isVersionFile(file) && !HEADER_PIN.test(text);
}

export function warnIfCompilerRejects(log: Log, pin: Pin): void {
  if (!compilerRejects(pin)) return;
  log.warn(
    `${pin.file}:${pin.line}: the compiler rejects \`${pin.text}\`, since a header takes only a full tag or a release`,
    {
      hints: [commandHint`rocup pin ${pin.text} ${pin.file}`],
    },
  );
}
