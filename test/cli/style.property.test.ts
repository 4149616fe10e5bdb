import assert from "node:assert/strict";
import { render } from "../../src/cli/style.ts";
import { notQuadratic, property, soup } from "../support/properties.ts";

const printed = soup("a", " ", "[2J", "\x1b", "\0", "\r", "\n", "\x1f", "\x7f", "\x80", "\x9b", "\x9f");

property("no control character is printed as it is", [printed], (text, reach) => {
  assert.doesNotMatch(render([text], false), /[\x00-\x1f\x7f-\x9f]/);
  reach("an escape", text.includes("\x1b"));
  reach("a control past ASCII", /[\x80-\x9f]/.test(text));
}, { reaches: ["an escape", "a control past ASCII"] });

notQuadratic(import.meta, "escaping", (text) => {
  assert.ok(render([text], false).length >= text.length);
});
