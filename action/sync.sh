# shellcheck shell=bash
# Gets compilers and packages, makes `roc` the project's, and trims the cache if it is about to be saved.
# shellcheck source=action/runner.sh
source "$GITHUB_ACTION_PATH/action/runner.sh"

use_wanted_compiler() {
  rocup install --use -- "$WANTED" >>"$messages"
  rocup auto off --quiet
  # setup-roc fetches no packages, so a job that passed with it must not fail on one that it never builds.
  if [ "$HAS_PROJECT" = true ]; then tolerate rocup sync --packages-only --quiet; fi
}

use_project_compilers() {
  local channel synced names
  # sync takes the newest that is installed, which in a restored cache may be an old one.
  while read -r channel; do
    if [ -n "$channel" ]; then tolerate rocup install --quiet -- "$channel"; fi
  done <<<"$CHANNELS"
  synced=$(rocup sync --json)
  names=$(field name <<<"$synced")
  paste -d ' ' <(field version <<<"$synced") <(sed -n 's/^ *"reason": "\(.*\)",\{0,1\}$/is \1/p' <<<"$synced") >>"$messages"
  # The first is the folder's own, and serves every file that has no pin.
  rocup use --quiet -- "${names%%$'\n'*}"
  if [[ $names == *$'\n'* ]]; then rocup auto on --quiet; else rocup auto off --quiet; fi
}

trim() (
  # Artifacts that an earlier step has restored are not saved with the rest.
  unset ROC_CACHE_DIR
  # The active compiler and all that the project needs are always kept. A runner that lasts has other jobs to serve.
  age=0s
  if [ "${RUNNER_ENVIRONMENT:-}" = self-hosted ]; then age=1week; fi
  rocup cache gc --quiet --max-age "$age"
)

enter_project
if [ -n "${INPUT_TOKEN:-}" ]; then export GITHUB_TOKEN=$INPUT_TOKEN; fi
if [ -n "$WANTED" ]; then use_wanted_compiler; else use_project_compilers; fi

version=$(rocup which --json | field version)
path=$(rocup which)
echo "roc is $version" >>"$messages"
set_output version "$version"
set_output path "$path"
set_output cache-hit "${CACHE_HIT:-false}"

if [ "$CACHING" = true ]; then
  # A second use in one job leaves alone the compiler that the first one gave out.
  if [ "$CACHE_HIT" != true ] && [ ! -e "$scratch/synced" ]; then tolerate trim; fi
  set_variable ROC_CACHE_DIR "${ROC_CACHE_DIR:-$scratch/artifacts}"
  set_output artifacts-prefix "rocup-artifacts-$RUNNER_OS-$RUNNER_ARCH-$GITHUB_JOB-$version+"
fi
touch "$scratch/synced"
