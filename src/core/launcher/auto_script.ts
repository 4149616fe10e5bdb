/**
 * `roc` in auto mode. rocup leaves each answer that it gives in a file, with the facts that decided it; the script
 * checks every one of them afresh, and asks rocup when one differs or a launch is unusual. It reads that file as lines
 * of data, and takes from it only the name of a compiler in the cache. features/run/remember_answer.ts writes it.
 */
import { ROCUP_VERSION } from "../../system/host/build_info.ts";
import type { Host } from "../../system/host/host.ts";
import { CHOOSE_WORD, HEX_PREFIX } from "../../system/host/this_program.ts";
import type { Context } from "../cache/context.ts";
import { shortName } from "../cache/layout.ts";
import {
  APP_COMMANDS,
  FILE_COMMANDS,
  FORMAT_COMMANDS,
  OPTIONS_WITH_TWO_VALUES,
  OPTIONS_WITH_VALUE,
  OTHER_COMMANDS,
} from "../headers/compiler_arguments.ts";
import { LANGUAGE_SERVER } from "./language_server.ts";
import { pathFromBin } from "./path_from_bin.ts";
import { commandWords, rocupCommand, scriptComment } from "./scripts.ts";
import { pathWord, shellScript } from "./shell_script.ts";

/** Sets $subject as `namedPaths` does, or fails. */
const READ_ARGUMENTS = `
  read_arguments() {
    command= subject= skip= values= operands=
    for word do
      [ -z "$values" ] || { values=\${values#.}; continue; }
      case $word in ${OPTIONS_WITH_TWO_VALUES.join("|")}) values=..; continue ;; esac
      [ "$word" != --no-color ] || continue
      [ -z "$skip" ] || { skip=; continue; }
      [ -n "$command" ] || case $word in
      ${APP_COMMANDS.join("|")}) command=app; continue ;;
      ${FORMAT_COMMANDS.join("|")}) command=format; continue ;;
      ${FILE_COMMANDS.filter((word) => !FORMAT_COMMANDS.includes(word)).join("|")}) command=files; continue ;;
      ${OTHER_COMMANDS.join("|")}) command=other; continue ;;
      glue) command=glue; continue ;;
      *) command=none ;;
      esac
      case $word in
      --) break ;;
      --main | --main=* | '') return 1 ;;
      ${OPTIONS_WITH_VALUE.join("|")}) skip=1; continue ;;
      -*) continue ;;
      esac
      operands=$operands.
      case $command in
      app) subject=$word; break ;;
      none) subject=$word; [ -f "$word" ]; return ;;
      format) [ -z "$subject" ] && [ ! -d "$word" ] && subject=$word || return ;;
      files) subject=\${subject:-$word} ;;
      other) case $word in *.roc) subject=\${subject:-$word} ;; esac ;;
      glue) [ "$operands" != ... ] || subject=$word ;;
      esac
    done
    return 0
  }
`;

/** Sets $folder and $file as `startFrom` does, or fails. */
const FIND_START = `
  find_start() {
    # rocup takes .. by its spelling, and the system by where links lead.
    case /$subject/ in *[!./]*/../* | *.../* | *://* | //dev/*) return 1 ;; esac
    case $subject in /*) file=$subject ;; *) file=./$subject ;; esac
    if [ -d "$file" ]; then
      cd -P "$file" && file=
    else
      [ -f "$file" ] && { [ "\${file##*/}" = main.roc ] || follow; } && cd -P "\${file%/*}/" && file=\${PWD%/}/\${file##*/}
    fi && folder=\${PWD%/}
  }
`;

/** These read the remembered answer from their input. */
const CHECK_FACTS = `
  expect() {
    read -r line && [ "$line" = "$1" ]
  }

  same_compiler() {
    read -r name && read -r id && read -r depth && read -r installed || return
    case $name$id in *[!A-Za-z0-9._-]*) return 1 ;; esac
    case $id in '' | .*) return 1 ;; esac
    program=$cache/compiler/$name tree=$cache/compiler/.files/$id
    [ -x "$program" ] && [ -L "$program" ] && [ "$program" -ef "$tree/roc" ] || return
    case $installed in
    any) ;;
    active) [ "$cache/compiler/roc" -ef "$program" ] || return ;;
    *)
      found=
      for link in "$cache"/compiler/*; do
        [ "\${link##*/}" = roc ] || [ ! -e "$link" ] || found=$found/\${link##*/}
      done
      [ "$found" = "$installed" ] || return
      ;;
    esac
    while read -r line && [ "$line" != . ]; do
      part=$tree/\${line#?}
      case $line in
      L*) [ -L "$part" ] ;;
      x*) [ -x "$part" ] && [ ! "$part" -nt "$answer" ] ;;
      *) [ -f "$part" ] && [ ! "$part" -nt "$answer" ] ;;
      esac || return
    done
  }

  same_file() {
    [ -f "$1" ] || { [ ! -L "$1" ]; return; }
    expect "$1" || return
    while read -r line && [ "$line" != . ]; do
      if read -r now <&3; then now=+$now; else now=-$now; fi
      [ "$now" = "$line" ] || return
    done 3<"$1"
  }

  same_pins() {
    [ -z "$file" ] || same_file "$file" || return
    while same_file "$folder/main.roc" && same_file "$folder/.roc-version"; do
      [ -n "$folder" ] || { expect .; return; }
      folder=\${folder%/*}
    done
    return 1
  }

  same_listing() {
    found=
    for entry in "\${1%/}"/*; do
      if [ -L "$entry" ]; then kind=L; elif [ -d "$entry" ]; then kind=d; elif [ -e "$entry" ]; then kind=f; else continue; fi
      case $kind\${entry##*/} in d* | *.roc) ;; *.*) continue ;; esac
      found=$found/$kind\${entry##*/}
    done
    expect "$found"
  }

  same_scan() {
    while read -r fact; do
      part=\${fact#?}
      case $fact in
      .) return 0 ;;
      d*) same_listing "$part" ;;
      e*) [ -e "$part" ] ;;
      a*) [ ! -e "$part" ] ;;
      n*) [ -f "$part" ] && { read -r now; case $now in *'#!'*roc*) false ;; esac; } <"$part" ;;
      f*) same_file "$part" ;;
      *) false ;;
      esac || return
    done
    return 1
  }

  # Writing the note again dates it for gc. Where it cannot be written, rocup could do no better.
  leave_note() {
    read -r note && read -r line || return
    case $note in '' | *[!0-9a-f]*) return 1 ;; esac
    note=$cache/.rocup/notes/$note.json
    [ -d "\${note%/*}" ] && [ ! -L "$note" ] && { [ -f "$note" ] || [ ! -e "$note" ]; } || return
    printf %s "$line" 1<>"$note"
    return 0
  }
`;

