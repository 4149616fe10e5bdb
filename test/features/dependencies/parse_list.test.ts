import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { parsePackageList } from "../../../src/features/dependencies/search/parse_list.ts";

const URL = "https://github.com/acme/json";
const summary = (markdown: string) =>
  parsePackageList(markdown).map(({ url, kind, description }) => [url, kind, description]);

test("an entry is read in each form that a list may give it", () => {
  const items = [
    `- [acme/json](${URL}): Fast JSON`,
    `* [acme/json](${URL}) Fast JSON  `,
    `+ 🚧 [JSON)](${URL}) — Fast *JSON*`,
    `1. **[acme/json](${URL} "title")**: Fast \`JSON\``,
    `- [![badge](${URL}/b.svg)](${URL}/actions) [json](${URL}) - Fast\n  [JSON](${URL}/wiki)`,
    `- Parsers\n    - [acme/json][1]: Fast <b>JSON</b>\n\n[1]: ${URL}`,
    `- <${URL}>: Fast JSON`,
    `- [Acme](https://github.com/acme)'s [json](${URL}): Fast JSON\n  - [Its docs](${URL}/wiki)`,
    `| Name | About |\n| - | - |\n| [json](${URL}) | Fast JSON |`,
  ];
  for (const item of items) {
    for (
      const heading of ["## Roc Packages 📦", "\uFEFFLibraries\n---", "# Title\n## Packages\n### Work In Progress"]
    ) {
      const markdown = `${heading}\n\n${item}\n`;
      for (const text of [markdown, markdown.replaceAll("\n", "\r\n")]) {
        assert.deepEqual(summary(text), [[URL, "package", "Fast JSON"]], text);
      }
    }
  }
});

test("headings decide the kind, and other sections are left out", () => {
  const item = (name) => `- [${name}](${URL}${name})\n`;
  const markdown =
    `# Our packages\n## Tools for package authors\n${item(1)}## Platforms\n${item(2)}\n\`\`\`sh\n# Packages\n${
      item(3)
    }\`\`\`\n` +
    `${item(4)}${item(4)}## Packages and platforms\n${item(5)}## Apps\n${item(6)}`;
  assert.deepEqual(summary(markdown), [[`${URL}2`, "platform", ""], [`${URL}4`, "platform", ""], [
    `${URL}5`,
    null,
    "",
  ]]);
  assert.deepEqual(summary(item(1)), [[`${URL}1`, null, ""]]);
});

test("only web links count, and text is cut to one plain line", () => {
  const links = ["javascript:alert(1)", "#packages", "../json", "https://github.com@example.org/acme/json"];
  assert.deepEqual(summary(links.map((link) => `- [json](${link})\n`).join("")), []);
  const [{ description }] = parsePackageList(`- [json](${URL}): \x1b[2J\u202ea\n  ::error::${"b".repeat(1000)}`);
  assert.match(description, /^\[2J a ::error::b{280,}…$/);
});

test("a list that is nested without end is not a crash", () => {
  const markdown = `${"- ".repeat(990)}x\n${"> ".repeat(990)}x\n`;
  assert.deepEqual(summary(markdown), []);
});

const { ROCUP_TEST_AWESOME } = process.env;
const needs = ROCUP_TEST_AWESOME ? "" : " (skipped: needs a clone of roc-awesome in ROCUP_TEST_AWESOME)";

test(`every revision of roc-awesome gives its packages and platforms${needs}`, { skip: needs !== "" }, () => {
  const git = (...args: string[]) => execFileSync("git", ["-C", ROCUP_TEST_AWESOME, ...args], { encoding: "utf8" });
  const commits = git("log", "--all", "--format=%H", "--", "README.md").trim().split("\n");
  assert.ok(commits.length > 100);
  for (const commit of commits) {
    const markdown = git("show", `${commit}:README.md`);
    // A far simpler reading, line by line, which this list has always allowed.
    const expected = markdown.split(/^## /m).flatMap((section) => {
      const kind = /^.*(Package|Platform)s/.exec(section)?.[1].toLowerCase();
      return kind ? [...section.matchAll(/^\s*- .*?\]\((http[^)]+)\)/gm)].map(([, url]) => `${kind} ${url}`) : [];
    });
    assert.ok(expected.length > 5, commit);
    assert.deepEqual(
      parsePackageList(markdown).map(({ kind, url }) => `${kind} ${url}`),
      [...new Set(expected)],
      commit,
    );
  }
});
