/* python_host GUID INPUT VALUE OUTPUT LIBRARY URI [LIBRARY URI ...]: a program with no Python in it.
   For each library in turn, or with THREADS set all at once: load it, start, set the input, step for 10 s, print the
   output, free and unload. INPUT and OUTPUT are value references. */
#include <locale.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fmi2Functions.h"

#ifdef _WIN32
#include <windows.h>
#define dlopen(path, flags) LoadLibraryA(path)
#define dlsym GetProcAddress
#define dlclose(library) !FreeLibrary(library)
#else
#include <dlfcn.h>
#include <pthread.h>
#endif

#define FMI(function) ((function##TYPE *)dlsym(library, #function))
#define REQUIRE(condition) ((condition) ? (void)0 : (fprintf(stderr, "failed: %s\n", #condition), exit(1)))

static char **arguments;

static void print_message(fmi2ComponentEnvironment environment, fmi2String name, fmi2Status status, fmi2String category,
                          fmi2String format, ...) {
    va_list values;
    va_start(values, format);
    fprintf(stderr, "%s: ", category);
    vfprintf(stderr, format, values);
    fprintf(stderr, "\n");
    va_end(values);
}

static void *simulate(void *pair) {
    const char *path = ((char **)pair)[0], *uri = ((char **)pair)[1];
    const fmi2CallbackFunctions callbacks = {print_message, calloc, free, NULL, NULL};
    const fmi2ValueReference input = atol(arguments[2]), output = atol(arguments[4]);
    double value = atof(arguments[3]);
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    REQUIRE(library);
    fmi2Component c = FMI(fmi2Instantiate)("host", fmi2CoSimulation, arguments[1], uri, &callbacks, 0, 0);
    REQUIRE(c);
    REQUIRE(FMI(fmi2SetupExperiment)(c, 0, 0, 0, 0, 0) == fmi2OK);
    REQUIRE(FMI(fmi2EnterInitializationMode)(c) == fmi2OK);
    REQUIRE(FMI(fmi2ExitInitializationMode)(c) == fmi2OK);
    REQUIRE(FMI(fmi2DoStep)(c, 0, 1, 0) == fmi2OK);
    REQUIRE(FMI(fmi2SetReal)(c, &input, 1, &value) == fmi2OK);
    REQUIRE(FMI(fmi2DoStep)(c, 1, 10, 0) == fmi2OK);
    REQUIRE(FMI(fmi2GetReal)(c, &output, 1, &value) == fmi2OK);
    printf("%.17g\n", value);
    FMI(fmi2FreeInstance)(c);
    REQUIRE(!(dlclose(library)));
    return NULL;
}

int main(int count, char **given) {
    arguments = given;
#ifndef _WIN32
    pthread_t threads[count];
    if (getenv("THREADS")) {
        for (int i = 5; i < count; i += 2) pthread_create(&threads[i], NULL, simulate, given + i);
        for (int i = 5; i < count; i += 2) pthread_join(threads[i], NULL);
        return 0;
    }
#endif
    signal(SIGINT, SIG_DFL);
    for (int i = 5; i < count; i += 2) simulate(given + i);
    REQUIRE(!strcmp(setlocale(LC_CTYPE, NULL), "C"));
    REQUIRE(signal(SIGINT, SIG_DFL) == SIG_DFL);
    return 0;
}
