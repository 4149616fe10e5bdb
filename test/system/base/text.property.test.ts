import assert from "node:assert/strict";
import { isUtf8 } from "node:buffer";
import fc from "fast-check";
import { decodeText } from "../../../src/system/base/text.ts";
import { property, soup } from "../../support/properties.ts";
import { SAVED_FORMS } from "../../support/saved_forms.ts";

const noise = fc.uint8Array({ maxLength: 40 });
const savedText = fc.tuple(soup("a", "\n", "é", "日", "😀"), fc.constantFrom(...Object.values(SAVED_FORMS)))
  .map(([text, save]) => save(text));
const withNoise = fc.tuple(savedText, noise).map((parts) => Buffer.concat(parts));

property(
  "decoding takes any bytes, and an empty edit gives them back",
  [fc.oneof(noise, savedText, withNoise), fc.nat(40)],
  (bytes, at, reach) => {
    const saved = decodeText(bytes);
    const start = Math.min(at, saved.text.length);
    assert.deepEqual(Buffer.from(saved.edit([{ start, end: start, insert: "" }])), Buffer.from(bytes));
    const { length } = saved.edit([{ start, end: start, insert: "x" }]);
    const isUtf16 = length === bytes.length + 2;
    reach("UTF-16", isUtf16);
    reach("a byte-order mark", /^(efbbbf|fffe|feff)/.test(Buffer.from(bytes).toString("hex")));
    reach(isUtf8(bytes) ? "UTF-8 past ASCII" : "mixed encodings", !isUtf16 && /[^\0-\xff]/.test(saved.text));
  },
  { reaches: ["UTF-16", "a byte-order mark", "UTF-8 past ASCII", "mixed encodings"] },
);
