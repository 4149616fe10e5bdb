/* The stand-in compiler for Windows. Like the real one, it needs a folder beside its real path. */
#include <fcntl.h>
#include <io.h>
#include <stdio.h>
#include <stdlib.h>
#include <windows.h>

#define LONGEST 32768

static void print(const wchar_t *text) {
  static char bytes[4 * LONGEST];
  WideCharToMultiByte(CP_UTF8, 0, text, -1, bytes, sizeof bytes, NULL, NULL);
  fputs(bytes, stdout);
}

static int read_version(char *version) {
  static wchar_t file[LONGEST];
  GetModuleFileNameW(NULL, file, LONGEST);
  wcscpy(wcsrchr(file, L'\\'), L"\\lib\\version");
  FILE *stream = _wfopen(file, L"r");
  if (!stream) return 0;
  int found = fscanf(stream, "%99s", version) == 1;
  fclose(stream);
  return found;
}

static int copy_input(void) {
  for (int byte; (byte = getchar()) != EOF;) putchar(byte);
  return 0;
}

static int wait_for_file(const wchar_t *file) {
  puts("waiting");
  fflush(stdout);
  while (GetFileAttributesW(file) == INVALID_FILE_ATTRIBUTES) Sleep(20);
  return 0;
}

static int describe_console(void) {
  STARTUPINFOW startup;
  DWORD mode;
  GetStartupInfoW(&startup);
  int is_hidden = (startup.dwFlags & STARTF_USESHOWWINDOW) && startup.wShowWindow == SW_HIDE;
  int reads = GetConsoleMode(GetStdHandle(STD_INPUT_HANDLE), &mode);
  int writes = GetConsoleMode(GetStdHandle(STD_OUTPUT_HANDLE), &mode);
  printf("console: %s, windows: %s\n", reads && writes ? "yes" : "no", is_hidden ? "hidden" : "shown");
  return 0;
}

static BOOL WINAPI finish_slowly(DWORD event) {
  Sleep(500);
  puts(event == CTRL_C_EVENT ? "tidied up" : "stopped");
  fflush(stdout);
  ExitProcess(7);
}

int wmain(int count, wchar_t **words) {
  char version[100];
  const wchar_t *command = count > 1 ? words[1] : L"";
  _setmode(_fileno(stdin), _O_BINARY);
  _setmode(_fileno(stdout), _O_BINARY);
  SetConsoleCtrlHandler(finish_slowly, TRUE);
  if (!read_version(version)) {
    fputs("the stand-in has lost its lib folder\n", stderr);
    return 70;
  }
  if (wcscmp(command, L"cat") == 0) return copy_input();
  if (wcscmp(command, L"console") == 0) return describe_console();
  if (wcscmp(command, L"exit") == 0 && count > 2) return _wtoi(words[2]);
  if (wcscmp(command, L"wait") == 0 && count > 2) return wait_for_file(words[2]);
  if (wcscmp(command, L"version") == 0) {
    printf("Roc compiler version %s\n", version);
    return 0;
  }
  printf("stand-in %s:", version);
  for (int index = 1; index < count; index++) {
    print(L" [");
    print(words[index]);
    print(L"]");
  }
  puts("");
  // In a folder that holds `hangs`, it never ends.
  if (GetFileAttributesA("hangs") != INVALID_FILE_ATTRIBUTES) return wait_for_file(L"never");
  // A project that holds `fails-on-VERSION` does not build with that version.
  char marker[120];
  snprintf(marker, sizeof marker, "fails-on-%s", version);
  return GetFileAttributesA(marker) != INVALID_FILE_ATTRIBUTES;
}
