import assert from "node:assert/strict";
import { render } from "../../src/cli/style.ts";
import { notQuadratic, property, settingsText } from "../support/properties.ts";

property("no control character is printed as it is", [settingsText], (text) => {
  assert.doesNotMatch(render([text], false), /[\x00-\x1f\x7f-\x9f]/);
});

notQuadratic("escaping", (text) => {
  assert.ok(render([text], false).length >= text.length);
});
