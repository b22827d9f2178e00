/* An instance of a model, and what the files of the core offer each other. */
#ifndef RUNTIME_H
#define RUNTIME_H

#include <stdlib.h>
#include <string.h>

#include "gradients.h"
#include "model.h"
#include "wide.h"

/* A benchmark defines this to count work. */
#ifndef COUNT
#define COUNT(what) ((void)0)
#endif

enum { LONGEST_NAME = 160, LONGEST_MESSAGE = 2000 };

typedef enum { STATUS_OK, STATUS_WARNING, STATUS_DISCARD, STATUS_ERROR } Status;

typedef unsigned Reference;

typedef enum {
    INSTANTIATED = 1,
    INITIALISING = 2,
    STEPPING = 4,
    EVENT_MODE = 8,
    CONTINUOUS_MODE = 16,
    TERMINATED = 32,
    FAILED = 64,
    PAUSED = 128, /* a co-simulation, at an event */
    IN_STEP = 256 /* a co-simulation that asks for its inputs at the end of the step */
} Phase;

/* How much of a point's results is up to date. */
typedef enum { KNOWN_NOTHING, KNOWN_RATES, KNOWN_ALL } Known;

/* States and inputs, and the model's results there. */
typedef struct {
    double x[ROOM(N_STATES)], u[ROOM(N_INPUTS)], results[ROOM(N_RESULTS)];
    Known known;
} Point;

/* Of the Jacobian and its factors, column by column. Rows and columns are counted in the order of `states`. */
typedef struct {
    int states[ROOM(N_STATES)], starts[ROOM(N_STATES)], diagonals[ROOM(N_STATES)], sparse_count;
    uint16_t rows[ROOM(N_STATES * N_STATES)];
    bool is_alone[ROOM(N_STATES)]; /* whether a row has no entry beyond its diagonal */
    /* These two go by the states' own numbers. An entry that the pattern lacks has the place 0, which is never read. */
    int places[ROOM(N_STATES)][ROOM(N_STATES)];
    unsigned char marks[ROOM(N_STATES)][ROOM(N_STATES)];
} Pattern;

/* Of the rates. */
typedef struct {
    Pattern pattern;
    double entries[ROOM(N_STATES * N_STATES)], by_inputs[ROOM(N_INPUTS)][ROOM(N_STATES)];
} Jacobian;

enum { BLOCK = 4 };
#define IN_BLOCKS(count) (((count) + BLOCK - 1) / BLOCK * BLOCK)
typedef double Column[IN_BLOCKS(ROOM(N_STATES))];

typedef struct {
    Column lu[IN_BLOCKS(ROOM(N_STATES))];
    int size, rows[IN_BLOCKS(ROOM(N_STATES))];
    bool is_singular, has_odd_swaps;
} Dense;

typedef struct {
    double entries[ROOM(N_STATES * N_STATES)]; /* the diagonal holds reciprocals */
    int sparse_count, upper_ends[ROOM(N_STATES)];
    Dense dense;
} Factors;

/* A step that reaches beyond the master's. `length` is 0 for none. */
typedef struct {
    Point end;
    double bends[ROOM(N_STATES)], length, covered;
} Stride;

/* What the integrator remembers from step to step. */
typedef struct {
    Jacobian jacobian;
    double jacobian_origin[ROOM(N_STATES)];
    Factors factors;
    double factored_step; /* the length for which `factors` holds; 0 for none */
    double next_step;     /* 0 before the first step */
    double step_after_jump;
    double usual_step; /* that which the last `same_steps` have stayed near */
    double last_step, last_origin[ROOM(N_STATES)]; /* the step is 0 after a jump of the states */
    Stride stride;
    int quiet_legs; /* in a row, with the inputs left alone */
    double imbalances[ROOM(N_BALANCES)]; /* the errors that have piled up in the watched balances */
    int jacobian_age, cautious_steps, same_steps, easy_steps; /* in steps */
    bool has_jacobian;
} Solver;

