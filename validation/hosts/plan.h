/* A co-simulation plan, as `write_plan` in c_hosts.py writes it, and the calls that carry it out. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "fmi2Functions.h"

/* How a host reaches an FMI function. */
#ifndef FMI
#define FMI(function) function
#endif

#define REQUIRE(condition) ((condition) ? (void)0 : (fprintf(stderr, "line %d: %s\n", __LINE__, #condition), exit(1)))

enum { MOST = 200 };

typedef struct {
    char type, text[100];
    fmi2ValueReference reference;
} Setting;

typedef struct {
    char guid[100];
    double tolerance;
    int setting_count, input_count, output_count, row_count;
    Setting settings[MOST];
    fmi2ValueReference inputs[MOST], outputs[MOST];
    double *rows; /* each a time, and the inputs that hold from it on */
} Plan;

static void print_message(fmi2ComponentEnvironment environment, fmi2String name, fmi2Status status, fmi2String category,
                          fmi2String format, ...) {
    va_list arguments;
    (void)environment, (void)name, (void)status;
    va_start(arguments, format);
    fprintf(stderr, "%s: ", category);
    vfprintf(stderr, format, arguments);
    fprintf(stderr, "\n");
    va_end(arguments);
}

static const fmi2CallbackFunctions CALLBACKS = {print_message, calloc, free, NULL, NULL};

static Plan read_plan(const char *path) {
    Plan p;
    FILE *file = fopen(path, "r");
    REQUIRE(file);
    REQUIRE(fscanf(file, "%99s %lf %d %d %d %d", p.guid, &p.tolerance, &p.setting_count, &p.input_count,
                   &p.output_count, &p.row_count) == 6);
    REQUIRE(p.setting_count <= MOST && p.input_count <= MOST && p.output_count <= MOST);
    for (Setting *s = p.settings; s < p.settings + p.setting_count; s++)
        REQUIRE(fscanf(file, " %c %u %99s", &s->type, &s->reference, s->text) == 3);
    for (int i = 0; i < p.input_count; i++) REQUIRE(fscanf(file, "%u", &p.inputs[i]) == 1);
    for (int i = 0; i < p.output_count; i++) REQUIRE(fscanf(file, "%u", &p.outputs[i]) == 1);
    p.rows = calloc(p.row_count, (1 + p.input_count) * sizeof(double));
    for (int i = 0; i < p.row_count * (1 + p.input_count); i++) REQUIRE(fscanf(file, "%lf", &p.rows[i]) == 1);
    fclose(file);
    return p;
}

static const double *row_of(const Plan *p, int row) { return p->rows + row * (1 + p->input_count); }

static fmi2Component begin(const Plan *p, fmi2Type type) {
    fmi2Component c = FMI(fmi2Instantiate)("host", type, p->guid, "", &CALLBACKS, fmi2False, fmi2False);
    REQUIRE(c);
    for (const Setting *s = p->settings; s < p->settings + p->setting_count; s++) {
        const fmi2Real real = atof(s->text);
        const fmi2Integer integer = s->type == 'I' ? atoi(s->text) : 0;
        const fmi2String string = s->text;
        if (s->type == 'R') REQUIRE(FMI(fmi2SetReal)(c, &s->reference, 1, &real) == fmi2OK);
        if (s->type == 'I') REQUIRE(FMI(fmi2SetInteger)(c, &s->reference, 1, &integer) == fmi2OK);
        if (s->type == 'S') REQUIRE(FMI(fmi2SetString)(c, &s->reference, 1, &string) == fmi2OK);
    }
    REQUIRE(FMI(fmi2SetupExperiment)(c, p->tolerance > 0, p->tolerance, p->rows[0], fmi2False, 0) == fmi2OK);
    REQUIRE(FMI(fmi2EnterInitializationMode)(c) == fmi2OK);
    REQUIRE(FMI(fmi2SetReal)(c, p->inputs, p->input_count, p->rows + 1) == fmi2OK);
    REQUIRE(FMI(fmi2ExitInitializationMode)(c) == fmi2OK);
    return c;
}

/* Step to the time of `row` from the row before it, and read the outputs there. */
static void step_to(const Plan *p, fmi2Component c, int row, double *outputs) {
    if (row > 0) {
        const double *from = row_of(p, row - 1);
        REQUIRE(FMI(fmi2SetReal)(c, p->inputs, p->input_count, from + 1) == fmi2OK);
        REQUIRE(FMI(fmi2DoStep)(c, from[0], row_of(p, row)[0] - from[0], fmi2False) == fmi2OK);
    }
    REQUIRE(FMI(fmi2GetReal)(c, p->outputs, p->output_count, outputs) == fmi2OK);
}

static inline void print_row(const Plan *p, const double *outputs) {
    for (int i = 0; i < p->output_count; i++) printf("%.17g ", outputs[i]);
    printf("\n");
}
