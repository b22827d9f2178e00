/* Stand-ins for the parts of a Windows Python, so that the loader's Windows code can run under Wine. */
#include <stdio.h>
#include <string.h>
#include <windows.h>

#define EXPORT __declspec(dllexport)

#if defined(EXECUTABLE)
/* python.exe: answers as find_library.py does. */
int wmain(int count, wchar_t **arguments) {
    wchar_t wide[1000];
    char path[3000];
    if (count != 2 || !_wfopen(arguments[1], L"r")) return puts("no script");
    GetModuleFileNameW(NULL, wide, 1000);
    wcscpy(wcsrchr(wide, L'\\'), L"\\python311.dll");
    WideCharToMultiByte(CP_UTF8, 0, wide, -1, path, sizeof path, NULL, NULL);
    return printf("%c+%s%c", 0, path, 0) < 0;
}

#elif defined(LIBRARY)
/* python311.dll and python3.dll: prints the calls that start it. */
typedef struct {
    int kind;
    const char *function, *message;
    int exit_code;
} Status;

static int running;
EXPORT int Py_IsInitialized(void) { return running; }
EXPORT void PyPreConfig_InitIsolatedConfig(int *config) {}
EXPORT Status Py_PreInitialize(const int *config) { return printf("utf8=%d\n", config[8]), (Status){0}; }
EXPORT wchar_t *Py_DecodeLocale(const char *text, size_t *size) { return L""; }
EXPORT void Py_SetProgramName(const wchar_t *name) {}
EXPORT void Py_InitializeEx(int signals) { running = puts("initialised") >= 0; }
EXPORT int PyRun_SimpleString(const char *code) { return 0; }
EXPORT void *PyEval_SaveThread(void) { return NULL; }

#else
/* pythonfmu-export.dll: like the real one, it needs python3.dll and opens its resources by a narrow name. */
static double kept;
EXPORT void *fmi2Instantiate(const char *name, int type, const char *guid, const char *uri) {
    char path[5000];
    sprintf(path, "%s/slavemodule.txt", uri + strlen("file:///"));
    return GetModuleHandleA("python3.dll") ? fopen(path, "r") : NULL;
}
EXPORT void fmi2FreeInstance(FILE *file) { fclose(file); }
EXPORT int fmi2SetReal(void *c, void *references, size_t count, double *values) { return kept = *values, 0; }
EXPORT int fmi2GetReal(void *c, void *references, size_t count, double *values) { return *values = kept, 0; }
#define IDLE(name) EXPORT int fmi2##name(void) { return 0; }
IDLE(SetupExperiment) IDLE(EnterInitializationMode) IDLE(ExitInitializationMode) IDLE(Terminate) IDLE(Reset)
IDLE(GetInteger) IDLE(GetBoolean) IDLE(GetString) IDLE(SetInteger) IDLE(SetBoolean) IDLE(SetString) IDLE(DoStep)
IDLE(GetFMUstate) IDLE(SetFMUstate) IDLE(FreeFMUstate) IDLE(SerializedFMUstateSize) IDLE(SerializeFMUstate)
IDLE(DeSerializeFMUstate)
#endif
