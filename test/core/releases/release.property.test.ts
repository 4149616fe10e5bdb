import assert from "node:assert/strict";
import fc from "fast-check";
import { parseReleases } from "../../../src/core/releases/release.ts";
import { property } from "../../support/properties.ts";

const SUM = "0f".repeat(32);
const junk = fc.oneof(fc.jsonValue({ maxDepth: 1 }), fc.constant({ toString: 1 }));
const asset = fc.record({
  name: fc.constant("roc-linux_x86_64-x.tar.gz"),
  browser_download_url: fc.constant("u"),
  digest: fc.oneof(junk, fc.constant(`sha256:${SUM}`)),
  size: junk,
});
const release = fc.record({
  tag_name: fc.oneof(junk, fc.constant("0.1.0")),
  published_at: junk,
  assets: fc.oneof(junk, fc.array(fc.oneof(junk, asset))),
});

property(
  "a list of releases may hold anything",
  [fc.array(fc.oneof(junk, release), { maxLength: 3 })],
  (json, reach) => {
    for (const { builds } of parseReleases(json)) {
      for (const { size, sha256 } of Object.values(builds)) {
        assert.ok(Number.isFinite(size) && [null, SUM].includes(sha256));
        reach(sha256 ? "a build with a sum" : "a build with none");
      }
      reach("a release with no build", Object.keys(builds).length === 0);
    }
  },
  { reaches: ["a build with a sum", "a build with none", "a release with no build"] },
);