/** No longer word names a file, and spelling it in hex could pass the system's limit on one argument. */
const LONGEST_PATH = 4096;

const CHOOSE = `
  recall() {
    LC_ALL=C version=$ROCUP_VERSION
    case $1 in +) return 1 ;; +*) version=\${1#+}; shift ;; esac
    case $version in *[!A-Za-z0-9._-]*) return 1 ;; esac
    [ -z "$ROCUP_DEPTH$ROCUP_TEST_NOW" ] && read_arguments "$@" || return
    case $cache in /*) ;; ./* | ../*) cache=$PWD/$cache ;; *) return 1 ;; esac
    find_start || return
    # A folder that is named as an argument is not searched for a shared pin, so it has an answer of its own.
    mark==
    [ -n "$file" ] || [ -z "$subject" ] || mark=@
    answer=$cache/.rocup/launches\${file:-$folder}/$mark$version
    [ -f "$answer" ] && { expect "$stamp" && same_compiler && same_pins && same_scan && leave_note; } <"$answer" || return
    [ "$role" = server ] || return 0
    [ "$depth" = 0 ] || return
    [ ! -f "$tree/${LANGUAGE_SERVER}" ] || program=$tree/${LANGUAGE_SERVER}
  }

  # A deno compile executable dies before it runs any code on an argument that is not UTF-8, on a TMPDIR that is not a
  # plain absolute path, and in a deleted folder. This runs in a subshell, so the compiler gets all three unchanged.
  put_question() {
    LC_ALL=C ended=
    for word do
      [ -n "$ended" ] || { ended=no; set --; }
      [ "$word" != -- ] || break
      case $word in
      ${HEX_PREFIX}* | *[!\\ -~]*)
        [ \${#word} -le ${LONGEST_PATH} ] || word=_
        word=${HEX_PREFIX}$(PATH=/usr/bin:/bin:$PATH; printf %s "$word" | od -An -v -tx1)
        ;;
      esac
      set -- "$@" "$word"
    done
    case \${TMPDIR-/}/ in */../* | [!/]* | /) unset TMPDIR ;; esac
    [ -n "$here" ] || cd /
    with_rocup exec --version ${CHOOSE_WORD} "$@"
  }

  ask() {
    script=$(cd -P "$bin" && printf %s "$PWD")/\${script##*/}
    chosen=$(put_question "$script" "$role" "$@") || return
    case $chosen in
    [0-9]*) depth=\${chosen%% *} program=\${chosen#* }; add "$program" ;;
    *) depth= program= setup=; with_rocup add run ;;
    esac
  }

  case $named in
  */${LANGUAGE_SERVER}/*) role=server; set -- ;;
  *) role=roc; case $1 in +*) setup='shift;' ;; esac ;;
  esac
  case $XDG_CACHE_HOME in
  '') ;;
  /*) [ ! -e "$XDG_CACHE_HOME/roc/compiler/roc" ] || cache=$XDG_CACHE_HOME/roc ;;
  *) cache= ;;
  esac
  cache=\${ROCUP_CACHE_DIR:-$cache}
  cd -P . 2>/dev/null && [ "$PWD" -ef . ] && here=$PWD || here=
  if [ -n "$here" ] && recall "$@" 2>/dev/null; then
    add "$program"
  else
    [ -z "$here" ] || cd "$here"
    ask "$@" || { printf 'exit %s' $?; return; }
  fi
  case $depth in '' | 0 | *[!0-9]*) ;; *) setup="$setup export ROCUP_DEPTH=$depth;" ;; esac
  [ "$role" = roc ] || [ "\${program##*/}" = ${LANGUAGE_SERVER} ] || add experimental-lsp`;

const LOGIC = READ_ARGUMENTS + FIND_START + CHECK_FACTS + CHOOSE;

/** An answer holds only for the script, the rocup and the kind of machine that it was given to. */
export function scriptStamp({ os, arch }: Host): string {
  return shortName([shellScript("", LOGIC), ROCUP_VERSION, os, arch].join("\n"));
}

export function autoScript(context: Context): string {
  const command = rocupCommand(context);
  const [program, ...rest] = commandWords(context, command);
  const stamp = scriptStamp(context);
  return shellScript(
    scriptComment(context, command, stamp),
    `  stamp=${stamp} cache=${pathWord(pathFromBin(context, context.layout.root))}

  with_rocup() {
    action=$1
    shift
    if [ -x ${program} ]; then "$action" ${[program, ...rest].join(" ")} "$@"; else "$action" rocup "$@"; fi
  }
${LOGIC}`,
  );
}
