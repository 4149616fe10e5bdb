/** Seeded properties of every parser that rocup has of its own, of `pin`, and of gc's choice. */
import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import zlib from "node:zlib";
import fc from "fast-check";
import { decompress } from "../src/archive/decompress.ts";
import { checkSymlink, safePath } from "../src/archive/entry.ts";
import { render } from "../src/cli/style.ts";
import { searchRange } from "../src/upgrade/bisect_search.ts";
import { identifyTag } from "../src/releases/identity.ts";
import { parseReleases } from "../src/releases/release.ts";
import { parseVersion, tryParseVersion } from "../src/releases/version.ts";
import { chooseGarbage } from "../src/gc/policy.ts";
import { RocupError } from "../src/base/errors.ts";
import { parseSettings } from "../src/host/settings/settings_file.ts";
import { decodeText } from "../src/base/text.ts";
import { parseSize, parseSpan } from "../src/base/units.ts";
import { mirrorSegments } from "../src/net/location.ts";
import { parsePackageUrl } from "../src/packages/url.ts";
import { removePin, setPin } from "../src/headers/edit_pin.ts";
import { parseHeader } from "../src/headers/header.ts";
import { versionLines } from "../src/headers/version_file.ts";
import { SEED } from "./support/random.ts";
import { SAVED_FORMS } from "./support/saved_forms.ts";

const numRuns = Number(process.env.ROCUP_TEST_RUNS ?? 400);

function property(name: string, arbitraries, holds) {
  const check = async (...values) => void await holds(...values);
  test(name, { timeout: 3_600_000 }, () => fc.assert(fc.asyncProperty(...arbitraries, check), { numRuns, seed: SEED }));
}

/** Text made mostly of the pieces that matter to a parser. */
const soup = (...pieces) =>
  fc.array(
    fc.oneof({ arbitrary: fc.constantFrom(...pieces), weight: 9 }, fc.string({ unit: "binary", maxLength: 3 })),
    { maxLength: 25, size: "max" },
  )
    .map((parts) => parts.join(""));

/** The result, or undefined for a refusal. Any other error is a crash. */
function unlessRefused(parse) {
  try {
    return parse();
  } catch (error) {
    if (!(error instanceof RocupError)) throw error;
  }
}

const HEADER_PIECES = [
  "app ",
  "package ",
  "platform ",
  "packages",
  "requires",
  "to",
  "roc",
  "a",
  '"x"',
  '"',
  "\\",
  ":",
  ",",
  "=",
  "#",
  "\n",
  "\r",
  " ",
  ..."[]{}()",
];

property("the header reader takes any text, and its positions stay inside it", [
  fc.constantFrom("", "app [] {", 'platform "p" '),
  soup(...HEADER_PIECES),
], (start, rest) => {
  const text = start + rest;
  const { length, mistake, dependencies } = parseHeader(text);
  assert.ok(length <= text.length);
  for (const { line } of [...dependencies, ...mistake ? [mistake] : []]) {
    assert.ok(line >= 1 && line <= text.split(/\r\n?|\n/).length);
  }
});

const gap = fc.array(fc.constantFrom(" ", "\t", "\n", "\n    ", ' # é "}, roc: "9"\n'), { maxLength: 2 }).map((parts) =>
  parts.join("")
);
const entry = fc.tuple(gap, fc.constantFrom("pf", "json"), gap, gap, fc.constantFrom('"a#b"', 'platform "ü"'), gap)
  .map(([a, name, b, c, value, d]) => `${a}${name}${b}:${c}${value}${d}`);
const header = fc.record({
  start: fc.constantFrom(
    "#!/bin/roc\napp [main!] ",
    "package [A, B]\n",
    'platform "p" requires { a : { roc : B } } exposes [] packages ',
  ),
  entries: fc.array(entry, { maxLength: 3 }),
  pinAt: fc.option(fc.nat(3)),
  comma: fc.boolean(),
  gap,
}).map(({ start, entries, pinAt, comma, gap }) => {
  const all = pinAt === null ? entries : entries.toSpliced(pinAt, 0, `${gap}roc: "0.0.1"${gap}`);
  return `${start}{${all.join(",")}${comma && all.length > 0 ? "," : ""}${gap}}\n\nx = { roc: "é" }\n`;
});

property(
  "pin changes its own entry, and no other byte",
  [header, fc.constantFrom(...Object.values(SAVED_FORMS))],
  (text, save) => {
    const bytes = save(text);
    const saved = decodeText(bytes);
    const before = parseHeader(saved.text);
    assert.equal(before.mistake, undefined);
    const sources = ({ dependencies }) => dependencies.map(({ name, source }) => name + source);

    const pinned = Buffer.from(saved.edit(setPin(saved.text, before.record, "7.7.7")));
    const after = parseHeader(decodeText(pinned).text);
    assert.deepEqual([after.mistake, after.pin.text, sources(after)], [undefined, "7.7.7", sources(before)]);
    if (before.pin) {
      assert.deepEqual(pinned, save(text.replace('"0.0.1"', '"7.7.7"')));
    } else {
      // Every old byte is still there in order, and what was added is the entry, a comma and white space.
      let kept = 0;
      for (const byte of pinned) if (byte === bytes[kept]) kept++;
      assert.equal(kept, bytes.length);
      const bare = (contents) => decodeText(contents).text.replace(/[\s,]/g, "");
      assert.equal(bare(pinned).replace('roc:"7.7.7"', ""), bare(bytes));
    }

    const unpinned = parseHeader(
      decodeText(decodeText(pinned).edit(removePin(decodeText(pinned).text, after.record))).text,
    );
    assert.deepEqual([unpinned.mistake, unpinned.pin, sources(unpinned)], [undefined, undefined, sources(before)]);
  },
);

