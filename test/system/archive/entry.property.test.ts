import assert from "node:assert/strict";
import path from "node:path";
import fc from "fast-check";
import { checkSymlink, safePath } from "../../../src/system/archive/entry.ts";
import { property, soundOrSpoiled, soup, staysBelow, unlessRefused } from "../../support/properties.ts";

const junk = soup("a", "b", "/", "/", "..", ".", "\\", "C:").map((text) => text.slice(0, 10));
const joined = (...steps) =>
  fc.array(fc.constantFrom(...steps), { minLength: 1, maxLength: 3 }).map((chosen) => chosen.join("/"));
const entryName = soundOrSpoiled(joined("a", "b", "."), junk);
const linkTarget = soundOrSpoiled(joined("..", "..", "a", "."), junk);

property("an archive's names and links are refused, or stay inside", [entryName, linkTarget], (name, target, reach) => {
  const clean = unlessRefused(() => safePath(name, false));
  reach("a refused name", clean === undefined);
  if (!clean) return;
  reach("a name in a folder", clean.includes("/"));
  assert.ok(staysBelow(clean));
  const isAllowed = unlessRefused(() => {
    checkSymlink(clean, target);
    assert.match(path.posix.resolve("/root", path.posix.dirname(clean), target), /^\/root(\/|$)/);
    return true;
  });
  reach(isAllowed ? "a link that climbs" : "a link that climbs too far", /^\.\.(\/|$)/.test(target));
}, { reaches: ["a refused name", "a name in a folder", "a link that climbs", "a link that climbs too far"] });
