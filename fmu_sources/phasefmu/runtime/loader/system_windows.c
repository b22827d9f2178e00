#include "system.h"

#include <string.h>
#include <wchar.h>
#include <windows.h>

enum { PATIENCE_MS = 30000, FIRST_MINOR_VERSION = 8, LAST_MINOR_VERSION = 40 };
typedef wchar_t WideText[TEXT_SIZE];

static wchar_t *widen(const char *path, WideText wide) {
    /* Some importers pass a folder's name in the system's code page. */
    if (!MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, path, -1, wide, TEXT_SIZE) &&
        !MultiByteToWideChar(CP_ACP, 0, path, -1, wide, TEXT_SIZE))
        wide[0] = L'\0';
    for (wchar_t *c = wide; *c; c++)
        if (*c == L'/') *c = L'\\';
    return wide;
}

static bool narrow(const wchar_t *wide, Text text) {
    return WideCharToMultiByte(CP_UTF8, 0, wide, -1, text, TEXT_SIZE, NULL, NULL) > 0;
}

FILE *open_file(const char *path) {
    WideText wide;
    return _wfopen(widen(path, wide), L"rb");
}

bool read_environment(const char *name, Text value) {
    WideText wide_name, wide;
    DWORD length = GetEnvironmentVariableW(widen(name, wide_name), wide, TEXT_SIZE);
    return length > 0 && length < TEXT_SIZE && narrow(wide, value);
}

void *open_library(const char *path, Text reason) {
    WideText wide;
    HMODULE library = LoadLibraryExW(widen(path, wide), NULL, LOAD_WITH_ALTERED_SEARCH_PATH);
    if (!library)
        snprintf(reason, TEXT_SIZE, "Windows error %lu (126 means that it, or a library that it needs such as the "
                 "Visual C++ runtime, is missing)", GetLastError());
    return library;
}

/* pythonfmu's binary asks for python3.dll by name alone, which finds one that is loaded. It lies beside `python`. */
static void load_stable_interface(HMODULE python) {
    WideText path = L"";
    GetModuleFileNameW(python, path, TEXT_SIZE - 16);
    wchar_t *separator = wcsrchr(path, L'\\');
    if (!separator || GetModuleHandleW(L"python3.dll")) return;
    wcscpy(separator + 1, L"python3.dll");
    LoadLibraryExW(path, NULL, LOAD_WITH_ALTERED_SEARCH_PATH);
}

void *open_python_library(const char *path, Text reason) {
    HMODULE python = open_library(path, reason);
    if (python) load_stable_interface(python);
    return python;
}

void close_library(void *library) { FreeLibrary(library); }

Function find_function(void *library, const char *name) { return (Function)GetProcAddress(library, name); }

void *loaded_python_library(void) {
    for (int minor = FIRST_MINOR_VERSION; minor <= LAST_MINOR_VERSION; minor++) {
        char name[32];
        snprintf(name, sizeof name, "python3%d.dll", minor);
        HMODULE python = GetModuleHandleA(name);
        if (python) {
            load_stable_interface(python);
            return python;
        }
    }
    return NULL;
}

int run_script(const char *program, const char *script, Text output) {
    WideText wide_program, wide_script;
    wchar_t command[2 * TEXT_SIZE + 8] = L"\"";
    wcscat(wcscat(command, widen(program, wide_program)), L"\" \"");
    wcscat(wcscat(command, widen(script, wide_script)), L"\"");

    SECURITY_ATTRIBUTES inherited = {.nLength = sizeof inherited, .bInheritHandle = TRUE};
    HANDLE reading, writing;
    if (!CreatePipe(&reading, &writing, &inherited, 16 * TEXT_SIZE)) return -1;
    STARTUPINFOW startup = {
        .cb = sizeof startup, .dwFlags = STARTF_USESTDHANDLES, .hStdOutput = writing, .hStdError = writing};
    PROCESS_INFORMATION child;
    int length = -1;
    if (CreateProcessW(wide_program, command, NULL, NULL, TRUE, CREATE_NO_WINDOW, NULL, NULL, &startup, &child)) {
        if (WaitForSingleObject(child.hProcess, PATIENCE_MS) != WAIT_OBJECT_0) TerminateProcess(child.hProcess, 1);
        DWORD available = 0, count = 0;
        if (PeekNamedPipe(reading, NULL, 0, NULL, &available, NULL) && available)
            ReadFile(reading, output, TEXT_SIZE - 1, &count, NULL);
        output[length = (int)count] = '\0';
        CloseHandle(child.hThread);
        CloseHandle(child.hProcess);
    }
    CloseHandle(writing);
    CloseHandle(reading);
    return length;
}

intptr_t lock_process(void) {
    char name[64];
    snprintf(name, sizeof name, "Local\\phasefmu-loader-%lu", GetCurrentProcessId());
    HANDLE mutex = CreateMutexA(NULL, FALSE, name);
    if (mutex) WaitForSingleObject(mutex, INFINITE);
    return (intptr_t)mutex;
}

void unlock_process(intptr_t lock) {
    if (!lock) return;
    ReleaseMutex((HANDLE)lock);
    CloseHandle((HANDLE)lock);
}

bool plain_alias(const char *folder, Text alias, intptr_t *handle) {
    WideText wide, short_name;
    DWORD length = GetShortPathNameW(widen(folder, wide), short_name, TEXT_SIZE);
    *handle = -1;
    return length > 0 && length < TEXT_SIZE && narrow(short_name, alias);
}

void release_alias(intptr_t handle) { (void)handle; }
