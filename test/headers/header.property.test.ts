import assert from "node:assert/strict";
import fc from "fast-check";
import { decodeText } from "../../src/base/text.ts";
import { parseHeader } from "../../src/headers/header.ts";
import { notQuadratic, property, soup } from "../support/properties.ts";

const HEADER_PIECES = [
  "app ",
  "package ",
  "platform ",
  "packages",
  "requires",
  "to",
  "roc",
  "a",
  '"x"',
  '"',
  "\\",
  ":",
  ",",
  "=",
  "#",
  "\n",
  "\r",
  " ",
  ..."[]{}()",
];

property("the header reader takes any text, and its positions stay inside it", [
  fc.constantFrom("", "app [] {", 'platform "p" '),
  soup(...HEADER_PIECES),
], (start, rest) => {
  const text = start + rest;
  const { length, mistake, dependencies } = parseHeader(text);
  assert.ok(length <= text.length);
  for (const { line } of [...dependencies, ...mistake ? [mistake] : []]) {
    assert.ok(line >= 1 && line <= text.split(/\r\n?|\n/).length);
  }
});

notQuadratic("the header reader", (text) => {
  assert.ok(parseHeader(decodeText(Buffer.from(`app [${text}`)).text).mistake);
});
