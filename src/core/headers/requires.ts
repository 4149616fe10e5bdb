/** What a platform asks of an app. Pure. */
import { tokenize, type Tokens } from "./tokens.ts";

/**
 * The types and values that an app's header has to list, from the text of a platform's `main.roc`:
 *
 *     requires { Model } { main : … }
 *     requires { [Model : model] for main : … }
 */
export function requiredNames(platform: string): string[] {
  const tokens = tokenize(platform);
  if (tokens.next().text !== "platform") return [];
  tokens.next();
  if (tokens.next().text !== "requires") return [];
  const first = namesInBraces(tokens);
  return tokens.peek().text === "{" ? [...first.bare, ...namesInBraces(tokens).typed] : first.typed;
}

function namesInBraces(tokens: Tokens): { bare: string[]; typed: string[] } {
  const names = { bare: [] as string[], typed: [] as string[] };
  const open: string[] = [];
  do {
    const { kind, text } = tokens.next();
    if (kind === "end") break;
    if (["{", "[", "("].includes(text)) open.push(text);
    else if (["}", "]", ")"].includes(text)) open.pop();
    else if (kind === "word" && ["{", "{["].includes(open.join(""))) {
      names[tokens.peek().text === ":" ? "typed" : "bare"].push(text);
    }
  } while (open.length > 0);
  return names;
}

/** Those of the names that a file's text does not define at its top level. */
export function undefinedIn(text: string, names: string[]): string[] {
  const defined = [...text.matchAll(/^(\w+!?)\s*[=:]/gm)].map(([, name]) => name);
  return names.filter((name) => !defined.includes(name));
}

/** Whether WebAssembly is the only target that a platform's header lists. */
export function isWasmOnly(platform: string): boolean {
  return /^\s*wasm32\s*:/m.test(platform) && !/\b(x64|arm64|arm32)\w*\s*:/.test(platform);
}
