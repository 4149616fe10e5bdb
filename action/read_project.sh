# shellcheck shell=bash
# Works out which compiler the inputs ask for, if any, and what to restore.
# shellcheck source=action/runner.sh
source "$GITHUB_ACTION_PATH/action/runner.sh"

enter_project

wanted=${INPUT_VERSION:-}
# setup-roc's name for the channel, from when there were two compilers.
if [ "$wanted" = nightly-new-compiler ]; then wanted=nightly; fi
if [ -n "${INPUT_NIGHTLY_TAG:-}" ]; then
  case $wanted in
    '' | nightly) wanted=$INPUT_NIGHTLY_TAG ;;
    *) warn "nightly-tag is ignored, since version is $wanted" 'leave out one of the two' ;;
  esac
fi
wanted=${wanted:-${ROCUP_VERSION:-}}

answer=$(rocup cache key --json --quiet ${wanted:+"--roc=$wanted"})
has_project=true
if [ "$(field project <<<"$answer")" = null ]; then has_project=false; fi
if [ "$has_project" = false ] && [ -z "$wanted" ]; then
  warn "there is no Roc project in $PWD, so the stable release is installed" \
    'put actions/checkout before this step, or set working-directory or version'
  wanted=stable
  answer=$(rocup cache key --json --quiet --roc=stable)
fi

paths=$(rocup cache dir)
# There, today's compiler looks for packages outside that folder.
if [ "$RUNNER_OS" = Windows ]; then paths+=$'\n'"$LOCALAPPDATA/roc/packages"; fi

set_output wanted "$wanted"
set_output has-project "$has_project"
set_output channels "$(sed -n '/"channels": \[$/,/\]/s/^ *"\([^"]*\)",\{0,1\}$/\1/p' <<<"$answer")"
set_output paths "$paths"
set_output key "rocup-$(field key <<<"$answer")"
# With no pin, sync would keep to the compiler that it finds in an older cache.
if [ "$(field pinned <<<"$answer")" = true ]; then set_output restore-key "rocup-$(field target <<<"$answer")-"; fi
