/** The progress bar. It redraws with a carriage return alone, so it needs no escape codes and Ctrl-C leaves no mess. */
import type { Log, Progress } from "../base/log.ts";
import { formatSize } from "../base/units.ts";
import { STDERR, terminalWidth, write } from "../host/streams.ts";
import { bar, render } from "./style.ts";

const REDRAW_MILLISECONDS = 100;
/** The rate is that of the last few seconds, so it recovers from a stall or a resumed start. */
const RATE_SAMPLES = 30;

export interface ProgressLine {
  start: Log["progress"];
  /** Makes way for another line. */
  clear(): void;
}

export function createProgressLine(): ProgressLine {
  let drawn = 0;
  function clear(): void {
    if (drawn > 0) write(STDERR, `\r${" ".repeat(drawn)}\r`);
    drawn = 0;
  }

  function start(label: () => string, unit = "bytes"): Progress {
    let expected = 0;
    let received = 0;
    const samples: { time: number; received: number }[] = [];
    function draw(): void {
      if (received === 0 && unit === "bytes") return;
      const time = performance.now();
      samples.push({ time, received });
      const [first = { time, received }] = samples.length > RATE_SAMPLES ? samples.splice(0, 1) : samples;
      const rate = Math.max(received - first.received, 0) / Math.max(time - first.time, 1) * 1000;
      const text = unit === "bytes" ? progressText : stepsText;
      const line = text({ label: label(), received, expected, rate }, terminalWidth(STDERR) - 1);
      write(STDERR, `\r${line.padEnd(Math.min(drawn, terminalWidth(STDERR) - 1))}`);
      drawn = line.length;
    }
    const timer = setInterval(draw, REDRAW_MILLISECONDS);
    return {
      expect(bytes) {
        expected += bytes;
      },
      advance(bytes) {
        received += bytes;
      },
      finish() {
        clearInterval(timer);
        clear();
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
