/** Wrapping by display width. It is loaded only for a terminal, since its tables of characters are slow to build. */
import stringWidth from "string-width";
import wrapAnsi from "wrap-ansi";
import { render, type Span, styled } from "./style.ts";
import type { OutputLine } from "./table.ts";

export const measure: (text: string) => number = stringWidth;

/** Where a command to type may start: at the margin, or after a colon. */
const COMMAND_START = /(?<=^ *|: )(?:rocup|roc|export|unset|set|setenv|sudo|cd|mv|rm|npm|chmod|\$env\S*) /g;
const QUOTED = /'[^']*'|"[^"]*"/g;
/** One argument of a command. It can hold spaces between quotes. */
const ARGUMENT = new RegExp(`(?:${QUOTED.source}|[^ ])+`, "g");

/** Returns the rows of one line, rendered. */
export function wrapLine({ spans, lead }: OutputLine, { width, colour }: { width: number; colour: boolean }): string[] {
  if (measure(render(spans, false)) <= width) return [render(spans, colour)];
  const margin = render(spans.slice(0, lead ?? 0), false);
  if (measure(margin) > width / 2 + 10) return wrapLine({ spans }, { width, colour });

  // Below a tree's branch its lines go on; below anything else there is space.
  const indent = lead === undefined
    ? "  "
    : margin.replaceAll("├", "│").replace(/[^│]/gu, (each) => " ".repeat(measure(each)));
  const room = width - measure(indent);
  const [text, command] = splitCommand(spans.slice(lead ?? 0));
  const prose = render(text, colour);
  const rows = prose.trim() === "" ? [] : wrapAnsi(prose.replace(/ +$/, ""), room, { hard: true }).split("\n");
  const commandRows = command === undefined ? [] : wrapCommand(command, room);
  const fitsBeside = rows.length > 0 && measure(`${rows.at(-1)} ${command}`) <= room;
  for (const row of commandRows) {
    const shown = render([styled("cyan", row)], colour);
    if (fitsBeside) rows[rows.length - 1] += ` ${shown}`;
    else rows.push(shown);
  }
  const first = render(spans.slice(0, lead ?? 0), colour);
  return rows.map((row, index) => (index === 0 ? first : indent) + row);
}

function splitCommand(spans: Span[]): [text: Span[], command?: string] {
  const last = spans.at(-1) ?? "";
  const text = render([last], false);
  const isPlainStart = spans.length === 1 && /^roc /.test(text);
  const starts = isPlainStart ? [] : [...text.matchAll(COMMAND_START)].map(({ index }) => index);
  const start = starts.find((index) => !hasProse(text.slice(index)));
  if (start === undefined) return [spans];
  const before = text.slice(0, start);
  return [[...spans.slice(0, -1), typeof last === "string" ? before : styled(last.style, before)], text.slice(start)];
}

function hasProse(text: string): boolean {
  return /[,;.] |`/.test(text.replace(QUOTED, "_"));
}

/**
 * Breaks a command only between its arguments, with a backslash, so that the rows are still one command when pasted.
 * An argument that is wider than the room stays whole: the terminal wraps it without adding a line break.
 */
function wrapCommand(command: string, room: number): string[] {
  if (measure(command) <= room) return [command];
  const rows: string[] = [];
  for (const [argument] of command.matchAll(ARGUMENT)) {
    const fits = rows.length > 0 && measure(`${rows.at(-1)} ${argument} \\`) <= room;
    rows.push(fits ? `${rows.pop()} ${argument}` : argument);
  }
  return rows.map((row, index) => index < rows.length - 1 ? `${row} \\` : row);
}
