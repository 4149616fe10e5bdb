import assert from "node:assert/strict";
import { test } from "node:test";
import { cmdScript } from "../../../src/core/launcher/cmd_script.ts";

const ENV = { USERPROFILE: "C:\\Users\\Zoë", APPDATA: "C:\\Users\\Zoë\\AppData\\Roaming" };
const linesOf = (...command) => cmdScript(ENV, "note", command).split("\r\n").slice(1, -1);

test("a .cmd file quotes each word, and doubles its percent signs", () => {
  assert.deepEqual(linesOf("C:\\100% a&b\\deno.exe", "run"), ['@"C:\\100%% a&b\\deno.exe" "run" %*']);
});

test("a .cmd file spells a profile that is not ASCII with its variable", () => {
  assert.deepEqual(linesOf("c:\\users\\zoë\\bun.exe", `${ENV.APPDATA}\\npm\\main.ts`), [
    '@"%USERPROFILE%\\bun.exe" "%APPDATA%\\npm\\main.ts" %*',
  ]);
});

test("a .cmd file switches to UTF-8 before any other path that is not ASCII", () => {
  const lines = linesOf("C:\\Users\\Zoë2\\bun.exe");
  assert.match(lines.slice(0, -1).join(""), /^[ -~]* 65001$/);
  assert.match(lines.at(-1), /%ROCUP_CODE_PAGE% & endlocal & "C:\\Users\\Zoë2\\bun\.exe" %\*$/);
});

test("a .cmd file's comment is ASCII, and its JSON reads back the same", () => {
  const facts = { cache: "C:\\Zoë 李 🦅\\%PATH%" };
  const [comment] = cmdScript(ENV, JSON.stringify(facts), ["rocup"]).split("\r\n");
  assert.match(comment, /^@rem [ -$&-~]*$/);
  assert.deepEqual(JSON.parse(comment.slice("@rem ".length)), facts);
});
