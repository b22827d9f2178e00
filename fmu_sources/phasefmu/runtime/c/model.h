/* What the generated files tables.c, tapes.c, player.c, equations.c and seldom.c are made of. */
#ifndef MODEL_H
#define MODEL_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include "sizes.h"

/* C has no empty arrays. */
#define ROOM(count) ((count) + 1)

typedef enum { TYPE_REAL, TYPE_INTEGER, TYPE_STRING } Type;

/* The vector that a variable is an element of. The first three are parameters to the importer. */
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

/* Where model_evaluate puts its results. Those from AT_OUTPUTS on are computed only on request. */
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

/* A piece of a long function, which a compiler must not put together again: that would take it several times as long. */
#if defined(__GNUC__)
#define PART static __attribute__((noinline)) void
#elif defined(_MSC_VER)
#define PART static __declspec(noinline) void
#else
#define PART static void
#endif

#ifdef SELDOM_APART
#define SELDOM
#define SELDOM_DATA
#else
#define SELDOM static
#define SELDOM_DATA static
#endif

#ifdef EQUATIONS_APART
#define OFTEN
#else
#define OFTEN static
#endif

OFTEN bool option_is_off(const double *p, const double *x);
/* These read their other arguments from the slots `w`, and work there too. */
OFTEN void model_evaluate(const double *restrict constants, double *restrict result, double *restrict w);
OFTEN void model_evaluate_without_option(const double *restrict constants, double *restrict result, double *restrict w);

/* All that follows from parameters and coefficients alone, beginning with the calculated parameters. */
SELDOM void model_constants(const double *p, const double *data, double *result);
/* These three give [x; discrete]. */
SELDOM void model_guess(MODEL_ARGUMENTS, double *result);
SELDOM void model_started(MODEL_ARGUMENTS, double *result);
SELDOM void model_jump(MODEL_ARGUMENTS, double *result);

/* The Jacobian is that of [rates; outputs] by [x; u]. A tape of instructions gives the weights with which each of its
   rows is summed from knowns and earlier rows. */
enum { N_UNKNOWNS = N_STATES + N_OUTPUTS, N_KNOWNS = N_STATES + N_INPUTS };

/* An instruction has the slots of its result and of three operands, in two pairs, which halves the reads. */
#define FIRST(pair) ((Slot)(pair))
#define SECOND(pair) ((pair) >> 8 * sizeof(Slot))

typedef struct {
    int source;
    Slot weight;
} RowTerm;

/* The last `unknown_count` rows are gradients. The tape gives their weights from `start` on. */
typedef struct {
    const int *lengths;
    const RowTerm *terms;
    int start, count, unknown_count;
} Rows;

#ifdef SELDOM_APART
extern const double tape_numbers[];
extern const Slot copied_slots[];
extern const SlotPair tape[];
extern const Rows whole_rows, rows_without_option;
#endif

static inline double finite_or(double a, double stand_in) { return fabs(a) < 1e300 ? a : stand_in; }
static inline double above(double a, double b) { return a > b ? 1 : a < b ? 0 : 0.5; }
static inline double square(double a) { return a * a; }
/* One instruction each, where fmin and fmax take five. Of a NaN and a number, they give the second argument. */
static inline double least(double a, double b) { return a < b ? a : b; }
static inline double most(double a, double b) { return a > b ? a : b; }
static inline double sign(double a) { return a < 0 ? -1 : a > 0 ? 1 : a; }

#endif
