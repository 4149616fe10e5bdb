import assert from "node:assert/strict";
import { test } from "node:test";
import { buildFor, parseReleases } from "../../../src/core/releases/release.ts";

const asset = (name) => ({ name, size: 1, digest: null, browser_download_url: `https://example.com/${name}` });
const releases = parseReleases([
  ...["nightly", "langsrv", "nightly-2026-10-22-abcdef0-debug", "../../x", "24f0b47"].map((tag_name) => ({
    tag_name,
  })),
  { tag_name: "0.9.0", draft: true },
  null,
  {
    tag_name: "nightly-2026-February-10-c95f04d",
    assets: [
      "old_linux_x86_64-x.tar.gz",
      "source-x.tar.gz",
      "linux_x86_64-2026-02-10-ea7058b.tar.gz",
      "windows_x86_64-x.zip",
    ]
      .map((name) => asset(`roc_nightly-${name}`)),
  },
  { tag_name: "alpha4-rolling", assets: [asset("roc-linux_x86_64-alpha4-rolling.tar.gz")] },
]);

test("tags of unknown forms are passed over", () => {
  assert.deepEqual(releases.map(({ name }) => name), ["c95f04d", "alpha4"]);
});

test("assets are chosen by target", () => {
  assert.equal(buildFor(releases[0], "linux_x86_64").name, "roc_nightly-linux_x86_64-2026-02-10-ea7058b.tar.gz");
  assert.equal(buildFor(releases[0], "windows_arm64").target, "windows_x86_64");
  assert.equal(buildFor(releases[0], "linux_arm64"), undefined);
});

test("an old upload has the checksum that was published for it", () => {
  assert.equal(
    buildFor(releases[1], "linux_x86_64").sha256,
    "96e8be05e6f7176433ada74532ff36a62b8dc44c5247a82cdf919f2dadc5178b",
  );
});
