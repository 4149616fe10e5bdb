import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { commandHint, pathArgument, quoteArgument } from "../../../src/system/host/command_hint.ts";
import { runPowerShell, WITH_POWERSHELL } from "../../support/powershell.ts";
import { findTool, scenario } from "../../support/world.ts";

const AWKWARD = [
  ...["a;touch ran", "$(touch ran)", "`touch ran`", "(touch ran)", "a&touch ran", "a|touch ran", "a>ran", "a b", ""],
  ...["';touch ran;'", "\\';touch ran;#", "a\\", "\\\\", "\\!", '";touch ran;"', "’;touch ran;’", "main!x", "!!"],
  ...["*", "~", "#a", "{a,b}", "=ls", "@args", "$HOME", "日本語"],
];

test("commandHint quotes each value, spreads a list, and leaves no space for an empty one", () => {
  assert.equal(commandHint`rocup add ${"o/a@1.0.0;date"} ${["--as", "a b"]}`, "rocup add 'o/a@1.0.0;date' --as 'a b'");
  assert.equal(commandHint`rocup pin ${[]} --check ${[]}`, "rocup pin --check");
});

test("commandHint hides a password before quoting could change its spelling", () => {
  assert.equal(commandHint`rocup add ${"https://al:it's!@example.com/a"}`, "rocup add 'https://***@example.com/a'");
});

test("pathArgument does not let a file name pass for an option, a version or a URL", () => {
  const names = ["--force.roc", "+nightly", "a:b@c.roc", "a.roc"];
  assert.deepEqual(
    names.map((name) => pathArgument({ cwd: "/app" }, `/app/${name}`)),
    ["./--force.roc", "./+nightly", "./a:b@c.roc", "a.roc"],
  );
});

test("on Windows, an argument gets double quotes unless a shell would expand it there", () => {
  assert.deepEqual(
    ["o/a@1.0.0", "C:\\my apps\\a.roc", "a&calc", "$(calc)", "%PATH%&calc"].map((each) => quoteArgument(each, "win32")),
    ["o/a@1.0.0", '"C:\\my apps\\a.roc"', '"a&calc"', "'$(calc)'", "'%PATH%?calc'"],
  );
});

for (const shell of ["dash", "bash", "zsh", "fish", "tcsh"]) {
  scenario(`${shell} reads every quoted argument as its own text`, async (world) => {
    const script = world.write("../script", commandHint`/usr/bin/printf '%s\\n' ${AWKWARD}\n`);
    const { stdout, all } = await world.exec([findTool(shell), script], { env: { LANG: "C.UTF-8" } });
    assert.deepEqual(stdout.split("\n").slice(0, -1), AWKWARD, all);
    assert.deepEqual(fs.readdirSync(world.project), []);
  }, { needs: [shell], once: true });
}

scenario("PowerShell runs nothing that is in a quoted argument", async (world) => {
  const lines = ["linux", "win32"].flatMap((os) => AWKWARD.map((each) => `/bin/true ${quoteArgument(each, os)}`));
  const { stdout, all } = await runPowerShell(world, `${lines.join("\n")}\necho finished\n`);
  assert.deepEqual([stdout, fs.readdirSync(world.project)], ["finished\n", []], all);
}, WITH_POWERSHELL);
