import assert from "node:assert/strict";
import { test } from "node:test";
import { parseHeader } from "../../../src/core/headers/header.ts";
import { decodeText } from "../../../src/system/base/text.ts";
import { SAVED_FORMS } from "../../support/saved_forms.ts";

const summary = (text) => {
  const { dependencies, pin, mistake } = parseHeader(text);
  return [dependencies.map(({ name, source }) => `${name}=${source}`).join(" "), pin?.text ?? pin?.why, mistake?.why];
};

const FORMS = [
  [
    'app [main!] { pf: platform "A", json: "B", util: "../util/main.roc", roc: "0.1.0" }',
    "pf=A json=B util=../util/main.roc",
    "0.1.0",
  ],
  ["app [make_glue] { pf: platform glue }", ""],
  ['package [Foo, Bar] { dep: "A", roc: "nightly-2026-July-31-123c5d7" }', "dep=A", "nightly-2026-July-31-123c5d7"],
  [
    'platform "p" requires { Model } { main : { a : Str }, f! : {} => Try({}, [E(I8)]) } exposes [] packages { dep: "A" } provides { "x": y }',
    "dep=A",
  ],
  ['app "name" packages { pf: "A" } imports [pf.Stdout] provides [main] to pf', "pf=A"],
  ['app "name" imports [] provides [main] to "./platform/main.roc"', "platform=./platform/main.roc"],
  ['package "name" exposes [Foo] packages { dep: "A" }', "dep=A"],
  [
    '#!/usr/bin/env roc\n\n# café "{\napp [ # ]\n main!,\n] # x\n{ # no: "N"\n  a # c\n : "A#x.roc", # }\n}\nb = { c: "C", roc: "9" }',
    "a=A#x.roc",
  ],
  ...["module [x]", "interface X exposes [] imports []", "hosted [x]", 'import a\nb = { roc: "1" }', "app = 1", ""].map(
    (text) => [text, ""],
  ),
];

test("every form of header reads the same in every form that it is saved in", () => {
  for (const [text, dependencies, pin] of FORMS) {
    for (const [name, save] of Object.entries(SAVED_FORMS)) {
      assert.deepEqual(summary(decodeText(save(text)).text), [dependencies, pin, undefined], `${name}: ${text}`);
    }
  }
});

test("a comment in a legacy code page does not garble a UTF-8 path", () => {
  const shiftJis = Buffer.from([0x83, 0x5c, 0x95, 0x5c]);
  const bytes = Buffer.concat([Buffer.from("app [] { # "), shiftJis, Buffer.from('\n a: "grüße/main.roc" }')]);
  assert.equal(summary(decodeText(bytes).text)[0], "a=grüße/main.roc");
});

test("a mistake has a line and a cause, and does not hide the pin", () => {
  const cases = [
    ['app [main!] {\n a: "A\n roc: "0.1.0" }', 2, /no closing quote/, "0.1.0"],
    ['app [main!\n{ roc: "0.1.0" }\n\nmain = 1', 4, /expected `\]`, but found the end/, "0.1.0"],
    ['app [] { a: "A"\r\n\r\n b: "B" }\nx = { roc: "1" }', 3, /expected `,` or `}`, but found `b`/, undefined],
    ["package [] { roc: 0.1.0 }", 1, /text in quotes/, "`roc:` needs a version in quotes"],
    ["app [] {\nfoo : { roc : Str }", 2, /text in quotes/, undefined],
    ['platform "p" exposes []', 1, /expected `packages`/, undefined],
  ];
  for (const [text, line, cause, pin] of cases) {
    assert.equal(parseHeader(text).mistake.line, line, text);
    assert.match(summary(text)[2], cause);
    assert.equal(summary(text)[1], pin, text);
  }
});

test("two pins are a mistake", () => {
  assert.match(summary('app [] { roc: "1", roc: "2" }')[1], /two `roc:` entries/);
});
