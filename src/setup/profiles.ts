/** The one marked line that puts the bin folder on PATH in each shell, and taking exactly that line out again. */
import { latin1Bytes, latin1Text, utf8Bytes } from "../base/bytes.ts";
import { explain, RocupError } from "../base/errors.ts";
import { shellQuote } from "../base/shell_quote.ts";
import { rewriteUserFile } from "../host/files/atomic.ts";
import { lstat, readBytes, stat } from "../host/files/read.ts";
import { remove, removeEmptyFolders } from "../host/files/write.ts";
import type { Host } from "../host/host.ts";
import { path } from "../host/paths.ts";
import { findProgram } from "../host/search_path.ts";
import { variable } from "../host/variables.ts";

const MARK = "# added by rocup";
/** The mark also records what else had to change, so that the file can be put back as it was. */
const NEW_FILE = ", with this file";
const NEW_BREAK = ", with the line break before it";
const MARKED_LINE = new RegExp(`^.* ${MARK}(${NEW_FILE}|${NEW_BREAK})?\r?(?:\n|$)`, "m");

interface Profile {
  file: string;
  shell: "sh" | "bash" | "zsh" | "fish";
  /** Made if it is missing. A new `.bash_profile` would hide `.profile` from bash. */
  create: boolean;
}

function profiles(host: Host): Profile[] {
  const { home, configHome } = host.folders;
  const has = (shell: string): boolean =>
    path.basename(variable(host.env, "SHELL") ?? "") === shell || findProgram(host, shell) !== undefined;
  return [
    { file: path.join(home, ".profile"), shell: "sh", create: true },
    { file: path.join(home, ".bashrc"), shell: "bash", create: has("bash") },
    { file: path.join(home, ".bash_profile"), shell: "bash", create: false },
    { file: path.join(home, ".bash_login"), shell: "bash", create: false },
    { file: path.resolve(home, variable(host.env, "ZDOTDIR") ?? "", ".zshenv"), shell: "zsh", create: has("zsh") },
    // When this is the file that sets ZDOTDIR, a new shell reads no other.
    { file: path.join(home, ".zshenv"), shell: "zsh", create: false },
    { file: path.join(configHome, "fish", "conf.d", "rocup.fish"), shell: "fish", create: has("fish") },
  ];
}

export function pathLine(bin: string, shell: string): string {
  if (shell === "fish") {
    const quoted = fishQuote(bin);
    return `contains -- ${quoted} $PATH; or set -gx PATH ${quoted} $PATH`;
  }
  const quoted = shellQuote(bin);
  return `case ":$PATH:" in *:${quoted}:*) ;; *) export PATH=${quoted}":$PATH" ;; esac`;
}

/** A bin folder that only a variable names has to be named in later shells too, or rocup would use another there. */
function profileLine(host: Host, shell: string): string {
  const { bin } = host.folders;
  if (!variable(host.env, "ROCUP_BIN_DIR")) return pathLine(bin, shell);
  const keep = shell === "fish" ? `set -gx ROCUP_BIN_DIR ${fishQuote(bin)}` : `export ROCUP_BIN_DIR=${shellQuote(bin)}`;
  return `${keep}; ${pathLine(bin, shell)}`;
}

function fishQuote(text: string): string {
  return `'${text.replace(/['\\]/g, "\\$&")}'`;
}

/** Returns the profiles that changed. One that cannot be written is a warning. */
export function addToProfiles(host: Host): string[] {
  const { bin } = host.folders;
  if (/[:\n\r]/.test(bin)) {
    host.log.warn(`${bin} cannot go on PATH, since it holds a colon or a line break`, { hints: ["set ROCUP_BIN_DIR"] });
    return [];
  }
  return editProfiles(host, "add this line yourself", ({ shell, create }, text) => {
    if (text === undefined && !create) return undefined;
    const line = `${latin1Text(utf8Bytes(profileLine(host, shell)))} ${MARK}`;
    if (text === undefined) return `${line}${NEW_FILE}\n`;
    if (MARKED_LINE.test(text)) return text.replace(MARKED_LINE, (_, extra = "") => `${line}${extra}\n`);
    return /(^|\n)$/.test(text) ? `${text}${line}\n` : `${text}\n${line}${NEW_BREAK}\n`;
  });
}

export function removeFromProfiles(host: Host): string[] {
  return editProfiles(host, "take this line out yourself", (_, text) => {
    const match = text === undefined ? null : MARKED_LINE.exec(text);
    if (text === undefined || !match) return text;
    const before = text.slice(0, match.index);
    const after = text.slice(match.index + match[0].length);
    if (match[1] === NEW_FILE && before + after === "") return undefined;
    return match[1] === NEW_BREAK && after === "" ? before.slice(0, -1) : before + after;
  });
}

/** `edit` maps a profile's bytes, as Latin-1 so that none change, to new ones; undefined stands for no file. */
function editProfiles(
  host: Host,
  fallback: string,
  edit: (profile: Profile, text: string | undefined) => string | undefined,
): string[] {
  return profiles(host).flatMap((profile) => {
    const { file, shell } = profile;
    try {
      const bytes = readBytes(file);
      const before = bytes && latin1Text(bytes);
      const after = edit(profile, before);
      if (after === before) return [];
      // The mode is checked too, because root may write to anything.
      if (((stat(file)?.mode ?? 0o200) & 0o222) === 0) throw new RocupError("it is read-only");
      const isLink = lstat(file)?.isSymbolicLink();
      if (isLink && before === undefined) throw new RocupError("it is a link that leads nowhere");
      if (after !== undefined || isLink) {
        rewriteUserFile(file, latin1Bytes(after ?? ""));
      } else {
        remove(file);
        removeEmptyFolders(path.dirname(file), host.folders.configHome);
      }
      return [file];
    } catch (error) {
      const hints = [`${fallback}: ${profileLine(host, shell)}`];
      host.log.warn(`cannot change ${file}: ${explain(error).message}`, { hints });
      return [];
    }
  });
}
