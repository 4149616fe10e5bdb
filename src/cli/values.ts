import { UsageError } from "../system/base/errors.ts";
import { parseSpan } from "../system/base/units.ts";

/** Parses a flag's value, if the flag was given. `allowed` completes "write". */
export function flagValue<T>(
  [flag, text]: [flag: string, text: string | undefined],
  parse: (text: string) => T | undefined,
  allowed: string,
): T | undefined {
  const value = text === undefined ? undefined : parse(text);
  if (text === undefined || value !== undefined) return value;
  throw new UsageError(`\`${text}\` is not valid for ${flag}`, { hints: [`write ${allowed}`] });
}

export function oneOf<T extends string>(flag: string, text: string, choices: readonly T[]): T {
  const choice = choices.find((each) => each === text.toLowerCase());
  if (choice !== undefined) return choice;
  throw new UsageError(`\`${text}\` is not valid for ${flag}`, { hints: [`write one of ${choices.join(", ")}`] });
}

export const TIMEOUT_FLAG = "--timeout <span>";

/** In seconds. */
export function timeoutValue(text: string | undefined): number | undefined {
  return flagValue(["--timeout", text], (span) => parseSpan(span) || undefined, "a span such as `90s`, `5min` or `1h`");
}
