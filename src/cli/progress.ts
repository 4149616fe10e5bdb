/** The progress bar. It redraws with a carriage return alone, so it needs no escape codes and Ctrl-C leaves no mess. */
import type { Log, Progress } from "../system/base/log.ts";
import { formatSize, sum } from "../system/base/units.ts";
import { STDERR, terminalWidth, write } from "../system/host/streams.ts";
import { bar, render } from "./style.ts";

const REDRAW_MILLISECONDS = 100;
/** The rate is that of the last few seconds, so it recovers from a stall or a resumed start. */
const RATE_SAMPLES = 30;

export interface ProgressLine {
  start: Log["progress"];
  /** Makes way for another line. */
  clear(): void;
}

/** One piece of work on the line. */
interface Part {
  label(): string;
  unit: string;
  expected: number;
  received: number;
  isFinished: boolean;
}

/** Work that runs at the same time shares the line. What has finished stays in its sums, so the bar never steps back. */
export function createProgressLine(): ProgressLine {
  let drawn = 0;
  let parts: Part[] = [];
  let samples: { time: number; received: number }[] = [];
  let timer: ReturnType<typeof setInterval> | undefined;

  function clear(): void {
    if (drawn > 0) write(STDERR, `\r${" ".repeat(drawn)}\r`);
    drawn = 0;
  }

  function draw(): void {
    const shown = parts.filter(({ unit, received }) => unit === "steps" || received > 0);
    const label = shown.filter(({ isFinished }) => !isFinished).map((part) => part.label()).join(", ");
    if (label === "") return;
    const [received = 0, expected = 0] = (["received", "expected"] as const).map((key) =>
      sum(shown.map((part) => part[key]))
    );
    const time = performance.now();
    samples.push({ time, received });
    const [first = { time, received }] = samples.length > RATE_SAMPLES ? samples.splice(0, 1) : samples;
    const rate = Math.max(received - first.received, 0) / Math.max(time - first.time, 1) * 1000;
    const text = shown[0]?.unit === "steps" ? stepsText : progressText;
    const line = text({ label, received, expected, rate }, terminalWidth(STDERR) - 1);
    write(STDERR, `\r${line.padEnd(Math.min(drawn, terminalWidth(STDERR) - 1))}`);
    drawn = line.length;
  }

  function start(label: () => string, unit = "bytes"): Progress {
    const part: Part = { label, unit, expected: 0, received: 0, isFinished: false };
    if (parts.length === 0) timer = setInterval(draw, REDRAW_MILLISECONDS);
    parts.push(part);
    return {
      expect(amount) {
        part.expected += amount;
      },
      advance(amount) {
        part.received += amount;
      },
      finish() {
        part.isFinished = true;
        clear();
        if (parts.some(({ isFinished }) => !isFinished)) return;
        clearInterval(timer);
        [parts, samples] = [[], []];
      },
    };
  }
  return { start, clear };
}

function progressText(
  state: { label: string; received: number; expected: number; rate: number },
  width: number,
): string {
  const { received, expected, rate } = state;
  const label = render([state.label], false);
  const seconds = Math.ceil((expected - received) / rate);
  const left = seconds < 100 ? `${seconds}s left` : `${Math.ceil(seconds / 60)}min left`;
  const figures = [
    `${formatSize(received)} of ${formatSize(expected)}`,
    ...rate > 0 ? [`${formatSize(rate)}/s`, ...expected > received ? [left] : []] : [],
  ].join("  ");
  // Room is kept for the longest figures, so the bar does not change its length as they do.
  const room = Math.min(width - label.length - 48, 30);
  return `${label}  ${room >= 5 ? `${bar(received / expected, room)}  ` : ""}${figures}`.slice(0, width);
}

function stepsText(
  { label, received, expected }: { label: string; received: number; expected: number },
  width: number,
): string {
  return `${bar(received / expected, 20)}  ${received} of ${expected}  ${render([label], false)}`.slice(0, width);
}
