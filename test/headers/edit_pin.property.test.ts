import assert from "node:assert/strict";
import fc from "fast-check";
import { decodeText } from "../../src/base/text.ts";
import { removePin, setPin } from "../../src/headers/edit_pin.ts";
import { parseHeader } from "../../src/headers/header.ts";
import { property } from "../support/properties.ts";
import { SAVED_FORMS } from "../support/saved_forms.ts";

const gap = fc.array(fc.constantFrom(" ", "\t", "\n", "\n    ", ' # é "}, roc: "9"\n'), { maxLength: 2 }).map((parts) =>
  parts.join("")
);
const entry = fc.tuple(gap, fc.constantFrom("pf", "json"), gap, gap, fc.constantFrom('"a#b"', 'platform "ü"'), gap)
  .map(([a, name, b, c, value, d]) => `${a}${name}${b}:${c}${value}${d}`);
const header = fc.record({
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

property(
  "pin changes its own entry, and no other byte",
  [header, fc.constantFrom(...Object.values(SAVED_FORMS))],
  (text, save) => {
    const bytes = save(text);
    const saved = decodeText(bytes);
    const before = parseHeader(saved.text);
    assert.equal(before.mistake, undefined);
    const sources = ({ dependencies }) => dependencies.map(({ name, source }) => name + source);

    const pinned = Buffer.from(saved.edit(setPin(saved.text, before.record, "7.7.7")));
    const after = parseHeader(decodeText(pinned).text);
    assert.deepEqual([after.mistake, after.pin.text, sources(after)], [undefined, "7.7.7", sources(before)]);
    if (before.pin) {
      assert.deepEqual(pinned, save(text.replace('"0.0.1"', '"7.7.7"')));
    } else {
      // Every old byte is still there in order, and what was added is the entry, a comma and white space.
      let kept = 0;
      for (const byte of pinned) if (byte === bytes[kept]) kept++;
      assert.equal(kept, bytes.length);
      const bare = (contents) => decodeText(contents).text.replace(/[\s,]/g, "");
      assert.equal(bare(pinned).replace('roc:"7.7.7"', ""), bare(bytes));
    }

    const unpinned = parseHeader(
      decodeText(decodeText(pinned).edit(removePin(decodeText(pinned).text, after.record))).text,
    );
    assert.deepEqual([unpinned.mistake, unpinned.pin, sources(unpinned)], [undefined, undefined, sources(before)]);
  },
);
