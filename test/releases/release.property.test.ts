import assert from "node:assert/strict";
import fc from "fast-check";
import { parseReleases } from "../../src/releases/release.ts";
import { property } from "../support/properties.ts";

const junk = fc.oneof(fc.jsonValue({ maxDepth: 1 }), fc.constant({ toString: 1 }));
const asset = fc.record({
  name: fc.constant("roc-linux_x86_64-x.tar.gz"),
  browser_download_url: fc.constant("u"),
  digest: junk,
  size: junk,
});
const release = fc.record({
  tag_name: fc.oneof(junk, fc.constant("0.1.0")),
  published_at: junk,
  assets: fc.oneof(junk, fc.array(fc.oneof(junk, asset))),
});

property("a list of releases may hold anything", [fc.array(fc.oneof(junk, release), { maxLength: 3 })], (json) => {
  for (const { builds } of parseReleases(json)) {
    for (const { size, sha256 } of Object.values(builds)) assert.ok(Number.isFinite(size) && sha256 === null);
  }
});
