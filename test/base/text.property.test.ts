import assert from "node:assert/strict";
import fc from "fast-check";
import { decodeText } from "../../src/base/text.ts";
import { property } from "../support/properties.ts";

property(
  "decoding takes any bytes, and an empty edit gives them back",
  [fc.uint8Array({ maxLength: 40 }), fc.nat(40)],
  (bytes, at) => {
    const saved = decodeText(bytes);
    const start = Math.min(at, saved.text.length);
    assert.deepEqual(Buffer.from(saved.edit([{ start, end: start, insert: "" }])), Buffer.from(bytes));
  },
);
