/** Stand-ins for the compiler. Like the real one on macOS, each needs a folder beside its real path. */
import fs from "node:fs";
import type { Member } from "./archives.ts";

/** `roc version` prints the version, `roc sh CODE ARGS…` runs CODE, and anything else is echoed. */
export const STAND_IN = `#!/bin/sh
real=$(readlink -f "$0")
read -r version <"\${real%/*}/lib/version" || { echo "the stand-in has lost its lib folder" >&2; exit 70; }
case $1 in
  version) echo "Roc compiler version $version" ;;
  sh) code=$2; shift 2; eval "$code" ;;
  *) printf '%s' "stand-in $version:"; printf ' [%s]' "$@"; echo ;;
esac
`;

/** Windows runs no scripts as `roc.exe`, so where one has to run, this names a build of test/windows/programs/roc.c. */
const { ROCUP_TEST_STAND_IN } = process.env;

/** The top folder is named unlike the asset, as real ones can be. */
export function standInMembers(version: string, target: string): Member[] {
  const forWindows = target.startsWith("windows");
  const body = forWindows && ROCUP_TEST_STAND_IN ? fs.readFileSync(ROCUP_TEST_STAND_IN) : STAND_IN;
  return [
    { name: `top/roc${forWindows ? ".exe" : ""}`, body, mode: 0o755 },
    { name: "top/lib/version", body: `${version}\n` },
    { name: "top/LICENSE", body: `built for ${target}\n` },
    ...version.includes("alpha") ? [{ name: "top/roc_language_server", body: STAND_IN, mode: 0o755 }] : [],
  ];
}

/**
 * A stand-in whose verdicts the test writes. `roc check FILE` runs the shell code of that file's `# check: CODE` lines, and
 * `roc test FILE` those and its `# test: CODE` lines. Like the real one, it exits 2 on a header that pins another.
 */
export function judgingMembers(version: string, day = ""): Member[] {
  const script = `#!/bin/sh
version=${version} day=${day.replaceAll("-", "")} command=$1 file=$2
[ "$1" != version ] || { echo "Roc compiler version $version"; exit; }
shift 2
eval "$(sed -n -e 's/^# check: //p' -e "s/^# $command: //p" "$file" | uniq)"
! grep 'roc: "' "$file" | grep -qv "$version" || { echo "it pins another compiler"; exit 2; }
`;
  return [{ name: "top/roc", body: script, mode: 0o755 }];
}