/* All that changes in an instance. It holds no pointers, so a copy of its bytes is a snapshot. */
typedef struct {
    Phase phase;
    double time, tolerance;
    double last_successful_time; /* once a step has failed: where it began */
    double parameters[ROOM(N_PARAMETERS)], input_starts[ROOM(N_INPUTS)], input_slopes[ROOM(N_INPUTS)];
    char chosen[ROOM(N_CHOICES)][LONGEST_NAME + 1];
    double constants[ROOM(N_CONSTANTS)], discrete[N_DISCRETES];
    double guess[N_STATES + N_DISCRETES]; /* the model's, in a state that was saved at its start */
    Point now;
    Solver solver;
    bool input_was_set[ROOM(N_INPUTS)], warned[ROOM(N_CONDITIONS)];
    bool anything_was_set, has_constants, has_started, time_has_moved, inputs_jumped, inputs_slope, step_has_failed;
    bool waits_at_event; /* a step has stopped at one, whose jump is still to be taken */

    /* Model exchange: whether the importer holds states, which ones it read, and whether a new start replaced them. */
    bool states_shared, states_superseded;
    double states_read[ROOM(N_STATES)];

    /* Model exchange: states that were set by their value references, and replace those of any start. */
    bool any_state_was_set, state_was_set[ROOM(N_STATES)];
    double states_set[ROOM(N_STATES)];
} Simulation;

/* The last Jacobian that an importer has asked about, and its arguments. */
typedef struct {
    double gradients[ROOM(N_UNKNOWNS)][ROOM(N_KNOWNS)];
    double x[ROOM(N_STATES)], u[ROOM(N_INPUTS)], discrete[N_DISCRETES], constants[ROOM(N_CONSTANTS)];
    bool is_known;
} Linearisation;

typedef struct {
    Simulation sim; /* comes first, so that `evaluate` can find the instance from it */
    Workspace space;
    Linearisation linearisation;
    bool is_exchange; /* the importer integrates; otherwise it is a co-simulation */
    bool logs_events, is_muted;
    volatile bool is_solving, is_cancelled; /* another thread may cancel */
    const char *name, *call;                /* `call` is the layer's function that is running */
    void *layer;                            /* room for what the layer keeps */
} Instance;

typedef enum { ARRIVED, CONDITION_BROKEN, OUT_OF_WORK, NOT_FINITE, STALLED, ENDLESS_EVENTS, CANCELLED, AT_EVENT } Outcome;

/* A stretch of time to integrate over. */
typedef struct {
    double span, elapsed, tolerance;
    double fixed_step; /* 0 to adapt the step */
    long steps_left;
    bool stops_at_events;
} Leg;

/* Each layer defines these two. */
static void deliver(const Instance *m, Status status, const char *text);
static const char *call_that_enters(Phase phase);

/* What the core offers the layers, none of which needs it all. */
#define OFFERED static inline

/* advance.c */
static double allowed_estimate(const Leg *leg);
static double attempt(Instance *m, const Leg *leg, double step, Point *end);
static void reject_step(Solver *solver, double step, double error);
static void accept_step(Simulation *s, const Leg *leg, double whole_step, double step, double error);
static Outcome advance(Instance *m, Leg *leg);
static const char *outcome_text(Outcome outcome);

/* balances.c */
static double balance_error(const Simulation *s, const Point *end, double tolerance);
static void note_imbalances(Simulation *s, const Point *end, double step);

/* calls.c */
OFFERED bool begin_call(Instance *m, const char *call, int phases);
OFFERED bool is_given(const Instance *m, const void *pointer, const char *argument);
static bool is_finite_argument(const Instance *m, double value, const char *argument);
static const Variable *find_variable(const Instance *m, Reference reference, Type type);

/* conditions.c */
static bool is_in_range(const Variable *variable, double value);
static bool parameters_are_in_range(const Instance *m);
static bool inputs_are_in_range(const Instance *m);
static bool conditions_hold(Instance *m, bool with_states);
static void log_warnings(Instance *m);

