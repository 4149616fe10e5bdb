#!/bin/sh
# Installs rocup, then a Roc compiler. From a release it downloads rocup; in a checkout it builds it.
#
# Nothing happens outside a function, and the call at the end is in braces, so a download of this script that is cut
# short at any byte does nothing.

usage() {
  cat <<'TEXT'
Installs rocup, and with it the Roc compiler.

Usage: install.sh [--roc VERSION] [--auto] [--no-modify-path]
       curl -fsSL URL/install.sh | sh -s -- [--roc VERSION] [--auto] [--no-modify-path]

  --roc VERSION     the compiler to install: stable (the default), nightly, 0.1.0, ..., or none
  --auto            turn auto mode on, so that plain roc obeys each project's pin
  --no-modify-path  leave your shell's profiles alone

ROCUP_DIST_URL says where rocup's releases are, and ROCUP_BIN_DIR where to put it (default: ~/.local/bin).
TEXT
}

say() { printf '%s\n' "$1" >&2; }
show() { printf '%s\n' "$1" | sed '/^$/d; s/^/  /' >&2; }
has() { command -v "$1" >/dev/null 2>&1; }

fail() {
  printf 'error: %s\nhint: %s\n' "$1" "$2" >&2
  exit "${3:-1}"
}

detect_target() {
  system=$(uname -s)
  machine=$(uname -m)
  case "$system $machine" in
    'Linux x86_64' | 'Linux amd64') target=linux_x86_64 ;;
    'Linux aarch64' | 'Linux arm64') target=linux_arm64 ;;
    'Darwin arm64') target=macos_apple_silicon ;;
    'Darwin x86_64')
      target=macos_x86_64
      # A shell under Rosetta is told that the Mac is an Intel one.
      if [ "$(sysctl -n sysctl.proc_translated 2>/dev/null)" = 1 ]; then target=macos_apple_silicon; fi
      ;;
    MINGW* | MSYS* | CYGWIN*) fail "this script is not for Windows ($system)" 'run install.ps1 in PowerShell' ;;
    *) fail "rocup has no build for $system on $machine" 'it runs on Linux, macOS and Windows, on x86-64 and ARM64' ;;
  esac
}

# curl and wget read configuration files, which often hold the proxy, its credentials and a CA certificate. The same
# files can also change the request or the saved file, and the command line cannot cancel options such as `output` and
# `range`. So both programs get a copy of their configuration without those options. Every other option is kept, because
# dropping an unfamiliar one could bypass a proxy.

# Prints the curl configuration file $1, filtered. $2 is the nesting depth, which stops a file that includes itself.
filter_curlrc() (
  unwanted=' include show-headers write-out dump-header trace-ascii libcurl stderr help manual version'
  unwanted="$unwanted output-dir out-null remote-name-all remote-header-name skip-existing fail-with-body"
  unwanted="$unwanted head range continue-at time-cond etag-compare etag-save"
  unwanted="$unwanted compressed tr-encoding raw ignore-content-length use-ascii metalink"
  unwanted="$unwanted request-target get data-ascii data-binary data-raw data-urlencode form-string json upload-file"
  unwanted="$unwanted url-query next"
  # Short options can be combined, as in -sSi, so sed removes the unwanted letters from each group.
  harmless='-[0-9#afgjklnpqsvLNRSZ]*'
  printf '%s\n' "$(sed 's/^[[:space:]]*//; s/[[:space:]]*$//; /^#/d' "$1")" |
    sed -e :again -e "s/^\($harmless\)[iBGIJMOV:]/\1/" -e 't again' -e "s/^\($harmless\)[dhorwzCDFTX].*/\1/" \
      -e '/^-\{0,1\}$/d; s/^-K/--config /; s/^-H/--header /' |
    while read -r line; do
      option=$(printf '%s\n' "${line#--}" | tr '[:upper:]\t' '[:lower:] ')
      option=${option#expand-}
      # Matching the start of a name covers both `output` and `output-dir`, and the abbreviations that curl accepts.
      case $unwanted in *" ${option%%[ =:]*}"*) continue ;; esac
      case $option in
        header*[\ =:\"]range:* | header*[\ =:\"]accept-encoding:* | header*[\ =:\"]if-*:*) continue ;;
        config[\ =:]*)
          included=$(printf '%s\n' "$line" | sed 's/^[^[:space:]=:]*[[:space:]=:]*//; s/^"\([^"]*\)".*/\1/')
          if [ -r "$included" ]; then
            [ "$2" -ge 5 ] || filter_curlrc "$included" $(($2 + 1))
            continue
          fi
          ;;
      esac
      printf '%s\n' "$line"
    done
)

# Runs curl with a filtered copy of the first configuration file that it would find. The action calls this too.
run_curl() {
  for curlrc in ${CURL_HOME:+"$CURL_HOME/.curlrc"} \
    ${XDG_CONFIG_HOME:+"$XDG_CONFIG_HOME/curlrc" "$XDG_CONFIG_HOME/.curlrc"} \
    ${HOME:+"$HOME/.curlrc" "$HOME/.config/curlrc"}; do
    if [ -f "$curlrc" ] && [ -r "$curlrc" ]; then
      filter_curlrc "$curlrc" 0 >"$workspace/.curlrc"
      break
    fi
  done
  CURL_HOME=$workspace curl "$@"
}

