import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { splitLogin, withoutPassword, withoutPasswordsOf } from "../../../src/system/base/passwords.ts";
import { base58, blake3 } from "../../support/archives.ts";
import { notQuadratic, property } from "../../support/properties.ts";
import { scenario } from "../../support/world.ts";

const BUNDLE = `${base58(blake3("any"))}.tar.zst`;

for (const password of ["a/b", "a@b", "a#b", "a?b", "a b", `a"b'c`, "123/x", "123 x", "p@s w/d", "/x", "a\\b"]) {
  test(`the password ${password} is hidden where a message quotes the command line`, () => {
    const [address, hidden] = [`ada:${password}`, "***"].map((login) => `https://${login}@example.com/x`);
    assert.equal(withoutPasswordsOf(["add", address], `see ${address} or a@b`), `see ${hidden} or a@b`);
  });
}

test("a login becomes a header, and the address keeps every other byte", () => {
  assert.deepEqual(splitLogin("https://ada:%C3%A9%40%2F@Example.com:443/a@b"), {
    url: "https://Example.com:443/a@b",
    authorization: `Basic ${Buffer.from("ada:é@/").toString("base64")}`,
  });
  assert.deepEqual(splitLogin("https://example.com:8443/a@b"), { url: "https://example.com:8443/a@b" });
});

test("a folder keeps its @", () => {
  for (const folder of ["/srv/a:b@c", "C:\\a@b", "~/a@b", "a@b"]) assert.equal(withoutPassword(folder), folder);
});

property("a setting shows nothing of any password", [fc.string()], (password, reach) => {
  reach("an @", password.includes("@"));
  reach("a slash", password.includes("/"));
  assert.equal(withoutPassword(`https://ada:${password}@example.com/x`), "https://***@example.com/x");
}, { reaches: ["an @", "a slash"] });

notQuadratic(import.meta, "hiding passwords", (text) => {
  assert.ok(withoutPassword(`https://${text}@`).endsWith("@"));
});

scenario("an @ that ends no password is printed whole, in JSON and in words", async (world) => {
  const address = `https://example.com:8443/json@1.0.0/${BUNDLE}`;
  world.app({ json: address });
  assert.equal((await world.json("tree")).dependencies[0].source, address);
  assert.ok((await world.ok("tree")).stdout.includes(address));
  const mirror = "https://example.com:8443/roc@2";
  assert.equal((await world.json("config get mirror", { env: { ROCUP_MIRROR: mirror } })).value, mirror);
});

scenario("a password in a header, a pin or a command line is never printed", async (world) => {
  world.publish();
  const address = `${world.server.url.replace("://", "://ada:hunter2@")}/json/1.0.0/${BUNDLE}`;
  const typed = ["add", "fetch", "install", "use", "sync", "pin", "config get", "config unset", "help", "list"];
  world.app({ json: address });
  for (
    const line of [
      "tree",
      "tree --json",
      "sync",
      "outdated",
      "upgrade --json",
      ...typed.map((each) => `${each} ${address}`),
    ]
  ) {
    const { all } = await world.run(`--verbose ${line}`);
    assert.match(all, /\*\*\*@|too many arguments/, line);
    assert.doesNotMatch(all, /hunter2/, line);
  }
  for (const [file, text] of [[".roc-version", address], ["main.roc", `app [] { json "${address}" }`]]) {
    world.write(file, text);
    assert.doesNotMatch((await world.run("sync")).all, /hunter2/, file);
  }
});
