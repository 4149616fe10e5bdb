/** Random headers, with comments and line breaks wherever they can stand. */
import fc from "fast-check";

const gap = fc.array(fc.constantFrom(" ", "\t", "\n", "\n    ", ' # é "}, roc: "9"\n'), { maxLength: 2 }).map((parts) =>
  parts.join("")
);
const entry = fc.tuple(gap, fc.constantFrom("pf", "json"), gap, gap, fc.constantFrom('"a#b"', 'platform "ü"'), gap)
  .map(([a, name, b, c, value, d]) => `${a}${name}${b}:${c}${value}${d}`);
export const header = fc.record({
  start: fc.constantFrom(
    "#!/bin/roc\napp [main!] ",
    "package [A, B]\n",
    'platform "p" requires { a : { roc : B } } exposes [] packages ',
  ),
  entries: fc.array(entry, { maxLength: 3 }),
  pinAt: fc.option(fc.nat(3)),
  comma: fc.boolean(),
  gap,
}).map(({ start, entries, pinAt, comma, gap }) => {
  const all = pinAt === null ? entries : entries.toSpliced(pinAt, 0, `${gap}roc: "0.0.1"${gap}`);
  return `${start}{${all.join(",")}${comma && all.length > 0 ? "," : ""}${gap}}\n\nx = { roc: "é" }\n`;
});
