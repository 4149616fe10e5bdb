import assert from "node:assert/strict";
import path from "node:path";
import { checkSymlink, safePath } from "../../src/archive/entry.ts";
import { property, soup, staysBelow, unlessRefused } from "../support/properties.ts";

const entryName = soup("a", "b", "/", "/", "..", ".", "\\", "C:").map((text) => text.slice(0, 10));

property("an archive's names and links are refused, or stay inside", [entryName, entryName], (name, target) => {
  const clean = unlessRefused(() => safePath(name, false));
  if (!clean) return;
  assert.ok(staysBelow(clean));
  unlessRefused(() => {
    checkSymlink(clean, target);
    assert.match(path.posix.resolve("/root", path.posix.dirname(clean), target), /^\/root(\/|$)/);
  });
});
