import assert from "node:assert/strict";
import fc from "fast-check";
import { mirrorSegments } from "../../src/net/location.ts";
import { parsePackageUrl } from "../../src/packages/url.ts";
import { notQuadratic, property, soup, staysBelow, unlessRefused } from "../support/properties.ts";

const HASHES = ["EZx7Lsa5CsQL1mrMqtKjYzPkP76S1HRwYPht8ufReGcW", "-Oph-Q6Z2sr5qrAT4Wkqn_MeyADKOFyTc1xbyf85zj4"];
const url = fc.tuple(
  fc.constantFrom("https://", "https://a.b/", "http://localhost"),
  soup("a", "/", "/", "..", ".", "%2e", "%2F", "%", ":1", "@", "\\", "[::1]", "\u3002").map((text) =>
    text.slice(0, 12)
  ),
  fc.constantFrom(...HASHES.map((hash) => `/${hash}`)),
  fc.constantFrom("", ".tar.zst", ".tar.br", ".tar#a.roc", ".tar#../a.roc"),
).map((parts) => parts.join(""));

property("a package URL is refused, or has places inside the cache and the mirror", [url], (text) => {
  const parsed = unlessRefused(() => parsePackageUrl(text));
  if (parsed) {
    assert.ok(staysBelow(parsed.host, parsed.hash) && staysBelow(...parsed.alphaPath ?? [], parsed.hash, parsed.entry));
  }
  const segments = unlessRefused(() => mirrorSegments(text));
  if (segments) assert.ok(staysBelow(...segments));
});

notQuadratic("the package URL reader", (text) => {
  assert.equal(unlessRefused(() => parsePackageUrl(text)), undefined);
});
