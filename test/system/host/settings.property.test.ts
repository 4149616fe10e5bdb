import assert from "node:assert/strict";
import { parseSettings } from "../../../src/system/host/settings/settings_file.ts";
import { notQuadratic, phrase, property, settingsText, soundOrSpoiled } from "../../support/properties.ts";

const setting = phrase(
  ["offline", "net.retries", '"max_size"', "__proto__", "toString"],
  ["=", " = "],
  ["1", "TRUE", '"5 GB"', "'D:\\roc'", "[1, 2]", "{ a = 1 }", "2026-08-22"],
  ["\n", "\r\n", " # why\n"],
);
const settingsFile = soundOrSpoiled(phrase(setting, ["", "[net]\n"], setting), settingsText);

property("settings take any text, and each problem has a line", [settingsFile], (text, reach) => {
  const { entries, problems } = parseSettings(text, "file");
  for (const { line } of entries) assert.ok(line >= 1);
  for (const { message } of problems) assert.match(message, /^file:\d+: /);
  reach("a setting", entries.length > 0);
  reach("a setting in a table", entries.some(({ key }) => key.includes(".")));
  reach("a problem", problems.length > 0);
}, { reaches: ["a setting", "a setting in a table", "a problem"] });

notQuadratic(import.meta, "the settings reader", (text) => {
  assert.ok(parseSettings(`x${text}\x01`, "file").problems.length > 0);
});
