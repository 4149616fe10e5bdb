/** Each family of shells' way of saying the few things that rocup has to say. */
import { shellQuote } from "../../../system/base/shell_quote.ts";

export type Family = "sh" | "fish" | "csh" | "nu";

/** When a profile is read: by login shells alone, or by the others too. */
export type Moment = "login" | "always";

interface Syntax {
  quote(text: string): string;
  /** The word for a path below the home folder, wherever that is when the line runs. */
  inHome(relative: string): string;
  // The rest take a word that one of those two made.
  setVariable(name: string, word: string): string;
  /** For typing into the open shell. */
  prepend(word: string): string;
  /**
   * For a profile. A login shell moves the folder to the front, since macOS's path_helper has just put the system's
   * folders there. Any other shell keeps the order that it inherited.
   */
  ensureOnPath(word: string, moment: Moment): string;
}

const fishQuote = (text: string): string => `'${text.replace(/['\\]/g, "\\$&")}'`;
/** csh looks for `!` even between single quotes. */
const cshQuote = (text: string): string => shellQuote(text).replaceAll("!", "\\!");
const nuQuote = (text: string): string => `"${text.replace(/["\\]/g, "\\$&")}"`;
/** Before Nushell 0.101, PATH is still one string when env.nu runs. */
const NU_PATH = "($env.PATH | split row (char esep))";

export const SYNTAX: Record<Family, Syntax> = {
  sh: {
    quote: shellQuote,
    inHome: (relative) => `"$HOME"/${shellQuote(relative)}`,
    setVariable: (name, word) => `export ${name}=${word}`,
    prepend: (word) => `export PATH=${word}":$PATH"`,
    ensureOnPath: (word, moment) =>
      moment === "always"
        ? `case ":$PATH:" in *:${word}:*) ;; *) export PATH=${word}":$PATH" ;; esac`
        : `PATH=":$PATH:"; case $PATH in *:${word}:*) PATH=\${PATH%%:${word}:*}:\${PATH#*:${word}:} ;; esac; ` +
          `export PATH=${word}"\${PATH%:}"`,
  },
  fish: {
    quote: fishQuote,
    inHome: (relative) => `"$HOME"/${fishQuote(relative)}`,
    setVariable: (name, word) => `set -gx ${name} ${word}`,
    prepend: (word) => `set -gx PATH ${word} $PATH`,
    ensureOnPath: (word) =>
      `contains -- ${word} $PATH; and not status is-login; or test "$PATH[1]" = ${word}; or set -gx PATH ${word} $PATH`,
  },
  csh: {
    quote: cshQuote,
    inHome: (relative) => `\${HOME:q}/${cshQuote(relative)}`,
    setVariable: (name, word) => `setenv ${name} ${word}`,
    prepend: (word) => `setenv PATH ${word}:\${PATH:q}`,
    ensureOnPath: (word) =>
      `if ( :\${PATH:q}: !~ *:${word}:* || ( $?loginsh && \${PATH:q}: !~ ${word}:* ) ) setenv PATH ${word}:\${PATH:q}`,
  },
  nu: {
    quote: nuQuote,
    inHome: (relative) => `($env.HOME | path join ${nuQuote(relative)})`,
    setVariable: (name, word) => `$env.${name} = ${word}`,
    prepend: (word) => `$env.PATH = ($env.PATH | prepend ${word})`,
    ensureOnPath: (word) =>
      `if $nu.is-login or ${word} not-in ${NU_PATH} { $env.PATH = (${NU_PATH} | prepend ${word} | uniq) }`,
  },
};