property(
  "decoding takes any bytes, and an empty edit gives them back",
  [fc.uint8Array({ maxLength: 40 }), fc.nat(40)],
  (bytes, at) => {
    const saved = decodeText(bytes);
    const start = Math.min(at, saved.text.length);
    assert.deepEqual(Buffer.from(saved.edit([{ start, end: start, insert: "" }])), Buffer.from(bytes));
  },
);

const HASHES = ["EZx7Lsa5CsQL1mrMqtKjYzPkP76S1HRwYPht8ufReGcW", "-Oph-Q6Z2sr5qrAT4Wkqn_MeyADKOFyTc1xbyf85zj4"];
const url = fc.tuple(
  fc.constantFrom("https://", "https://a.b/", "http://localhost"),
  soup("a", "/", "/", "..", ".", "%2e", "%2F", "%", ":1", "@", "\\", "[::1]", "\u3002").map((text) =>
    text.slice(0, 12)
  ),
  fc.constantFrom(...HASHES.map((hash) => `/${hash}`)),
  fc.constantFrom("", ".tar.zst", ".tar.br", ".tar#a.roc", ".tar#../a.roc"),
).map((parts) => parts.join(""));

const staysBelow = (...segments) =>
  path.posix.join("/root", ...segments).split("/").length === segments.join("/").split("/").length + 2;

property("a package URL is refused, or has places inside the cache and the mirror", [url], (text) => {
  const parsed = unlessRefused(() => parsePackageUrl(text));
  if (parsed) {
    assert.ok(staysBelow(parsed.host, parsed.hash) && staysBelow(...parsed.alphaPath ?? [], parsed.hash, parsed.entry));
  }
  const segments = unlessRefused(() => mirrorSegments(text));
  if (segments) assert.ok(staysBelow(...segments));
});

const versionText = soup(
  "nightly",
  "-",
  "2026",
  "08",
  "August",
  "31",
  "24f0b47",
  "0",
  ".",
  "1",
  "v",
  "_RC1",
  "alpha4",
  "/",
  "release-fast-",
)
  .chain((text) => fc.nat(30).map((length) => text.slice(0, length)));

property("a version is refused, or is a safe file name that reads back the same", [versionText], (text) => {
  const spec = unlessRefused(() => parseVersion(text));
  if (spec) assert.match(spec.text, /^[a-z0-9][\w.-]*$/i);
  const identity = identifyTag(text, "", false);
  if (identity) assert.deepEqual(identifyTag(identity.version, "", false).name, identity.name);
  if (identity) assert.notEqual(tryParseVersion(identity.name).kind, "linked");
});

const junk = fc.oneof(fc.jsonValue({ maxDepth: 1 }), fc.constant({ toString: 1 }));
const asset = fc.record({
  name: fc.constant("roc-linux_x86_64-x.tar.gz"),
  browser_download_url: fc.constant("u"),
  digest: junk,
  size: junk,
});
const release = fc.record({
  tag_name: fc.oneof(junk, fc.constant("0.1.0")),
  published_at: junk,
  assets: fc.oneof(junk, fc.array(fc.oneof(junk, asset))),
});

property("a list of releases may hold anything", [fc.array(fc.oneof(junk, release), { maxLength: 3 })], (json) => {
  for (const { builds } of parseReleases(json)) {
    for (const { size, sha256 } of Object.values(builds)) assert.ok(Number.isFinite(size) && sha256 === null);
  }
});

property("settings, pin files, spans and sizes take any text", [
  soup("[", "]", "net", ".", "=", '"', "'", "{", "}", "\n", "#", "1", " ", "TRUE", "d", "kb", "__proto__", "toString"),
], (text) => {
  const { entries, problems } = parseSettings(text, "file");
  for (const { line } of entries) assert.ok(line >= 1);
  for (const { message } of problems) assert.match(message, /^file:\d+: /);
  for (const line of versionLines(text)) assert.equal(text.slice(line.start, line.start + line.text.length), line.text);
  for (const amount of [parseSpan(text), parseSize(text)]) {
    assert.ok(amount === undefined || (amount >= 0 && amount < Infinity));
  }
  assert.doesNotMatch(render([text], false), /[\x00-\x1f\x7f-\x9f]/);
});

const entryName = soup("a", "b", "/", "/", "..", ".", "\\", "C:").map((text) => text.slice(0, 10));

