export type Environment = Record<string, string | undefined>;

/** Every variable that rocup reads. */
export type Variable =
  // Folders
  | "ROCUP_CACHE_DIR"
  | "ROCUP_BIN_DIR"
  | "ROC_CACHE_DIR"
  | "ROC_INSTALL_DIR"
  | `XDG_${"CACHE" | "CONFIG" | "BIN" | "DATA"}_HOME`
  | "HOME"
  | "USERPROFILE"
  | "APPDATA"
  | "LOCALAPPDATA"
  | "TMPDIR"
  | "TEMP"
  | "TMP"
  | `${"SUDO" | "DOAS"}_USER`
  // Settings
  | `ROCUP_${"OFFLINE" | "MIRROR" | "GITHUB_API" | "PACKAGE_INDEX" | "AUTO_INSTALL"}`
  | `ROCUP_${"NET" | "CACHE"}_${string}`
  // Running a compiler; ROCUP_DEPTH counts nested launches, to stop a link that leads back to rocup
  | "ROCUP_VERSION"
  | "ROCUP_DEPTH"
  // Set for a command that rocup runs, to find all its processes again
  | "ROCUP_PROCESS_TREE"
  // Network
  | "ROCUP_DIST_URL"
  | "GITHUB_TOKEN"
  | "GH_TOKEN"
  | `${"GH" | "GITHUB"}_ENTERPRISE_TOKEN`
  | "NETRC"
  | "SSL_CERT_FILE"
  | "DENO_CERT"
  | ProxyVariable
  | "NO_PROXY"
  | "no_proxy"
  // Shell and terminal
  | "PATH"
  | "SHELL"
  | "ZDOTDIR"
  | "NU_VERSION"
  | "DENO_INSTALL_ROOT"
  | "NO_COLOR"
  | "TERM"
  // GitHub Actions
  | "GITHUB_ACTIONS"
  | "GITHUB_WORKSPACE"
  // For rocup's own tests: the time in seconds since 1970, and the step at which to die
  | "ROCUP_TEST_NOW"
  | "ROCUP_TEST_CRASH_AT";

/** Of those that apply to a request, the first that is set wins. */
export const PROXY_VARIABLES = [
  "HTTPS_PROXY",
  "https_proxy",
  "HTTP_PROXY",
  "http_proxy",
  "ALL_PROXY",
  "all_proxy",
] as const;
export const NO_PROXY_VARIABLES = ["NO_PROXY", "no_proxy"] as const;
export type ProxyVariable = typeof PROXY_VARIABLES[number];

/** An empty variable counts as unset. */
export function variable(env: Environment, name: Variable): string | undefined {
  return env[name] || undefined;
}
