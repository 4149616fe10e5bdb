import { RocupError } from "../base/errors.ts";
import { path } from "./paths.ts";
import { type Environment, type Variable, variable } from "./variables.ts";

/** The folders that the environment decides. */
export interface Folders {
  home: string;
  cache: string;
  bin: string;
  /** Where programs other than rocup keep their settings; fish's are here. */
  configHome: string;
  settingsFile: string;
  /** Where today's compiler looks for packages: apart from the cache root on Windows. */
  currentPackages: string;
  /** Where compilers keep their own artifacts: apart from the cache root on macOS. */
  artifacts: string;
  /** ROCUP_CACHE_DIR has moved the cache to where no compiler looks for packages. */
  hiddenFromRoc: boolean;
}

export function findFolders(machine: { env: Environment; cwd: string; os: string }): Folders {
  const { env, cwd, os } = machine;
  const windows = os === "win32";
  const givenHome = variable(env, windows ? "USERPROFILE" : "HOME") ?? "~";
  const home = path.resolve(cwd, TILDE.test(givenHome) ? expandHome(givenHome, accountHome()) : givenHome);
  const folder = (name: Variable, ...below: string[]): string | undefined => {
    const value = variable(env, name);
    return value && path.resolve(cwd, refuseTilde(name, expandHome(value, home)), ...below);
  };
  const roaming = folder("APPDATA") ?? path.join(home, "AppData", "Roaming");
  const local = folder("LOCALAPPDATA") ?? path.join(home, "AppData", "Local");

  const moved = folder("ROCUP_CACHE_DIR");
  const xdg = folder("XDG_CACHE_HOME", "roc");
  const usual = xdg ?? (windows ? path.join(roaming, "Roc") : path.join(home, ".cache", "roc"));
  const current = xdg ?? (windows ? path.join(local, "roc") : usual);
  const artifacts = xdg ?? (os === "darwin" ? path.join(home, "Library", "Caches", "roc") : usual);
  const configHome = folder("XDG_CONFIG_HOME") ?? (windows ? roaming : path.join(home, ".config"));
  return {
    home,
    cache: moved ?? usual,
    bin: folder("ROCUP_BIN_DIR") ?? folder("XDG_BIN_HOME") ??
      (windows ? path.join(local, "rocup", "bin") : path.join(home, ".local", "bin")),
    configHome,
    settingsFile: path.join(configHome, "rocup", "config.toml"),
    currentPackages: path.join(moved ?? current, "packages"),
    artifacts: moved ?? folder("ROC_CACHE_DIR") ?? artifacts,
    hiddenFromRoc: moved !== undefined && moved !== current,
  };
}

/** `~` or `~NAME` at the start of a path. */
const TILDE = /^~([\w.-]*)(?=[/\\]|$)/;

/** Expands a leading `~`, or `~NAME` for this very user, which Dockerfiles and CI settings leave as it is. */
export function expandHome(text: string, home: string): string {
  return text.replace(TILDE, (start, name) => name === "" || name === path.basename(home) ? home : start);
}

function refuseTilde(name: Variable, value: string): string {
  const start = TILDE.exec(value)?.[0];
  if (start === undefined) return value;
  throw new RocupError(`cannot expand \`${start}\` in ${name}: only your own home folder is known`, {
    hints: [`write the whole path; or ./${value} if a folder of that name is meant`],
  });
}

function accountHome(): string {
  try {
    return process.getBuiltinModule("node:os").userInfo().homedir;
  } catch (cause) {
    throw new RocupError("cannot find your home folder: HOME is not set", { hints: ["set HOME"], cause });
  }
}

/** The system's folder for temporary files. */
export function temporaryFolder({ env, cwd, os }: { env: Environment; cwd: string; os: string }): string {
  const named = os === "win32" ? variable(env, "TEMP") ?? variable(env, "TMP") ?? "." : variable(env, "TMPDIR");
  return path.resolve(cwd, named ?? "/tmp");
}
