/**
 * The frame of every shell script that rocup writes, for dash, bash from 3.2, and busybox.
 *
 * A shell is not transparent: it adds PWD and SHLVL, resets IFS, and dash drops names such as `db.host`. So all work is
 * done in a subshell, which prints the one command to become. Where /proc shows the environment that the script was
 * given, that command is `env`, with whatever puts the shell's changes back.
 */
import { shellQuote } from "../../system/base/shell_quote.ts";
import { path } from "../../system/host/paths.ts";

/** What else a shell may set, reset or unset of its own accord, and the script's own names. */
const SHELLS_OWN = [
  "IFS|OPTIND|OPTARG|OPTERR|PPID|LINENO|PS[0-4]|BASH|BASH_*|BASHOPTS|BASHPID|BB_ASH_VERSION",
  "SHELLOPTS|POSIXLY_CORRECT|RANDOM|SRANDOM|SECONDS|EPOCHSECONDS|EPOCHREALTIME|HISTCMD|COMP_WORDBREAKS|DIRSTACK",
  "GROUPS|FUNCNAME|PIPESTATUS|UID|EUID|HOSTNAME|HOSTTYPE|OSTYPE|MACHTYPE|_rocup_*",
].join("|");

/** Stands between variables, since a shell cannot hold the NUL that does. */
const SEPARATOR = "\x1e";

const HELPERS = `
  unset -f cd command printf read readlink tr '[' 2>/dev/null
  IFS= setup= words= first= named=

  # Sets $quoted.
  quote() {
    quoted= rest=$1
    while :; do
      case $rest in *\\'*) ;; *) break ;; esac
      quoted=$quoted\${rest%%\\'*}"'\\\\''" rest=\${rest#*\\'}
    done
    quoted="'$quoted$rest'"
  }

  add() {
    first=\${first:-$1}
    for word do
      quote "$word"
      words="$words $quoted"
    done
  }

  # Follows the links of $file, which has a slash. $named gathers their names.
  follow() {
    named=$named/\${file##*/}/
    [ -L "$file" ] || return 0
    target=$(PATH=/usr/bin:/bin:$PATH readlink "$file")
    case $target in /*) ;; *) target=\${file%/*}/$target ;; esac
    [ "$target" -ef "$file" ] && file=$target && follow
  }

  restore_environment() {
    [ -x /usr/bin/env ] || return
    { given=$(export LC_ALL=C; PATH=/usr/bin:/bin:$PATH; exec tr '\\000\\036' '\\036\\037'); } </proc/self/environ || return
    options='-u PWD -u OLDPWD -u PATH -u SHLVL -u POSIXLY_CORRECT -u _'
    kept= carried= count=0 passed= unusual= set_folder='unset PWD;' IFS='${SEPARATOR}' LC_ALL=C
    set -f
    for entry in $given; do
      name=\${entry%%=*}
      case $name in
      "$entry") ;;
      *[!A-Za-z0-9_]* | [0-9]*) unusual=1; carry ;;
      PWD) keep; set_folder="export $quoted;" ;;
      OLDPWD | PATH | SHLVL | _) keep ;;
      ${SHELLS_OWN}) unusual=1; keep ;;
      esac
    done
    # Of a usual environment dash changes only PWD, which spares starting env.
    if [ -z "$unusual" ] && [ /proc/self/exe -ef /bin/dash ]; then
      setup="$setup $set_folder"
      return
    fi
    if [ -n "$carried" ]; then options="$options -S '--$carried'"; else options="$options --"; fi
    # env would take a path with = in it for one more variable.
    case $first in *=*) quote "$(PATH=/usr/bin:/bin:$PATH; command -v nice)"; words=" $quoted -n 0$words" ;; esac
    words=" /usr/bin/env $options$kept$words"
  }

  keep() {
    quote "$entry"
    kept="$kept $quoted"
  }

  # Others can read a command's arguments, so a value that may be a secret travels in a variable where env allows it.
  carry() {
    [ -n "$passed" ] || { /usr/bin/env -S '' /usr/bin/env >/dev/null && passed=split; } || passed=$(/usr/bin/env)
    case $passed in
    split)
      quote "$entry"
      count=$((count + 1))
      setup="$setup export _rocup_carried$count=$quoted;"
      options="$options -u _rocup_carried$count" carried="$carried \\\${_rocup_carried$count}"
      ;;
    *"$entry"*) ;;
    *) keep ;;
    esac
  }

  case $0 in */*) file=$0 ;; *) file=./$0 ;; esac
  follow
  script=$file bin=\${file%/*}
`;

/**
 * `body` has the script's arguments and `$bin`. It calls `add` with the command to become, which gets those arguments,
 * and may put commands that come before that in `$setup`.
 */
export function shellScript(comment: string, body: string): string {
  return `#!/bin/sh
# ${comment}
{ set +aefuvx; } 2>/dev/null
_rocup_plan() {${HELPERS}${body}
  restore_environment 2>/dev/null
  printf '%s exec%s "$@"' "$setup" "$words"
}
eval "$(_rocup_plan "$@")"
exit 126
`;
}

/** A path as `pathFromBin` spells it, as a word of such a script. */
export function pathWord(spelled: string): string {
  return (path.isAbsolute(spelled) ? "" : '"$bin"/') + shellQuote(spelled);
}
