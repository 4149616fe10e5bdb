/** Generates netrc files, and asks the real curl which credentials it sends for them. */
import assert from "node:assert/strict";
import http from "node:http";
import type { World } from "./world.ts";

type Random = (bound: number) => number;

export const MACHINES = ["a.test", "b.test", "c.test"];

export interface Question {
  text: string;
  machine: string;
}

/** The `LOGIN:PASSWORD` that curl sends for each question, if any. One process makes all the requests. */
export async function askCurl(world: World, curl: string, questions: Question[]): Promise<(string | undefined)[]> {
  const sent = questions.map(() => undefined);
  const server = http.createServer(({ url, headers: { authorization } }, response) => {
    sent[Number(url.slice(1))] = authorization &&
      Buffer.from(authorization.slice("Basic ".length), "base64").toString();
    response.writeHead(204, { connection: "close" }).end();
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const files = new Map<string, string>();
  const transfers = questions.map(({ text, machine }, index) => {
    if (!files.has(text)) files.set(text, world.write(`netrc-${files.size}`, text));
    return [
      `url = "http://${machine}/${index}"`,
      `connect-to = "::127.0.0.1:${server.address().port}"`,
      'noproxy = "*"',
      `netrc-file = ${JSON.stringify(files.get(text))}`,
    ].join("\n");
  });
  try {
    // The exit status says nothing here, because curl fails each transfer whose file it rejects.
    const { stderr } = await world.exec([
      curl,
      "-q",
      "-sS",
      "-K",
      world.write("transfers", transfers.join("\nnext\n")),
    ]);
    assert.ok(sent.some(Boolean), `${curl} sent no credentials at all:\n${stderr}`);
  } finally {
    server.close();
  }
  return sent;
}

/** A file as the documentation of the format describes it, and the `LOGIN:PASSWORD` of each machine in it. */
export function wellFormedNetrc(random: Random): { text: string; expected: Map<string, string> } {
  const pick = (...choices) => choices[random(choices.length)];
  const expected = new Map<string, string>();
  const newline = pick("\n", "\n", "\r\n");
  const spell = (word: string) => pick(word, word, word, word.toUpperCase());
  const entries = Array.from({ length: 1 + random(4) }, (_, index) => {
    const machine = pick(...MACHINES);
    const [written, password] = pick(
      [`secret${index}`, `secret${index}`],
      [`se#c"r\\et:${index}`, `se#c"r\\et:${index}`],
      [`"#se cr\\"et\\\\${index}"`, `#se cr"et\\${index}`],
    );
    if (!expected.has(machine)) expected.set(machine, `user${index}:${password}`);
    const fields = [`${spell("login")} user${index}`, `${spell("password")}${pick(" ", "\t")}${written}`];
    if (random(2)) fields.reverse();
    if (!random(4)) fields.splice(random(3), 0, pick("account staff", "port 443"));
    const separator = pick(
      " ",
      "\t",
      newline,
      `${newline}  `,
      ` # note${newline}`,
      `${newline}# password old${newline}`,
    );
    const after = pick("", "", newline, `${newline}# machine d.test login old password old`);
    return [`${spell("machine")} ${spell(machine)}`, ...fields].join(separator) + after;
  });
  if (!random(4)) entries.push("default login anonymous password guest");
  return { text: entries.join(newline) + pick("", newline), expected };
}

const STRAY_TEXT = [
  ..."machine default macdef login password account MACHINE".split(" ").flatMap((word) => [word, `"${word}"`]),
  ...MACHINES.flatMap((machine) => [machine, `machine ${machine}`, `\n#machine ${machine}\n`]),
  ...["#", "#word", "# note\n", "\n#", '"', '""', '"two words"', '"a\\tb"', '"a\\nb"', '"a"b', "\\", "word", "é"],
  ...["\n", "\n\n", "\n \n", "\r\n", "\r", "\f", "\v", "\0", "\u00a0", "\ufeff"],
  ...["\nmacdef init\n", "\nmacdef init\ncd pub\n\n", "\ndefault login anonymous password guest\n"],
  ...["login other", "password stray", "machine a.test:8443"],
];

/** A well-formed file after a few edits: words and lines are removed, commented out, replaced or inserted. */
export function damagedNetrc(random: Random): string {
  let { text } = wellFormedNetrc(random);
  for (let edits = 1 + random(3); edits > 0; edits--) {
    const pieces = [...text.matchAll(random(4) ? /\S+/g : /.+/g)];
    if (pieces.length === 0) break;
    const { 0: piece, index } = pieces[random(pieces.length)];
    const stray = STRAY_TEXT[random(STRAY_TEXT.length)];
    const forms = ["", "", `#${piece}`, stray, `${piece} ${stray}`, `${stray} ${piece}`, piece + stray];
    const replacement = random(8) ? forms[random(forms.length)] : `${piece} # ${stray}\n`;
    text = text.slice(0, index) + replacement + text.slice(index + piece.length);
  }
  return text;
}
