import assert from "node:assert/strict";
import { parsePackageUrl } from "../../../src/core/packages/url.ts";
import { mirrorSegments } from "../../../src/system/net/location.ts";
import {
  notQuadratic,
  phrase,
  property,
  soundOrSpoiled,
  soup,
  staysBelow,
  unlessRefused,
} from "../../support/properties.ts";

const HASHES = ["EZx7Lsa5CsQL1mrMqtKjYzPkP76S1HRwYPht8ufReGcW", "-Oph-Q6Z2sr5qrAT4Wkqn_MeyADKOFyTc1xbyf85zj4"];
const junk = soup("a", "/", "/", "..", ".", "%2e", "%2F", "%", ":1", "@", "\\", "[::1]", "\u3002")
  .map((text) => text.slice(0, 12));
const folders = phrase(["/a", "/a/b"], ["", "", "", "/1.0.0", "/..", "/%2e%2e", "/..%2F..%2F.."]);
const url = phrase(
  ["https://", "https://a.b", "https://a.b/", "http://localhost"],
  soundOrSpoiled(folders, junk),
  HASHES.map((hash) => `/${hash}`),
  ["", ".tar.zst", ".tar.br", ".tar#a.roc", ".tar#../a.roc"],
);

property("a package URL is refused, or has places inside the cache and the mirror", [url], (text, reach) => {
  const parsed = unlessRefused(() => parsePackageUrl(text));
  if (parsed) {
    assert.ok(staysBelow(parsed.host, parsed.hash) && staysBelow(...parsed.alphaPath ?? [], parsed.hash, parsed.entry));
  }
  const segments = unlessRefused(() => mirrorSegments(text));
  if (segments) assert.ok(staysBelow(...segments));
  reach(parsed ? "a package" : "a refusal");
  reach("an alpha's path", parsed?.alphaPath?.length > 1);
  reach("a place in the mirror", segments);
  reach("a climb in the path", URL.canParse(text) && /\/(\.|%2e){2}(\/|%2F)/.test(text.split("#")[0]));
}, { reaches: ["a package", "a refusal", "an alpha's path", "a place in the mirror", "a climb in the path"] });

notQuadratic(import.meta, "the package URL reader", (text) => {
  assert.equal(unlessRefused(() => parsePackageUrl(text)), undefined);
});
