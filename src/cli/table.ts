/** Laying out rows in columns. */
import { sum } from "../system/base/units.ts";
import { render, type Span, styled } from "./style.ts";

export interface TableOptions {
  titles?: string[];
  /** The numbers of the columns that line up on the right. */
  right?: number[];
}

/** A line to print. If it has to be wrapped, the rest goes under what follows its first `lead` spans. */
export interface OutputLine {
  spans: Span[];
  lead?: number;
}

export interface Room {
  width: number;
  measure(text: string): number;
}

export const UNLIMITED: Room = { width: Infinity, measure: (text) => text.length };

const GAP = 2;
/** Text that is wrapped in less than this is hard to read. */
const NARROWEST = 24;

/** The columns that do not fit move below their row, one to a line. */
export function layOutTable(body: Span[][], { titles, right = [] }: TableOptions, room: Room): OutputLine[] {
  const size = (span: Span | undefined): number => room.measure(render([span ?? ""], false));
  const heading = titles ? [titles.map((title) => styled("dim", title))] : [];
  const widths: number[] = [];
  for (const row of [...heading, ...body]) {
    for (const [column, cell] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, size(cell));
  }
  const start = (column: number): number => sum(widths.slice(0, column).map((width) => width && width + GAP));
  const overflowing = widths.findIndex((width, column) => start(column) + width > room.width);
  const wrapsInPlace = overflowing === widths.length - 1 && room.width - start(overflowing) >= NARROWEST;
  const kept = overflowing < 0 || wrapsInPlace ? widths.length : Math.max(overflowing, 1);

  function align(row: Span[]): OutputLine {
    const last = row.findLastIndex((cell) => size(cell) > 0);
    const cells = row.slice(0, last + 1).map((cell, column) => {
      const padding = " ".repeat((widths[column] ?? 0) - size(cell));
      const gap = column === last || widths[column] === 0 ? "" : " ".repeat(GAP);
      return right.includes(column) ? [padding, cell, gap] : [cell, gap && padding + gap];
    });
    return { spans: cells.flat(), lead: wrapsInPlace ? cells.slice(0, -1).flat().length : undefined };
  }

  function fold(row: Span[]): OutputLine[] {
    const whole = align(row);
    if (!titles && sum(whole.spans.map(size)) <= room.width) return [whole];
    const below = row.flatMap((cell, column): OutputLine[] => {
      const title = styled("dim", titles ? `${titles[column]}: ` : "");
      return column >= kept && size(cell) > 0 ? [{ spans: ["    ", title, cell], lead: 1 }] : [];
    });
    return [align(row.slice(0, kept)), ...below];
  }
  return [...heading.map((row) => align(row.slice(0, kept))), ...body.flatMap(fold)];
}
