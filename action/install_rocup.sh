# shellcheck shell=bash
# Gets rocup unless the cache had it, and puts it on PATH in a folder that ends with the job.
# shellcheck source=action/runner.sh
source "$GITHUB_ACTION_PATH/action/runner.sh"

# Any other answer is left for the installer to retry or report.
is_unreleased() (
  # Without its last line, install.sh only defines functions. Its run_curl filters the runner's .curlrc.
  eval "$(sed '$d' "$checkout/install.sh")"
  workspace=$(mktemp -d "$scratch/curl.XXXXXX")
  status=$(run_curl -sL --max-time 30 -o /dev/null -w '%{http_code}' -- "$RELEASE_URL/SHA256SUMS")
  rm -rf "$workspace"
  [ "$status" = 404 ]
)

# The installers download from ROCUP_DIST_URL, and without one install.sh builds the checkout.
get_rocup() {
  local installer=(sh "$checkout/install.sh" --roc none --no-modify-path)
  if [ "$RUNNER_OS" = Windows ] && [ -n "$RELEASE_URL" ]; then
    installer=(powershell -NoProfile -ExecutionPolicy Bypass -File "$checkout/install.ps1" -Roc none -NoModifyPath)
  fi
  ROCUP_DIST_URL=$RELEASE_URL ROCUP_BIN_DIR=$PROGRAM_FOLDER ROCUP_CACHE_DIR=$scratch/unused "${installer[@]}"
}

if ! "$PROGRAM_FOLDER/rocup" --version >/dev/null 2>&1; then
  if [ -n "$RELEASE_URL" ] && is_unreleased; then
    echo "There is no release at $RELEASE_URL"
    RELEASE_URL=
  fi
  if [ -n "$RELEASE_URL" ]; then echo "Downloading rocup from $RELEASE_URL"; else echo 'Building rocup from source'; fi
  rm -f "$PROGRAM_FOLDER/rocup" "$PROGRAM_FOLDER/rocup.exe"
  # Its advice on PATH is for people, so it is shown only on failure.
  if ! get_rocup >"$scratch/installer" 2>&1; then
    cat "$scratch/installer" >>"$messages"
    hint='see the messages above'
    if [ -z "$RELEASE_URL" ]; then hint+='; a branch or a commit of the action is built, which needs Node.js'; fi
    fail 'cannot install rocup' "$hint"
  fi
fi

if [ -n "$unusable_tmpdir" ] && [ "$RUNNER_OS" != Windows ]; then
  warn "roc will run, but a step that starts rocup itself will fail while TMPDIR is $unusable_tmpdir" \
    'set it to an absolute path with no .. in it'
fi
set_variable ROCUP_BIN_DIR "${ROCUP_BIN_DIR:-$scratch/bin}"
"$PROGRAM_FOLDER/rocup" self install --no-modify-path --quiet 2>>"$messages"
echo "$ROCUP_BIN_DIR" >>"$GITHUB_PATH"
rocup --version
