import assert from "node:assert/strict";
import { test } from "node:test";
import { chooseProxy } from "../../../src/system/net/proxy.ts";

const choose = (env, address = "https://files.example.com/roc") => chooseProxy(env, new URL(address));

test("a scheme's own variable beats ALL_PROXY, and capitals beat small letters", () => {
  const env = { HTTPS_PROXY: "a", https_proxy: "b", all_proxy: "c", HTTP_PROXY: "" };
  assert.equal(choose(env).variable, "HTTPS_PROXY");
  assert.equal(choose(env, "http://example.com").variable, "all_proxy");
});

test("HTTP_PROXY does not carry https", () => {
  assert.equal(choose({ HTTP_PROXY: "a" }), undefined);
});

test("a proxy's scheme and port have defaults", () => {
  const read = (ALL_PROXY) => ["scheme", "hostname", "port"].map((key) => choose({ ALL_PROXY })[key]).join(" ");
  assert.deepEqual(["proxy", "SOCKS5H://proxy/", "socks://[::1]:80", "https://proxy"].map(read), [
    "http proxy 80",
    "socks5 proxy 1080",
    "socks5 [::1] 80",
    "https proxy 443",
  ]);
});

test("a proxy's password is read whether it is escaped or not", () => {
  for (const password of ["a/b", "a@b", "a#b?c", "1 2", "a:b", "a://b", "100%"]) {
    for (const start of ["", "http://"]) {
      for (const written of [password, encodeURIComponent(password)]) {
        assert.deepEqual(choose({ ALL_PROXY: `${start}ada:${written}@proxy:1` }).login, { username: "ada", password });
      }
    }
  }
});

const EXEMPTIONS = [
  ["*", "https://example.com", true],
  ["other.test, Example.com", "https://files.example.com", true],
  [".example.com", "https://example.com", true],
  ["*.example.com", "https://files.example.com", true],
  ["ample.com", "https://example.com", false],
  ["example.com:443", "https://example.com", true],
  ["example.com:8443", "https://example.com", false],
  ["192.0.2.0/24", "https://192.0.2.7", true],
  ["192.0.2.0/30", "https://192.0.2.7", false],
  ["192.0.2.0/99", "https://192.0.2.7", false],
  ["2.7", "https://192.0.2.7", false],
  ["::1", "http://[::1]:8080", true],
  ["2001:db8::/32", "https://[2001:db8::5]", true],
  [",", "https://example.com", false],
];

for (const [NO_PROXY, address, exempt] of EXEMPTIONS) {
  test(`NO_PROXY=${NO_PROXY} ${exempt ? "exempts" : "does not exempt"} ${address}`, () => {
    assert.equal(choose({ ALL_PROXY: "proxy", NO_PROXY }, address) === undefined, exempt);
  });
}