# Runs wget with a filtered copy of the system's and the user's configuration files. BusyBox's wget reads neither.
run_wget() {
  # wget ignores case, hyphens and underscores in a name. A dot here stands for an optional separator.
  unwanted='save.headers|output.document|content.disposition|content.on.error|spider|continue|always.rest|start.pos'
  unwanted="$unwanted|compression|ignore.length|method|post.data|post.file|body.data|body.file"
  unwanted="$unwanted|input|input.metalink|force.html"
  unwanted="$unwanted|recursive|mirror|page.requisites|convert.links|convert.file.only|timestamping|no.clobber|backups"
  unwanted="$unwanted|delete.after|background|quiet|verbose|server.response|debug|logfile|warc.file|metalink.over.http"
  unwanted=$(printf '%s\n' "$unwanted" | sed 's/\./[-_]*/g')
  system_wgetrc=${SYSTEM_WGETRC:-$(LC_ALL=C wget --version 2>/dev/null | sed -n 's/^ *\(.*\) (system)$/\1/p')}
  for wgetrc in "$system_wgetrc" "${WGETRC:-${HOME:-}/.wgetrc}"; do
    [ -r "$wgetrc" ] || continue
    grep -Eiv -e "^[[:space:]]*($unwanted)[[:space:]]*=" \
      -e "^[[:space:]]*header[[:space:]]*=[[:space:]]*(range|accept-encoding|if-[a-z-]*):" "$wgetrc"
  done >"$workspace/wgetrc"
  # A BusyBox that was built without timeouts crashes on -T.
  if wget --help 2>&1 | grep -q '^[[:space:]]*-T'; then set -- -T 30 "$@"; fi
  SYSTEM_WGETRC=/dev/null WGETRC=$workspace/wgetrc wget "$@"
}

download() {
  if has curl; then
    case $1 in https://*) protocols='=https' ;; *) protocols='=http,https' ;; esac
    run_curl -fsSL --retry 3 --proto-redir "$protocols" --speed-limit 1 --speed-time 30 -o "$2" "$1"
  elif has wget; then
    # With -q, wget would hide its errors too.
    output=$(run_wget -nv -O "$2" "$1" 2>&1) || { show "$output" && false; }
  else
    fail 'neither curl nor wget is installed' 'install one of them, and try again'
  fi || fail "cannot download $1" 'see the message above, check the URL and your connection, and try again'
}

sha256_of() {
  if has sha256sum; then
    sha256sum <"$1"
  elif has shasum; then
    shasum -a 256 <"$1"
  elif has openssl; then
    openssl dgst -sha256 -r <"$1"
  else
    fail 'cannot verify the download: there is no sha256sum, shasum or openssl' 'install one of them, and try again'
  fi
}

