/* Starting a program on this one's streams, for the two programs that only pass their arguments on. */
#include <stdio.h>
#include <windows.h>

#define LONGEST 32768

/* The command line after this program's name, quoted as it came. */
static wchar_t *arguments(void) {
  wchar_t *rest = GetCommandLineW();
  for (int quoted = 0; *rest && (quoted || *rest != L' '); rest++) {
    if (*rest == L'"') quoted = !quoted;
  }
  while (*rest == L' ') rest++;
  return rest;
}

static BOOL WINAPI leave_to_child(DWORD event) {
  return event == CTRL_C_EVENT;
}

/* Returns the child's exit status. */
static int run(wchar_t *line, DWORD flags) {
  STARTUPINFOW startup = {
    .cb = sizeof startup,
    .dwFlags = STARTF_USESTDHANDLES,
    .hStdInput = GetStdHandle(STD_INPUT_HANDLE),
    .hStdOutput = GetStdHandle(STD_OUTPUT_HANDLE),
    .hStdError = GetStdHandle(STD_ERROR_HANDLE),
  };
  PROCESS_INFORMATION child;
  DWORD status;
  SetConsoleCtrlHandler(leave_to_child, TRUE);
  if (!CreateProcessW(NULL, line, NULL, NULL, TRUE, flags, NULL, NULL, &startup, &child)) {
    fprintf(stderr, "cannot start %ls: error %lu\n", line, GetLastError());
    return 127;
  }
  WaitForSingleObject(child.hProcess, INFINITE);
  GetExitCodeProcess(child.hProcess, &status);
  return status;
}
