#include "interpreter.h"

#include <string.h>

#include "resources.h"

#define VARIABLE "PHASEFMU_PYTHON"
#define ADVICE ". Set " VARIABLE " to the full path of a Python 3.11 or later that has numpy, scipy and casadi"

/* The first import of `signal`, which SciPy would make, takes Ctrl-C away from a host that has no handler for it. */
static const char GIVE_BACK_INTERRUPTS[] = "import signal\n"
                                           "if signal.getsignal(signal.SIGINT) is signal.default_int_handler:\n"
                                           "    signal.signal(signal.SIGINT, signal.SIG_DFL)\n";

/* Python's PyPreConfig and PyStatus, declared here so that one loader serves every version. */
typedef struct {
    int kind, parse_argv, isolated, use_environment, configure_locale, coerce_c_locale, coerce_c_locale_warn;
#ifdef _WIN32
    int legacy_windows_fs_encoding;
#endif
    int utf8_mode, room_for_the_rest[32];
} PreConfig;

typedef struct {
    int kind;
    const char *function, *message;
    int exit_code;
} Status;

#define PYTHON_CALL(python, result, name, parameters) ((result(*) parameters)find_function(python, #name))

static bool is_running(void *python) {
    return find_function(python, "Py_IsInitialized") && PYTHON_CALL(python, int, Py_IsInitialized, (void))();
}

static bool start(void *python, const char *executable) {
    static const char *const needed[] = {"PyPreConfig_InitIsolatedConfig", "Py_PreInitialize", "Py_DecodeLocale",
                                         "Py_SetProgramName", "Py_InitializeEx", "PyRun_SimpleString",
                                         "PyEval_SaveThread"};
    for (size_t i = 0; i < sizeof needed / sizeof *needed; i++)
        if (!find_function(python, needed[i])) return false;

    /* The isolated preset leaves the host's locale alone, so UTF-8 must be asked for. */
    PreConfig config = {0};
    PYTHON_CALL(python, void, PyPreConfig_InitIsolatedConfig, (PreConfig *))(&config);
    config.isolated = 0;
    config.use_environment = config.utf8_mode = 1;
    if (PYTHON_CALL(python, Status, Py_PreInitialize, (const PreConfig *))(&config).kind) return false;

    /* From the executable's path, Python finds its virtual environment and its packages. The name is never freed. */
    wchar_t *name = PYTHON_CALL(python, wchar_t *, Py_DecodeLocale, (const char *, size_t *))(executable, NULL);
    if (!name) return false;
    PYTHON_CALL(python, void, Py_SetProgramName, (const wchar_t *))(name);
    PYTHON_CALL(python, void, Py_InitializeEx, (int))(0); /* 0: no signal handlers */
    PYTHON_CALL(python, int, PyRun_SimpleString, (const char *))(GIVE_BACK_INTERRUPTS);
    PYTHON_CALL(python, void *, PyEval_SaveThread, (void))();
    return true;
}

/* Asking in a process of its own also shows that this Python works: one that fails to start here ends the host. */
static const char *ask_for_library(const char *executable, const char *resources, Text output, Text reason) {
    Text script;
    int length = join_path(resources, "find_library.py", script) ? run_script(executable, script, output) : -1;
    const char *answer = length > 0 ? memchr(output, '\0', (size_t)length) : NULL;
    if (answer && answer[1] == '+') return answer + 2;
    if (answer && answer[1] == '-') snprintf(reason, TEXT_SIZE, "%.2000s", answer + 2);
    else if (length > 0) snprintf(reason, TEXT_SIZE, "failed with: %.2000s", output);
    else strcpy(reason, "is missing or cannot be run");
    return NULL;
}

static bool load_and_start(const char *library, const char *executable, Text reason) {
    Text cause;
    void *python = open_python_library(library, cause);
    if (!python) {
        snprintf(reason, TEXT_SIZE, "has the library %.1000s, which did not load: %.1000s", library, cause);
        return false;
    }
    void *first = loaded_python_library();
    bool alone = !first || find_function(first, "Py_IsInitialized") == find_function(python, "Py_IsInitialized");
    strcpy(reason, alone ? "could not be started" : "is not the Python whose library this program has loaded");
    return alone && start(python, executable);
}

bool ensure_python(const char *resources, Text problem) {
    void *loaded = loaded_python_library();
    if (loaded && is_running(loaded)) return true;

    Text executable, output, reason;
    bool chosen = read_environment(VARIABLE, executable);
    if (!chosen && !read_line(resources, "python.txt", executable)) {
        strcpy(problem, "this FMU names no Python" ADVICE);
        return false;
    }
    const char *library = ask_for_library(executable, resources, output, reason);
    if (library && load_and_start(library, executable, reason)) return true;
    snprintf(problem, TEXT_SIZE, "the Python at %.1000s, %s, %.2500s" ADVICE, executable,
             chosen ? "named by " VARIABLE : "which built this FMU", reason);
    return false;
}
