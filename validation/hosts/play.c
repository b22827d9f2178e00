/* play LIBRARY PLAN: loads an FMU's library as an importer does, and prints the outputs of a co-simulation. */
#ifdef _WIN32
#include <windows.h>
#define load(path) LoadLibraryA(path)
#define find(name) ((void (*)(void))GetProcAddress(library, name))
#else
#include <dlfcn.h>
#define load(path) dlopen(path, RTLD_NOW)
#define find(name) dlsym(library, name)
#endif

static void *library;
#define FMI(function) ((function##TYPE *)find(#function))

#include "plan.h"

int main(int argc, char **argv) {
    double outputs[MOST];
    REQUIRE(argc == 3);
    library = load(argv[1]);
    REQUIRE(library);
    const Plan plan = read_plan(argv[2]);
    fmi2Component c = begin(&plan, fmi2CoSimulation);
    for (int row = 0; row < plan.row_count; row++) {
        step_to(&plan, c, row, outputs);
        print_row(&plan, outputs);
    }
    REQUIRE(FMI(fmi2Terminate)(c) == fmi2OK);
    FMI(fmi2FreeInstance)(c);
    free(plan.rows);
    return 0;
}
