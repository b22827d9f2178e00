/* What the generated files tables.c, equations.c and seldom.c are made of. */
#ifndef MODEL_H
#define MODEL_H

#include <math.h>
#include <stdbool.h>

#include "sizes.h"

/* C has no empty arrays. */
#define ROOM(count) ((count) + 1)

typedef enum { TYPE_REAL, TYPE_INTEGER, TYPE_STRING } Type;

/* The vector that a variable is an element of. The first three are FMI parameters. */
typedef enum {
    ROLE_PARAMETER,
    ROLE_CHOICE,
    ROLE_INPUT_START,
    ROLE_INPUT,
    ROLE_OUTPUT,
    ROLE_CALCULATED,
    ROLE_STATE,
    ROLE_RATE
} Role;

/* A row of `variables`, which is sorted by value reference. */
typedef struct {
    unsigned reference;
    const char *name;
    Role role;
    Type type;
    int index;
    double start, min, max, above;
    const char *range_message;
} Variable;

typedef struct {
    const char *message;
    int first_value;
    bool fatal, reads_states;
} Condition;

typedef struct {
    const char *key;
    const double *coefficients;
} Spelling;

typedef struct {
    const char *start, *names;
    int size;
    const Spelling *spellings; /* ends with a null key */
} Choice;

/* Where model_evaluate puts its results. Those from AT_OUTPUTS on are computed only if report[0] is not 0. */
enum {
    N_GUARDS = N_EVENTS + N_CONDITIONS,
    AT_RATES = 0,
    AT_GUARDS = N_STATES,
    AT_MARGINS = AT_GUARDS + N_EVENTS,
    AT_BALANCES = AT_GUARDS + N_GUARDS,
    AT_TURNOVERS = AT_BALANCES + N_BALANCES,
    AT_OUTPUTS = AT_TURNOVERS + N_BALANCES,
    AT_CONDITION_VALUES = AT_OUTPUTS + N_OUTPUTS,
    N_RESULTS = AT_CONDITION_VALUES + N_CONDITION_VALUES
};

#define MODEL_ARGUMENTS                                                                  \
    const double *restrict x, const double *restrict discrete, const double *restrict u, \
        const double *restrict constants

#ifdef SELDOM_APART
#define SELDOM
#else
#define SELDOM static
#endif

#ifdef EQUATIONS_APART
#define OFTEN
#else
#define OFTEN static
#endif

OFTEN bool option_is_off(const double *p, const double *x);
OFTEN void model_evaluate(MODEL_ARGUMENTS, const double *restrict report, double *restrict result);
OFTEN void model_evaluate_without_option(MODEL_ARGUMENTS, const double *restrict report, double *restrict result);

/* All that follows from parameters and coefficients alone, beginning with the calculated parameters. */
SELDOM void model_constants(const double *p, const double *data, double *result);
/* These three give [x; discrete]. */
SELDOM void model_guess(MODEL_ARGUMENTS, double *result);
SELDOM void model_started(MODEL_ARGUMENTS, double *result);
SELDOM void model_jump(MODEL_ARGUMENTS, double *result);
/* The derivative of [rates; outputs] along a seed for [x; u]. */
SELDOM void model_tangent(MODEL_ARGUMENTS, const double *seed, double *result);

static inline double square(double a) { return a * a; }
static inline double sign(double a) { return a < 0 ? -1 : a > 0 ? 1 : a; }

#endif
