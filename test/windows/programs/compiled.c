/*
 * Stands in for a `deno compile` executable, which cannot be built without a download from outside npm.
 * It runs the command DENO_COMMAND, and tells that where it lies itself: see as_compiled.js.
 */
#include "child.h"

int wmain(void) {
  static wchar_t self[LONGEST], line[LONGEST];
  GetModuleFileNameW(NULL, self, LONGEST);
  SetEnvironmentVariableW(L"COMPILED_PATH", self);
  swprintf(line, LONGEST, L"%ls %ls", DENO_COMMAND, arguments());
  return run(line, 0);
}
