import assert from "node:assert/strict";
import { test } from "node:test";
import { parsePackageUrl } from "../../../src/core/packages/url.ts";

const [current, old] = [
  "EZx7Lsa5CsQL1mrMqtKjYzPkP76S1HRwYPht8ufReGcW",
  "-Oph-Q6Z2sr5qrAT4Wkqn_MeyADKOFyTc1xbyf85zj4",
];

test("today's package URL gives its hash and host", () => {
  for (const name of [`${current}.tar.zst`, current, `json-1.0.0-${current}.tar.zst`]) {
    const { hash, host, alphaPath } = parsePackageUrl(`https://Example.com:8443/a/${name}`);
    assert.deepEqual([hash, host, alphaPath], [current, "example.com", undefined]);
  }
});

test("an alpha's package URL gives its path and entry file", () => {
  const { alphaPath, entry, address } = parsePackageUrl(`https://Example.com:8443/A%2Bb/${old}.tar.br#lib.roc`);
  assert.deepEqual([alphaPath, entry, address.at(-1)], [["Example.com:8443", "A%2Bb"], "lib.roc", "r"]);
});

test("an unsafe or misleading package URL is refused, with the cause", () => {
  const refused = {
    "https": [
      `http://example.com/${current}`,
      `ftp://example.com/${current}`,
      `http://localhost.example.com/${current}`,
    ],
    "segment": ["..", ".", "%2E%2e"].map((dots) => `https://example.com/a/${dots}/${old}.tar`),
    "misleading|`@`": [`https://github.com@example.com/${current}`, `https://example.com/@/${old}.tar`],
    "slash": [`https://example.com\u2215a/${old}.tar`],
    "hash": [`https://example.com/${current}.zip`, "https://example.com/notes.tar.br", `https://${current}`],
    "#": ["x.sh", "../x.roc", "/x.roc", ".roc"].map((entry) => `https://example.com/${old}.tar#${entry}`),
  };
  for (const [cause, urls] of Object.entries(refused)) {
    for (const url of urls) assert.throws(() => parsePackageUrl(url), new RegExp(`URL: .*(${cause})`), url);
  }
});
