# shellcheck shell=bash
# Says where the rocup that belongs to this copy of the action comes from, and what to cache it under.
# shellcheck source=action/runner.sh
source "$GITHUB_ACTION_PATH/action/runner.sh"

sha256() { if command -v sha256sum >/dev/null; then sha256sum; else shasum -a 256; fi; }

cd "$checkout"
release_url=${ROCUP_DIST_URL:-}
# A branch or a commit can be ahead of the release that its package.json names, so only a version's tag downloads.
if [ -z "$release_url" ] && [[ ${ACTION_REF:-} =~ ^v[0-9] && -n ${ACTION_REPOSITORY:-} ]]; then
  release_url=$GITHUB_SERVER_URL/$ACTION_REPOSITORY/releases/download/v$(field version <package.json)
fi

build=$({
  echo "$release_url"
  find package.json package-lock.json scripts src -type f | LC_ALL=C sort | tr '\n' '\0' | xargs -0 cat
} | sha256 | cut -c1-16)

set_output release-url "${release_url%/}"
set_output folder "$scratch/$build"
set_output key "rocup-program-$RUNNER_OS-$RUNNER_ARCH-$build"
