/** The one marked line that puts the bin folder on PATH in each shell, and taking exactly that line out again. */
import { latin1Bytes, latin1Text, utf8Bytes } from "../../system/base/bytes.ts";
import { explain, RocupError } from "../../system/base/errors.ts";
import { isUnreadable, unless } from "../../system/base/expected_errors.ts";
import { rewriteUserFile } from "../../system/host/files/atomic.ts";
import { lstat, readBytes, readText, stat } from "../../system/host/files/read.ts";
import { remove, removeEmptyFolders } from "../../system/host/files/write.ts";
import type { Host } from "../../system/host/host.ts";
import { path } from "../../system/host/paths.ts";
import { variable } from "../../system/host/variables.ts";
import { belowHome } from "./below_home.ts";
import { findProfiles, type Profile, realFile } from "./shells/profile_files.ts";
import { SYNTAX } from "./shells/syntax.ts";

const MARK = "# added by rocup";
/** The mark also records what else had to change, so that the file can be put back as it was. */
const NEW_FILE = ", with this file";
const NEW_BREAK = ", with the line break before it";
const MARKED_LINE = new RegExp(`^.* ${MARK}(${NEW_FILE}|${NEW_BREAK})?\r?(?:\n|$)`, "m");
/** Dotfiles that were merged from several machines can hold one from each. */
const MARKED_LINES = new RegExp(MARKED_LINE, "gm");

function profileLine(host: Host, { family, moment }: Profile): string {
  const { bin } = host.folders;
  const syntax = SYNTAX[family];
  const relative = belowHome(host, bin);
  const word = relative === undefined ? syntax.quote(bin) : syntax.inHome(relative);
  const line = syntax.ensureOnPath(word, moment);
  // A bin folder that only a variable names has to be named in later shells too, or rocup would use another there.
  return variable(host.env, "ROCUP_BIN_DIR") ? `${syntax.setVariable("ROCUP_BIN_DIR", word)}; ${line}` : line;
}

export function fitsOnPath(folder: string): boolean {
  return !/[:\n\r]/.test(folder);
}

/** Returns the profiles that changed. One that cannot be written is a warning. */
export async function addToProfiles(host: Host): Promise<string[]> {
  const { bin } = host.folders;
  if (!fitsOnPath(bin)) {
    host.log.warn(`${bin} cannot go on PATH, since it holds a colon or a line break`, { hints: ["set ROCUP_BIN_DIR"] });
    return [];
  }
  return await editProfiles(host, "add this line yourself", (profile, text) => {
    if (text === undefined && !profile.create) return undefined;
    const line = `${latin1Text(utf8Bytes(profileLine(host, profile)))} ${MARK}`;
    if (text === undefined) return `${line}${NEW_FILE}\n`;
    const first = MARKED_LINE.exec(text)?.index;
    if (first === undefined) return /(^|\n)$/.test(text) ? `${text}${line}\n` : `${text}\n${line}${NEW_BREAK}\n`;
    return text.replace(MARKED_LINES, (_, extra = "", index) => index === first ? `${line}${extra}\n` : "");
  });
}

export function removeFromProfiles(host: Host): Promise<string[]> {
  return editProfiles(host, "take this line out yourself", (_, text) => {
    const match = text === undefined ? null : MARKED_LINE.exec(text);
    if (text === undefined || !match) return text;
    const before = text.slice(0, match.index);
    const after = text.slice(match.index).replace(MARKED_LINES, "");
    if (match[1] === NEW_FILE && before + after === "") return undefined;
    return match[1] === NEW_BREAK && after === "" ? before.slice(0, -1) : before + after;
  });
}

/** Whether one of a shell's profiles has the line for today's bin folder. */
export async function profileHasLine(host: Host, shell: Profile["shell"]): Promise<boolean> {
  return (await findProfiles(host)).some((profile) =>
    profile.shell === shell && unless(isUnreadable, () => readText(profile.file))?.includes(profileLine(host, profile))
  );
}

/** Maps a profile's bytes, as Latin-1 so that none change, to new ones; undefined stands for no file. */
type Edit = (profile: Profile, text: string | undefined) => string | undefined;

async function editProfiles(host: Host, fallback: string, edit: Edit): Promise<string[]> {
  const profiles = await findProfiles(host);
  const real = profiles.map(realFile);
  return profiles.filter((_, index) => real.indexOf(real[index] ?? "") === index).flatMap((profile) => {
    try {
      return editProfile(profile, edit) ? [profile.file] : [];
    } catch (error) {
      const hints = [`${fallback}: ${profileLine(host, profile)}`];
      host.log.warn(`cannot change ${profile.file}: ${explain(error).message}`, { hints });
      return [];
    }
  });
}

/** Returns whether the file changed. */
function editProfile(profile: Profile, edit: Edit): boolean {
  const { file } = profile;
  const bytes = readBytes(file);
  const before = bytes && latin1Text(bytes);
  const after = edit(profile, before);
  if (after === before) return false;
  // The mode is checked too, because root may write to anything.
  if (((stat(file)?.mode ?? 0o200) & 0o222) === 0) throw new RocupError("it is read-only");
  const isLink = lstat(file)?.isSymbolicLink();
  if (isLink && before === undefined) throw new RocupError("it is a link that leads nowhere");
  if (after !== undefined || isLink) {
    rewriteUserFile(file, latin1Bytes(after ?? ""));
  } else {
    remove(file);
    removeEmptyFolders(path.dirname(file), profile.base);
  }
  return true;
}
