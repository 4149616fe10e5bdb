import assert from "node:assert/strict";
import fc from "fast-check";
import { identifyTag } from "../../../src/core/releases/identity.ts";
import { parseVersion, tryParseVersion } from "../../../src/core/releases/version.ts";
import { notQuadratic, phrase, property, soundOrSpoiled, soup, unlessRefused } from "../../support/properties.ts";

const KINDS = ["channel", "release", "series", "tag", "day", "commit", "linked"];

const junk = soup(
  "nightly",
  "-",
  "2026",
  "08",
  "August",
  "31",
  "24f0b47",
  "0",
  ".",
  "1",
  "v",
  "_RC1",
  "alpha4",
  "/",
  "release-fast-",
)
  .chain((text) => fc.nat(30).map((length) => text.slice(0, length)));
const day = phrase(["2026-"], ["08", "8", "August", "02"], ["-5", "-22", "-31"]);
const commit = phrase(["24f0b47", "24F0B47a"], ["", "-safe"]);
const series = phrase(["", "v"], ["0.1", "10.0"]);
const sound = fc.oneof(
  fc.constantFrom("nightly", "Stable"),
  fc.oneof(
    phrase(series, [".0", ".12"], ["", "_RC1", "-beta.2"]),
    phrase(["", "0.0.0-"], ["alpha4"], ["", "-rolling"]),
  ),
  series,
  phrase(["nightly-"], day, ["-"], commit),
  phrase(["", "nightly-"], day),
  phrase(["", "release-fast-"], commit),
);
const versionText = soundOrSpoiled(sound, junk);

property("a version is refused, or is a safe file name that reads back the same", [versionText], (text, reach) => {
  const spec = unlessRefused(() => parseVersion(text));
  if (spec) assert.match(spec.text, /^[a-z0-9][\w.-]*$/i);
  const identity = identifyTag(text, "", false);
  if (identity) assert.deepEqual(identifyTag(identity.version, "", false).name, identity.name);
  if (identity) assert.notEqual(tryParseVersion(identity.name).kind, "linked");
  reach(spec?.kind ?? "refused");
  if (identity) reach(`a published ${identity.kind}`);
}, { reaches: [...KINDS, "refused", "a published nightly", "a published release"] });

notQuadratic(import.meta, "the version reader", (text) => {
  assert.equal(tryParseVersion(text), undefined);
});
