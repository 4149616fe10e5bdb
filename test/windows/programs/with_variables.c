/* Runs a command, with NAME set for each variable SET_NAME. Wine would replace PATH and the profile's folders. */
#include "child.h"

int wmain(void) {
  for (wchar_t *entry = GetEnvironmentStringsW(); *entry; entry += wcslen(entry) + 1) {
    if (wcsncmp(entry, L"SET_", 4) != 0) continue;
    wchar_t *name = wcsdup(entry + 4);
    wchar_t *value = wcschr(name, L'=');
    *value = 0;
    SetEnvironmentVariableW(name, value + 1);
  }
  // Away from a terminal Wine gives a program no console at all, which a shell on Windows never does.
  return run(arguments(), GetConsoleCP() == 0 ? CREATE_NO_WINDOW : 0);
}