# rocup's runtime cannot start with a TMPDIR that is empty, relative, or has `..` in it.
drop_unusable_tmpdir() {
  case ${TMPDIR-/}/ in
    */../* | [!/]* | /)
      say "warning: rocup cannot start while TMPDIR is '$TMPDIR', so this script goes on without it"
      say 'hint: before you run rocup, unset TMPDIR, or set it to an absolute path with no .. in it'
      unset TMPDIR
      ;;
  esac
}

run_probe() { printf '#!/bin/sh\n' >"$1" && chmod +x "$1" && "$1"; }

# The temp folder may forbid running programs, in which case the home folder serves.
make_workspace() {
  problems=
  for parent in "${TMPDIR:-/tmp}" "${HOME:-/}"; do
    if ! workspace=$(mktemp -d "$parent/.rocup-install.XXXXXX" 2>/dev/null); then
      problem="cannot create a folder in $parent"
    elif problem=$(run_probe "$workspace/probe" 2>&1); then
      trap 'rm -rf "$workspace"' EXIT
      trap 'exit 130' INT TERM HUP
      return
    else
      rm -rf "$workspace"
    fi
    problems="$problems
$problem"
  done
  show "$problems"
  fail "cannot write and run a program in ${TMPDIR:-/tmp} or your home folder" \
    'set TMPDIR to a writable folder that has free space and is not mounted noexec'
}

download_rocup() {
  case $dist_url in
    https://* | http://localhost[:/]* | http://127.0.0.1[:/]* | 'http://[::1]'[:/]*) ;;
    *) fail "$dist_url does not use https" 'set ROCUP_DIST_URL to an https address, or an http one on this machine' ;;
  esac
  detect_target
  make_workspace
  archive=rocup-$target.tar.gz
  say "Downloading $archive"
  download "$dist_url/SHA256SUMS" "$workspace/SHA256SUMS"
  expected=$(tr -d '\r' <"$workspace/SHA256SUMS" | sed -n "s/^\([0-9a-f]\{64\}\) [ *]$archive\$/\1/p")
  [ -n "$expected" ] || fail "$dist_url/SHA256SUMS lists no rocup for $target" 'check ROCUP_DIST_URL'
  download "$dist_url/$archive" "$workspace/$archive"
  received=$(sha256_of "$workspace/$archive") || exit
  received=${received%% *}
  [ "$received" = "$expected" ] || fail "the checksum of $archive does not match
  expected  $expected
  received  $received" 'nothing was installed; try again, and then check your proxy and your curl or wget settings'
  tar -xzf "$workspace/$archive" -C "$workspace" || fail "cannot unpack $archive" 'see the messages above'

  rocup=$workspace/rocup
  runs "$rocup" && return
  show_start_failure "$rocup"
  if ldd --version 2>&1 | grep -qi musl; then
    fail 'rocup needs glibc, and this system has musl' 'install it with npm, whose Bun has a musl build; see the README'
  fi
  fail "the downloaded rocup does not run on this machine ($target)" 'nothing was installed; any lines above say why. On Linux it needs glibc 2.27 or later'
}

runs() { "$1" --version </dev/null 2>/dev/null | grep -q '^rocup '; }
show_start_failure() { show "$("$1" --version </dev/null 2>&1 | sed 5q)"; }

# Builds dist/rocup with deno compile. If that fails, explains why and returns a non-zero status.
build_with_deno() {
  if output=$(cd "$checkout" && NO_COLOR=1 "$deno" task --quiet compile 2>&1); then
    runs "$rocup" && return
    say 'The executable from deno compile does not run, so Bun builds it instead'
    show_start_failure "$rocup"
  elif cause=$(printf '%s\n' "$output" | grep -o 'error sending request for url (.*/denort-.*'); then
    say 'deno compile cannot download denort, so Bun builds it instead'
    show "$cause"
  else
    say 'deno compile failed, so Bun builds it instead'
    show "$output"
  fi
  return 1
}

build_rocup() {
  deno=$checkout/node_modules/.bin/deno
  rocup=$checkout/dist/rocup
  if [ ! -x "$deno" ] || [ ! -x "$checkout/node_modules/.bin/bun" ]; then
    has npm || fail 'building rocup needs npm, to get Deno and Bun' 'install Node.js 20 or later, and try again'
    say 'Getting Deno and Bun from npm'
    (cd "$checkout" && npm ci --no-audit --no-fund --no-update-notifier --loglevel=error >&2) ||
      fail 'npm could not install the dependencies' 'see the messages above'
  fi
  say 'Building rocup'
  if build_with_deno; then
    say 'Built dist/rocup with deno compile'
  else
    (cd "$checkout" && "$deno" task --quiet compile:bun >&2) || fail 'the build failed' 'see the messages above'
  fi
}

say_next_step() {
  where=
  has rocup || where=', in a new shell'
  [ -z "$where" ] || [ -z "$path_flag" ] || where=', once rocup is on PATH'
  say ''
  say "Next$where: rocup new hello"
  say 'Or, in a project that you have cloned: rocup sync'
}

main() {
  default_dist_url=''
  roc=
  auto=
  path_flag=
  while [ $# -gt 0 ]; do
    case $1 in
      --roc=?*) roc=${1#--roc=} ;;
      --roc)
        [ -n "${2:-}" ] || fail '--roc needs a version' 'for example: --roc nightly' 2
        roc=$2
        shift
        ;;
      --auto) auto=on ;;
      --no-modify-path) path_flag=$1 ;;
      -h | --help) usage && return ;;
      *) fail "unknown option $1" 'the options are --roc VERSION, --auto and --no-modify-path' 2 ;;
    esac
    shift
  done

  drop_unusable_tmpdir
  dist_url=${ROCUP_DIST_URL:-$default_dist_url}
  dist_url=${dist_url%/}
  checkout=$(CDPATH='' cd -- "$(dirname -- "$0")" 2>/dev/null && pwd)
  if [ -n "$dist_url" ]; then
    download_rocup
  elif [ "${0##*/}" = install.sh ] && [ -f "$checkout/src/main.ts" ]; then
    build_rocup
  else
    fail 'this copy of install.sh does not know where releases are' 'set ROCUP_DIST_URL, or run it inside a checkout'
  fi

  # Piped, this script is on stdin, which nothing else may read.
  "$rocup" self install ${path_flag:+"$path_flag"} </dev/null || exit
  [ -z "$auto" ] || "$rocup" auto on </dev/null || exit
  [ "$roc" != none ] || { say_next_step && return; }
  # Only a version that was asked for takes over from a compiler that is already active.
  "$rocup" install ${roc:+--use} -- "${roc:-stable}" </dev/null ||
    fail 'rocup is installed, but Roc is not' "once that is fixed, open a new shell and run: rocup install ${roc:-stable}"
  say_next_step
}

# The exit keeps the shell from running text that `write-out` in a .curlrc appends to a piped script.
{ main "$@"; exit; }
