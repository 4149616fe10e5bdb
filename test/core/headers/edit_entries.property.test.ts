import assert from "node:assert/strict";
import fc from "fast-check";
import { editEntries, reverseChanges } from "../../../src/core/headers/edit_entries.ts";
import { parseHeader } from "../../../src/core/headers/header.ts";
import { decodeText } from "../../../src/system/base/text.ts";
import { header } from "../../support/headers.ts";
import { property } from "../../support/properties.ts";
import { SAVED_FORMS } from "../../support/saved_forms.ts";

const saving = fc.constantFrom(...Object.values(SAVED_FORMS));
const file = "main.roc";

function summary(bytes) {
  const { mistake, pin, dependencies } = parseHeader(decodeText(bytes).text);
  return { mistake, pin: pin?.text, entries: dependencies.map(({ name, source }) => `${name} ${source}`) };
}

/** The header with `"old"` as the first `"a#b"` entry's address, and as a comment and a string around it. */
const withTarget = header.filter((text) => text.includes('"a#b"'))
  .map((text) => (address) => `# pf: "old"\n${text.replace('"a#b"', `"${address}"`)}y = { pf: "old", json: "old" }\n`);
const changeIn = (text) => {
  const { name } = parseHeader(text("old")).dependencies.find(({ source }) => source === "old");
  return [{ kind: "replace", file, name, from: "old", to: "new" }];
};

property("a new address changes its entry, and no other byte", [withTarget, saving], (text, save, reach) => {
  assert.deepEqual(Buffer.from(editEntries(save(text("old")), changeIn(text))), save(text("new")));
  reach("one entry of several", summary(save(text("old"))).entries.length > 1);
}, { reaches: ["one entry of several"] });

property("a change is reversed inside a file that was edited since", [withTarget, saving], (text, save, reach) => {
  const edited = (address) => save(`# saved "new"\n${text(address)}z = "new"\n`);
  assert.deepEqual(Buffer.from(editEntries(edited("new"), reverseChanges(changeIn(text)))), edited("old"));
  reach("one entry of several", summary(edited("new")).entries.length > 1);
}, { reaches: ["one entry of several"] });

property(
  "an added entry parses as expected, and every old byte stays",
  [header, saving, fc.boolean()],
  (text, save, isPlatform, reach) => {
    const before = save(text);
    const after = editEntries(before, [{ kind: "add", file, name: "added", to: "URL", isPlatform }]);
    const { entries, ...rest } = summary(before);
    assert.deepEqual(summary(after), {
      ...rest,
      entries: isPlatform ? ["added URL", ...entries] : [...entries, "added URL"],
    });

    let kept = 0;
    for (const byte of after) if (byte === before[kept]) kept++;
    assert.equal(kept, before.length);
    const bare = (bytes) => decodeText(bytes).text.replace(/[\s,]/g, "");
    assert.equal(bare(after).replace(`added:${isPlatform ? "platform" : ""}"URL"`, ""), bare(before));
    reach(entries.length > 0 ? "other entries" : "no other entry", !rest.mistake);
  },
  { reaches: ["other entries", "no other entry"] },
);
