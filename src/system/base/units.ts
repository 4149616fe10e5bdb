/** Spans of time, in seconds, and sizes, in bytes, as people write them. */
const HOUR = 3600;
export const DAY = 24 * HOUR;
/** A twelfth of the mean Gregorian year. */
export const MONTH = 2_629_746;

export const SPAN_FORMS = "a span such as `30 days`, `2weeks`, `3 months`, `12h`, `90d` or `0s`";
export const SIZE_FORMS = "a size such as `500MB`, `1.25 GiB`, `2G` or a number of bytes";

/** A bare `m` is left out: taking months for minutes would empty the cache. */
const SPAN_UNITS: [RegExp, number][] = [
  [/^(ms|milliseconds?)$/, 0.001],
  [/^(s|secs?|seconds?)$/, 1],
  [/^(mins?|minutes?)$/, 60],
  [/^(h|hrs?|hours?)$/, HOUR],
  [/^(d|days?)$/, DAY],
  [/^(w|weeks?)$/, 7 * DAY],
  [/^(mo|months?)$/, MONTH],
  [/^(y|years?)$/, 12 * MONTH],
];

function splitQuantity(text: string): { amount: number; unit: string } | undefined {
  const match = /^(\d{1,16}(?:\.\d{1,16})?)\s*([a-z]*)$/.exec(text.trim().toLowerCase());
  return match ? { amount: Number(match[1]), unit: match[2] ?? "" } : undefined;
}

/** rocup keeps times to the second; clocks and files give milliseconds. */
export function seconds(milliseconds: number): number {
  return Math.floor(milliseconds / 1000);
}

export function parseSpan(text: string): number | undefined {
  const quantity = splitQuantity(text);
  const unit = SPAN_UNITS.find(([names]) => names.test(quantity?.unit ?? ""));
  return quantity && unit ? quantity.amount * unit[1] : undefined;
}

export function parseSize(text: string): number | undefined {
  const quantity = splitQuantity(text);
  const unit = quantity && /^(?:([kmgt])(i?))?b?$/.exec(quantity.unit);
  if (!quantity || !unit) return undefined;
  const power = unit[1] ? "kmgt".indexOf(unit[1]) + 1 : 0;
  return Math.round(quantity.amount * (unit[2] ? 1024 : 1000) ** power);
}

export function parseCount(text: string): number | undefined {
  return /^\d{1,9}$/.test(text.trim()) ? Number(text) : undefined;
}

export function formatSize(bytes: number): string {
  if (bytes < 1000) return `${Math.round(bytes)} B`;
  let amount = bytes / 1000;
  const units = ["kB", "MB", "GB", "TB"];
  for (; amount >= 999.95 && units.length > 1; amount /= 1000) units.shift();
  return `${amount.toFixed(1)} ${units[0]}`;
}

/** Rounds down to the largest unit that fits. */
export function formatSpan(seconds: number): string {
  const units = [["month", MONTH], ["day", DAY], ["hour", HOUR], ["minute", 60]] as const;
  const [name, length] = units.find(([, length]) => seconds >= length) ?? ["second", 1];
  return count(seconds > 0 && seconds < 1 ? seconds : Math.floor(seconds / length), name);
}

export function count(amount: number, noun: string, plural = `${noun}s`): string {
  return `${amount} ${amount === 1 ? noun : plural}`;
}

export function sum(amounts: number[]): number {
  return amounts.reduce((total, amount) => total + amount, 0);
}

/** Orders by code unit, which is the same on every machine, unlike a locale's order. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** As GitHub writes a time, from seconds since 1970. */
export function isoTime(time: number): string | undefined {
  return new Date(time * 1000).toJSON()?.replace(/\.\d+Z$/, "Z");
}

/** The `YYYY-MM-DD` in UTC of a time in seconds since 1970. */
export function dayOf(time: number): string | undefined {
  return isoTime(time)?.slice(0, 10);
}
