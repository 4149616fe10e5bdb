# shellcheck shell=bash
# What every step shares: talking to the runner. It keeps to bash 3.2, which macOS has, and needs no jq.
set -euo pipefail

checkout=$GITHUB_ACTION_PATH
scratch=$RUNNER_TEMP/rocup
mkdir -p "$scratch"
messages=$scratch/messages
: >"$messages"

# rocup's runtime cannot start with a TMPDIR that is empty, relative, or has `..` in it. The job's own steps keep theirs.
unusable_tmpdir=
# shellcheck disable=SC2034 # install_rocup.sh reads it.
case ${TMPDIR-/}/ in
  */../* | [!/]* | /)
    unusable_tmpdir="'$TMPDIR'"
    unset TMPDIR
    ;;
esac

random_word() { od -An -N16 -tx1 /dev/urandom | tr -d ' \n'; }

# append FILE NAME VALUE. No value can guess the delimiter, and so none can set a second name.
append() {
  local delimiter
  delimiter=$(random_word)
  printf '%s<<%s\n%s\n%s\n' "$2" "$delimiter" "$3" "$delimiter" >>"$1"
}

set_output() { append "$GITHUB_OUTPUT" "$1" "$2"; }

# For this step and the later ones.
set_variable() {
  export "$1=$2"
  append "$GITHUB_ENV" "$1" "$2"
}

warn() { printf 'warning: %s\nhint: %s\n' "$1" "$2" >>"$messages"; }

fail() {
  printf 'error: %s\nhint: %s\n' "$1" "$2" >>"$messages"
  exit 1
}

rocup() { "$ROCUP_BIN_DIR/rocup" "$@" 2>>"$messages" </dev/null; }

# Runs a command whose failure is not the job's: its errors become warnings.
tolerate() {
  local messages=$scratch/tolerated
  : >"$messages"
  "$@" || true
  sed 's/^error: /warning: /' "$messages" >>"$scratch/messages"
}

# field NAME: the values of that field in the JSON on stdin, one to a line. Only for values with no quote in them.
field() { sed -n "s/^ *\"$1\": \"\{0,1\}\([^\",]*\)\"\{0,1\},\{0,1\}\$/\1/p"; }

enter_project() {
  cd "$GITHUB_WORKSPACE"
  CDPATH='' cd -- "${INPUT_WORKING_DIRECTORY:-.}" 2>/dev/null ||
    fail "working-directory: there is no folder $INPUT_WORKING_DIRECTORY" 'name one in the workspace, after actions/checkout'
}

# Messages quote the project's text, which the runner must not take for commands of its own.
report() {
  [ -s "$messages" ] || return 0
  local resume
  resume=$(random_word)
  echo "::stop-commands::$resume"
  cat "$messages"
  echo "::$resume::"
  REAL_WORKSPACE=$(cd "$GITHUB_WORKSPACE" && pwd -P) awk -f "$checkout/action/annotate.awk" <"$messages"
}
trap report EXIT
