import assert from "node:assert/strict";
import { parseSettings } from "../../src/host/settings/settings_file.ts";
import { notQuadratic, property, settingsText } from "../support/properties.ts";

property("settings take any text, and each problem has a line", [settingsText], (text) => {
  const { entries, problems } = parseSettings(text, "file");
  for (const { line } of entries) assert.ok(line >= 1);
  for (const { message } of problems) assert.match(message, /^file:\d+: /);
});

notQuadratic("the settings reader", (text) => {
  assert.ok(parseSettings(`x${text}\x01`, "file").problems.length > 0);
});
