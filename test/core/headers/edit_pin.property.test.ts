import assert from "node:assert/strict";
import fc from "fast-check";
import { removePin, setPin } from "../../../src/core/headers/edit_pin.ts";
import { parseHeader } from "../../../src/core/headers/header.ts";
import { decodeText } from "../../../src/system/base/text.ts";
import { header } from "../../support/headers.ts";
import { property } from "../../support/properties.ts";
import { SAVED_FORMS } from "../../support/saved_forms.ts";

property(
  "pin changes its own entry, and no other byte",
  [header, fc.constantFrom(...Object.values(SAVED_FORMS))],
  (text, save, reach) => {
    const bytes = save(text);
    const saved = decodeText(bytes);
    const before = parseHeader(saved.text);
    assert.equal(before.mistake, undefined);
    const sources = ({ dependencies }) => dependencies.map(({ name, source }) => name + source);

    const pinned = Buffer.from(saved.edit(setPin(saved.text, before.record, "7.7.7")));
    const after = parseHeader(decodeText(pinned).text);
    assert.deepEqual([after.mistake, after.pin.text, sources(after)], [undefined, "7.7.7", sources(before)]);
    reach(before.pin ? "a changed pin" : "a new pin");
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
  { reaches: ["a changed pin", "a new pin"] },
);
