import assert from "node:assert/strict";
import { test } from "node:test";
import { lookUpMachine } from "../../../src/system/net/netrc_parser.ts";

/** What `a.test` gets: `LOGIN:PASSWORD`, the problem and its line, or nothing. */
function outcome(text: string): string | undefined {
  const { kind, login, password, problem } = lookUpMachine(text, "a.test");
  return kind === "found" ? `${login}:${password}` : problem && `${problem.kind} at ${problem.line}`;
}

function examples(name: string, cases: [text: string, expected: string | undefined][]) {
  test(name, () => assert.deepEqual(cases.map(([text]) => [text, outcome(text)]), cases));
}

const A = "machine a.test login al password A";
const B = "machine b.test login bob password B";

examples("well-formed netrc entries are used", [
  [`${B}\n${A}\ndefault login anyone password anywhere`, "al:A"],
  ["MACHINE A.Test\r\n\tPassword A\r\n\taccount staff\r\n\tLOGIN al\r\n", "al:A"],
  ["machine\na.test\nlogin\nal\npassword\nA\n", "al:A"],
  ['machine a.test login al password "#a b\\"c\\\\"', 'al:#a b"c\\'],
  ["machine a.test login al password a#b\u00a0c", "al:a#b\u00a0c"],
  [`${A} port 443 # the build machine at work`, "al:A"],
  [`# ${B}\nmacdef init\n${B}\n\n${A}`, "al:A"],
  [`${A}\nmachine a.test login second password entry`, "al:A"],
  [`machine a.test\n${A}`, "al:A"],
  [`${A} login al`, "al:A"],
  ["machine a.test login default password password", "default:password"],
  ["machine a.test login machine password A", "machine:A"],
  ["machine a.test password token", ":token"],
  [`machine a.test login "" password token\n${B}`, ":token"],
  [`machine a.test login token password ""\n${B}`, "token:"],
  ["machine a.test\n#machine old.test\nlogin al\npassword A", "al:A"],
  [`machine a.test login al\n# ${B}\npassword A`, "al:A"],
  [`${A}\n#machine b.test\n#login bob\n#password B`, "al:A"],
  [`${A}\nmachine b.test login bob password`, "al:A"],
]);

examples("a host without a netrc entry gets nothing", [
  ["", undefined],
  ["default login anyone password anywhere", undefined],
  ["machine a.test:8443 login al password A", undefined],
  ["#machine a.test\nlogin al password A", undefined],
  ["machine\nlogin a.test password A", undefined],
]);

test("only ASCII letters of a machine name are folded to lower case", () => {
  const kelvinSign = "\u212a";
  assert.equal(lookUpMachine(`machine ${kelvinSign}.test login al password A`, "k.test").kind, "absent");
});

examples("an empty value does not join two netrc entries", [
  [`machine a.test login al password\n${B}`, "missing value at 1"],
  [`machine a.test\r\nlogin al\r\npassword \r\n\r\n${B}`, "missing value at 3"],
  [`machine a.test login al password ${B}`, "missing value at 1"],
  [`machine a.test password A login\n${B}`, "missing value at 1"],
  [`machine a.test login al account\n${B}`, "missing value at 1"],
  ["machine a.test login  password A", "missing value at 1"],
  ["machine a.test login al password\ndefault login anyone password anywhere", "missing value at 1"],
  ["machine a.test login al password\n# note\nmachine\nlogin bob password B", "missing value at 1"],
  [`machine b.test login bob password\n${A}`, "missing value at 1"],
  [`${A}\nmachine  login bob password B`, "al:A"],
  [`machine a.test login al password # unset\n${B}`, "comment as value at 1"],
  [`machine a.test login al\n${B}`, "no password at 1"],
  [`machine a.test login al\n${A}`, "no password at 1"],
  ['machine a.test login "" password ""', "no password at 1"],
  ["\nmachine a.test", "no password at 2"],
]);

examples("a missing machine line does not join two netrc entries", [
  [`${A}\n#machine b.test\nlogin bob\npassword B`, "commented machine at 2"],
  ["machine a.test login al\n## Machine b.test login bob\npassword B", "commented machine at 2"],
  ["machine a.test password A\n# machine b.test # retired\nlogin token", "commented machine at 2"],
  [`${A}\nlogin bob\npassword B`, "repeated field at 2"],
  ["machine a.test password A\nmachin b.test password B login bob", "repeated field at 2"],
  ["machine a.test login al #machine b.test\npassword B", "commented machine at 1"],
  ["machine a.test login al # machine b.test\npassword B", "ambiguous comment at 1"],
  ["machine a.test login al\nmacdef init\n\npassword B", "no password at 1"],
]);

examples("a netrc entry is skipped if a version of curl reads another password, or none", [
  ["machine a.test login al password #1", "comment as value at 1"],
  ['machine a.test login al password "A"B', "bad quotes at 1"],
  [`machine b.test login bob password "B\n${A}`, "bad quotes at 1"],
  [`${A} # my password for work`, "ambiguous comment at 1"],
  [`${B} # build machine\n${A}`, "ambiguous comment at 1"],
  [`default login anyone password anywhere\n${B} # the machine at work\n${A}`, "early default at 1"],
  [`machine b.test login bob password machine\n${A}`, "keyword as value at 1"],
  [`macdef init\ncd pub\n \n${A}`, "ambiguous macro at 1"],
  [`macdef init \nmachine a.test login x default password y\n\n${A}`, "ambiguous macro at 1"],
  [`macdef init\ncd pub\n${A}`, "inside macro at 3"],
  [`machine a.test password token\n${B}`, "no login at 1"],
  [`${A}\nm\0a\0c\0`, "nul byte at 2"],
  [`# note\r${A}`, "ambiguous entry at 2"],
]);
