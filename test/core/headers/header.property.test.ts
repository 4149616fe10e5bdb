import assert from "node:assert/strict";
import fc from "fast-check";
import { parseHeader } from "../../../src/core/headers/header.ts";
import { decodeText } from "../../../src/system/base/text.ts";
import { header } from "../../support/headers.ts";
import { notQuadratic, phrase, property, soundOrSpoiled, soup } from "../../support/properties.ts";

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

const junk = soup(...HEADER_PIECES);

property("the header reader takes any text, and its positions stay inside it", [
  fc.oneof(soundOrSpoiled(header, junk), phrase(["app [] {", 'platform "p" ', 'app [] { a: "x"'], junk)),
], (text, reach) => {
  const { length, mistake, dependencies } = parseHeader(text);
  assert.ok(length <= text.length);
  for (const { line } of [...dependencies, ...mistake ? [mistake] : []]) {
    assert.ok(line >= 1 && line <= text.split(/\r\n?|\n/).length);
  }
  reach("a mistake past the first line", mistake?.line > 1);
  reach("a dependency before a mistake", dependencies.length > 0, mistake);
  reach("a sound header with a dependency", dependencies.length > 0, !mistake);
}, { reaches: ["a mistake past the first line", "a dependency before a mistake", "a sound header with a dependency"] });

notQuadratic(import.meta, "the header reader", (text) => {
  assert.ok(parseHeader(decodeText(Buffer.from(`app [${text}`)).text).mistake);
});
