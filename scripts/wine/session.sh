#!/bin/sh
# Runs a command in a new Wine prefix whose PowerShell is the one in the folder $1, if that has one.
set -eu
powershell=$1
shift
export WINEPREFIX=/tmp/wine WINEDEBUG=-all XDG_RUNTIME_DIR=/tmp

# Without these two libraries Wine does not offer to download Mono and Gecko.
WINEDLLOVERRIDES=mscoree,mshtml= wineboot --init >/dev/null 2>&1
wine reg add 'HKCU\Software\Wine\Drivers' /v Graphics /d null /f >/dev/null 2>&1
wineserver --wait

rm -r "$WINEPREFIX/drive_c/windows/system32/WindowsPowerShell/v1.0"
if [ -e "$powershell/powershell.exe" ]; then
  ln -s "$powershell" "$WINEPREFIX/drive_c/windows/system32/WindowsPowerShell/v1.0"
fi

# Wine's services and its desktop start here, and stay: started by a test's command, they would hold its output open.
wineserver --persistent
wine reg add 'HKCU\Software\Wine\DllOverrides' /v powershell.exe /d native /f >/dev/null 2>&1
wine notepad >/dev/null 2>&1 &
"$@"
