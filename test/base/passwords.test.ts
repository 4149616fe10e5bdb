import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { hidePasswords, withoutPassword } from "../../src/base/passwords.ts";
import { renderJson } from "../../src/cli/style.ts";
import { notQuadratic, property } from "../support/properties.ts";

for (const password of ["a/b", "a@b", "a#b", "a?b", "a b", `a"b'c`, "123/x", "123 x", "p@s w/d", "/x", "a\\b"]) {
  test(`the password ${password} is hidden in a message and in JSON`, () => {
    const [text, hidden] = [`ada:${password}`, "***"].map((login) => `see https://${login}@example.com/x now`);
    assert.equal(hidePasswords(text), hidden);
    assert.deepEqual(JSON.parse(renderJson([text, "a@b"])), [hidden, "a@b"]);
  });
}

test("an @ that ends no password hides nothing", () => {
  for (
    const text of [
      "https://example.com/@scope/a@1",
      "https://example.com:8443/@scope/a",
      "http://127.0.0.1:80/a@b",
      "https://example.com:8443 answers; see /home/ada@corp",
    ]
  ) assert.equal(hidePasswords(text), text);
});

test("a folder keeps its @", () => {
  for (const folder of ["/srv/a:b@c", "C:\\a@b", "~/a@b", "a@b"]) assert.equal(withoutPassword(folder), folder);
});

property("a setting shows nothing of any password", [fc.string()], (password) => {
  assert.equal(withoutPassword(`https://ada:${password}@example.com/x`), "https://***@example.com/x");
});

notQuadratic(import.meta, "hiding passwords", (text) => {
  for (const start of ["https://", "https://a:@"]) assert.ok(hidePasswords(`${start}${text}@`).startsWith("https://"));
  assert.ok(withoutPassword(`https://${text}@`).endsWith("@"));
});
