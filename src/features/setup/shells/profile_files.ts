/** Which files each shell reads as it starts. */
import { isUnreadable, unless } from "../../../system/base/expected_errors.ts";
import { exists, readText, realPath } from "../../../system/host/files/read.ts";
import { expandHome } from "../../../system/host/folders.ts";
import type { Host } from "../../../system/host/host.ts";
import { path } from "../../../system/host/paths.ts";
import { findProgram } from "../../../system/host/search_path.ts";
import { variable } from "../../../system/host/variables.ts";
import { familyOf, loginShell } from "./login_shell.ts";
import type { Family, Moment } from "./syntax.ts";

export interface Profile {
  file: string;
  shell: "sh" | "bash" | "zsh" | "fish" | "csh" | "nu";
  family: Family;
  moment: Moment;
  /** Made if it is missing. A new `.bash_profile` would hide `.profile` from bash, and a new `.tcshrc` `.cshrc`. */
  create: boolean;
  /** The folder that was there before rocup made any for this file. */
  base: string;
}

export async function findProfiles(host: Host): Promise<Profile[]> {
  const { home, configHome } = host.folders;
  const login = loginShell(host);
  const has = (shell: string): boolean => login === shell || findProgram(host, shell) !== undefined;
  const zsh = await zshFolder(host);
  // Every Mac has tcsh, so being installed is no sign of being used. Only tcsh reads .tcshrc.
  const needsCshrc = familyOf(login) === "csh" && (login !== "tcsh" || !exists(path.join(home, ".tcshrc")));
  const nuBase = host.os === "darwin" && !variable(host.env, "XDG_CONFIG_HOME")
    ? path.join(home, "Library", "Application Support")
    : configHome;
  const rows: [Profile["shell"], base: string, name: string, Moment, create: boolean][] = [
    ["sh", home, ".profile", "login", true],
    ["bash", home, ".bashrc", "always", has("bash")],
    ["bash", home, ".bash_profile", "login", false],
    ["bash", home, ".bash_login", "login", false],
    ["zsh", zsh, ".zshenv", "always", has("zsh")],
    ["zsh", zsh, ".zprofile", "login", has("zsh")],
    // When ~/.zshenv is the file that sets ZDOTDIR, a new shell reads no other .zshenv.
    ["zsh", home, ".zshenv", "always", false],
    ["zsh", home, ".zprofile", "login", false],
    ["fish", configHome, "fish/conf.d/rocup.fish", "always", has("fish")],
    ["csh", home, ".tcshrc", "always", false],
    ["csh", home, ".cshrc", "always", needsCshrc],
    ["nu", nuBase, "nushell/env.nu", "always", has("nu") || familyOf(login) === "nu"],
  ];
  return rows.map(([shell, base, name, moment, create]) => {
    const family = shell === "bash" || shell === "zsh" ? "sh" : shell;
    return { file: path.join(base, name), shell, family, moment, create, base };
  });
}

/** Where a link leads, since one file can be two shells' profile. */
export function realFile({ file }: Profile): string {
  return realPath(file) ?? file;
}

/** ZDOTDIR is often set by ~/.zshenv and not exported, and then only zsh can tell what it is. */
async function zshFolder(host: Host): Promise<string> {
  const { home } = host.folders;
  const named = variable(host.env, "ZDOTDIR");
  if (named) return path.resolve(home, expandHome(named, home));
  const zsh = unless(isUnreadable, () => readText(path.join(home, ".zshenv")))?.includes("ZDOTDIR") &&
    findProgram(host, "zsh");
  if (!zsh) return home;
  const { stdout } = await host.capture([zsh, "-c", 'print -rn -- "\nZDOTDIR=$ZDOTDIR"'], host.env);
  return path.resolve(home, /\nZDOTDIR=(.*)$/.exec(stdout)?.[1] ?? "");
}