property("an archive's names and links are refused, or stay inside", [entryName, entryName], (name, target) => {
  const clean = unlessRefused(() => safePath(name, false));
  if (!clean) return;
  assert.ok(staysBelow(clean));
  if (unlessRefused(() => (checkSymlink(clean, target), true))) {
    assert.match(path.posix.resolve("/root", path.posix.dirname(clean), target), /^\/root(\/|$)/);
  }
});

const frames = fc.array(fc.uint8Array({ maxLength: 200 }), { minLength: 1, maxLength: 3 });

property("a changed or cut zstd stream is refused, or decodes as the whole of it does", [
  frames,
  fc.nat(),
  fc.option(fc.nat(255)),
], async (pieces, place, byte) => {
  const checked = { params: { [zlib.constants.ZSTD_c_checksumFlag]: 1 } };
  const whole = Buffer.concat(pieces.map((piece) => zlib.zstdCompressSync(piece, checked)));
  const at = place % whole.length;
  const spoiled = byte === null ? whole.subarray(0, at) : Buffer.from(whole).fill(byte, at, at + 1);
  const output = await Array.fromAsync(decompress("tar.zst", ReadableStream.from([spoiled])))
    .catch((error) => assert.ok(error instanceof RocupError, error));
  // A cut between two frames is a whole, shorter stream, which only the hash can tell from the original.
  const prefixes = pieces.map((_, count) => Buffer.concat(pieces.slice(0, count + 1)));
  if (output) assert.ok(prefixes.some((prefix) => prefix.equals(Buffer.concat(output))));
});

const candidate = fc.record({
  kind: fc.constantFrom("compiler", "package", "build"),
  bytes: fc.nat(100),
  lastUsed: fc.nat(120),
  firstSeen: fc.nat(120),
  kept: fc.boolean(),
});
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined });
const limits = fc.record({
  maxDownloadAge: maybe(fc.nat(100)),
  maxBuildAge: maybe(fc.nat(100)),
  maxSize: maybe(fc.nat(800)),
  automatic: fc.boolean(),
});

property("gc never deletes a kept entry, meets any cap that can be met, and deletes nothing without cause", [
  fc.array(candidate, { maxLength: 12 }),
  limits,
], (drafts, limits) => {
  const now = 100;
  const entries = drafts.map((draft, n) => ({ ...draft, key: `${draft.kind}/${n}`, name: String(n) }));
  const roots = new Set(entries.filter(({ kept }) => kept).map(({ key }) => key));
  const garbage = chooseGarbage({ entries, roots, limits, now });
  const left = entries.filter((entry) => !garbage.includes(entry));
  const size = (some) => some.reduce((total, { bytes }) => total + bytes, 0);
  const limitOf = ({ kind }) => (kind === "build" ? limits.maxBuildAge : limits.maxDownloadAge) ?? Infinity;
  const isSpared = (entry) => entry.kept || (limits.automatic && now - entry.firstSeen < limitOf(entry));
  const isOld = (entry) => now - entry.lastUsed >= limitOf(entry);
  const cap = limits.maxSize ?? Infinity;

  assert.ok(!garbage.some(isSpared));
  assert.ok(left.every((entry) => isSpared(entry) || !isOld(entry)));
  if (size(entries.filter(isSpared)) <= cap) assert.ok(size(left) <= cap);
  const lastForSize = garbage.findLast((entry) => !isOld(entry));
  if (!lastForSize) return;
  assert.ok(size(left) + lastForSize.bytes > cap);
  assert.ok(left.every((entry) => isSpared(entry) || entry.lastUsed >= lastForSize.lastUsed));
});

property("bisection brackets the regression, in log steps when nothing is skipped", [
  fc.integer({ min: 1, max: 289 }),
  fc.uniqueArray(fc.nat(289), { maxLength: 30 }),
], async (firstBad, skips) => {
  let steps = 0;
  const untested = Array.from({ length: 288 }, (_, n) => n + 1);
  const found = await searchRange({ lastGood: 0, untested, firstBad: 289 }, (n) => {
    steps++;
    return Promise.resolve(skips.includes(n) ? "skip" : n < firstBad ? "good" : "bad");
  });
  assert.ok(found.lastGood < firstBad && firstBad <= found.firstBad && steps <= 9 + skips.length);
  assert.deepEqual(found.untested, skips.filter((n) => found.lastGood < n && n < found.firstBad).sort((a, b) => a - b));
  assert.equal(found.firstBad - found.lastGood - 1, found.untested.length);
});

test("no parser is slow on a megabyte of one repeated piece", { timeout: 600_000 }, () => {
  // Nothing is timed: a quadratic parser would take hours here, and trip the test's own limit.
  for (const piece of [" ", "[", '"', "\\", "#\n", "é ", "a", "=", "a: ", "/", "://"]) {
    const text = piece.repeat(2 ** 20 / piece.length);
    assert.ok(parseHeader(decodeText(Buffer.from(`app [${text}`)).text).mistake);
    assert.ok(versionLines(`x${text}x`).length > 0);
    assert.ok(parseSettings(`x${text}\x01`, "file").problems.length > 0);
    assert.ok(render([text], false).length >= text.length);
    assert.equal(tryParseVersion(text) ?? unlessRefused(() => parsePackageUrl(text)), undefined);
  }
});