/* damped_steps.c */
static bool damped_step(Instance *m, double step, int *work);

/* dense.c */
static void factor_dense(Dense *dense);
static void solve_dense(const Dense *dense, double *vector);

/* events.c */
static bool is_watched(const Simulation *s, int guard);
static bool any_guard_is_due(const Simulation *s, const Point *point);
static bool step_must_be_cut(const Simulation *s, const Leg *leg, const Point *end);
static bool any_event_is_due(Simulation *s);
static Outcome handle_events(Instance *m);
static double locate_event(Simulation *s, Leg *leg, double step, Point *end, double *estimate);

/* jacobian.c */
static const Linearisation *linearise(Instance *m);
static void refresh_jacobian(Instance *m);
static void add_linear_change(const Jacobian *jacobian, const double *of_states, const double *of_inputs, double *sum);

/* linear.c */
static bool factor(Factors *factors, const Jacobian *jacobian, double step);
static bool outruns_a_growth(const Solver *solver);
static void solve(const Solver *solver, double *vector);

/* log.c */
static bool fail(const Instance *m, const char *format, ...);
static Status not_finite(const Instance *m, const char *format, ...);
static void log_filled(const Instance *m, Status status, const char *message, const double *values);
static void log_event(const Instance *m);

/* near_start.c */
static void note_guess(Simulation *s);

/* pattern.c */
static void widen_pattern(Pattern *pattern, const Rows *rows, Workspace *space);

/* point.c */
static const double *evaluate(const Simulation *s, Point *point, Known wanted);
static double input_after(const Simulation *s, int input, double delay);
static void place(const Simulation *s, Point *point, double delay);
static void apply(Simulation *s, void (*change)(MODEL_ARGUMENTS, double *));
static bool all_finite(const double *values, int count);
static double largest_difference(const double *a, const double *b);

/* rosenbrock.c */
static bool factor_iteration_matrix(Solver *solver, double step);
static double error_norm(const Simulation *s, const double *error, double allowed);
static double linear_step(Simulation *s, double step, double allowed, Known wanted, Point *end);
static double rosenbrock_step(Simulation *s, double step, double tolerance, double allowed, Point *end);

/* start.c */
static bool ensure_constants(Instance *m);
static bool ensure_started(Instance *m);

/* strides.c */
static bool stride_over(Instance *m, const Leg *leg);

/* variables.c */
static void set_start_values(Simulation *s);
static Status get_number(Instance *m, Reference reference, Type type, double *value);
static bool set_number(Instance *m, Reference reference, Type type, double value);
static const double *find_coefficients(const Choice *choice, const char *name);

/* In which phases each kind of call is legal, whatever the layer. Those for stepping, and for the two modes of model
   exchange, are never reached by the other interface. */
enum {
    IN_EXCHANGE = EVENT_MODE | CONTINUOUS_MODE,
    IN_RUN = STEPPING | PAUSED | IN_EXCHANGE,
    MAY_SET_UP = INSTANTIATED,
    MAY_END_INITIALISATION = INITIALISING,
    MAY_SET = INSTANTIATED | INITIALISING | IN_RUN,
    MAY_GET_RESULTS = INITIALISING | IN_RUN | TERMINATED | FAILED,
    MAY_STEP = STEPPING,
    MAY_TERMINATE = IN_RUN | FAILED,
    MAY_ALWAYS = INSTANTIATED | MAY_GET_RESULTS
};

static inline void add_multiple(double *restrict target, const double *restrict source, double multiple, int count) {
    for (int i = 0; i < count; i++) target[i] += multiple * source[i];
}

static inline bool is_settling(const Simulation *s) { return s->discrete[0] != 0; }
static inline void begin_solving(Instance *m) { m->is_cancelled = false, m->is_solving = true; }
static inline Status status_of(bool succeeded) { return succeeded ? STATUS_OK : STATUS_ERROR; }

#endif
