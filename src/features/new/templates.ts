/** The files of a new project. The conformance tests hold them against the real compiler. */
import { quoted, recordText } from "../../core/headers/edit_entries.ts";
import { isEntryName, PLATFORM_NAME, toEntryName } from "../dependencies/entry_name.ts";

/** Each file's text, by its path in the project. */
export type Files = Record<string, string>;

export const HELLO_WORLD: Files = {
  "main.roc": `main! = |_args| {
\techo!("Hello, World!\\n")
\tOk({})
}
`,
};

/** The example is a package too, since an app would need a platform. */
export function packageFiles(folderName: string): Files {
  const name = isEntryName(toEntryName(folderName)) ? toEntryName(folderName) : "pkg";
  return {
    "main.roc": "package\n\t[\n\t\tGreeting,\n\t]\n\t{}\n",
    "Greeting.roc": `Greeting := [].{

\t## Greets someone by name.
\thello : Str -> Str
\thello = |name| "Hello, \${name}!"
}

expect Greeting.hello("Roc") == "Hello, Roc!"
`,
    "examples/greet.roc": `package
\t[]
\t{
\t\t${name}: "../main.roc",
\t}

import ${name}.Greeting

expect Greeting.hello("World") == "Hello, World!"
`,
  };
}

export function headerAlone(platform: string, provides: string[]): Files {
  const record = recordText([`${PLATFORM_NAME}: platform ${quoted(platform)}`]);
  return { "main.roc": `app [${provides.join(", ")}] ${record}\n` };
}
