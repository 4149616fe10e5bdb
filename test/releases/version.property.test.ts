import assert from "node:assert/strict";
import fc from "fast-check";
import { identifyTag } from "../../src/releases/identity.ts";
import { parseVersion, tryParseVersion } from "../../src/releases/version.ts";
import { notQuadratic, property, soup, unlessRefused } from "../support/properties.ts";

const versionText = soup(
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

property("a version is refused, or is a safe file name that reads back the same", [versionText], (text) => {
  const spec = unlessRefused(() => parseVersion(text));
  if (spec) assert.match(spec.text, /^[a-z0-9][\w.-]*$/i);
  const identity = identifyTag(text, "", false);
  if (identity) assert.deepEqual(identifyTag(identity.version, "", false).name, identity.name);
  if (identity) assert.notEqual(tryParseVersion(identity.name).kind, "linked");
});

notQuadratic("the version reader", (text) => {
  assert.equal(tryParseVersion(text), undefined);
});
