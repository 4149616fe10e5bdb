import type { Advice } from "./errors.ts";

/** Where work reports on itself. Results never go here: functions return them. */
export interface Log {
  note(message: string): void;
  warn(message: string, advice?: Advice): void;
  /** Shown only on request. */
  detail(message: string): void;
  /** Starts a display of bytes received, or of steps done; the label is asked for at each redraw. */
  progress(label: () => string, unit?: "bytes" | "steps"): Progress;
}

/** Counts bytes over any number of downloads. A negative amount takes back a download that starts again. */
export interface Progress {
  expect(bytes: number): void;
  advance(bytes: number): void;
  finish(): void;
}

const ignore = (): void => {};

export const NO_PROGRESS: Progress = { expect: ignore, advance: ignore, finish: ignore };
export const SILENT_LOG: Log = { note: ignore, warn: ignore, detail: ignore, progress: () => NO_PROGRESS };

/** Runs `work` under a progress display that ends with it. */
export async function withProgress<T>(
  log: Log,
  label: () => string,
  work: (progress: Progress) => Promise<T>,
): Promise<T> {
  const progress = log.progress(label);
  try {
    return await work(progress);
  } finally {
    progress.finish();
  }
}
