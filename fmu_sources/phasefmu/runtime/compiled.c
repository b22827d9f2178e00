/* The compiled equations alone, for the Python flavour. compiled.py calls these. */
#include "gradients.h"

#include "player.c"

#include "gradients.c"
#include "tape.c"

#ifdef _WIN32
#define EXPORT __declspec(dllexport)
#else
#define EXPORT __attribute__((visibility("default")))
#endif

/* The caller's arrays. One argument is quicker to pass from Python than eight. */
typedef struct {
    const double *x, *discrete, *u, *p, *data;
    double *constants, *result;
    Workspace *space;
} Arrays;

#define POINT(a) a->x, a->discrete, a->u, a->constants

static void evaluate(const Arrays *a, bool report) { find_results(a->space, a->p, POINT(a), report, a->result); }

/* In doubles. */
EXPORT void get_sizes(int *sizes) {
    const int found[] = {N_CONSTANTS, N_RESULTS, sizeof(Workspace) / sizeof(double), AT_OUTPUTS, AT_CONDITION_VALUES};
    memcpy(sizes, found, sizeof found);
}

EXPORT void get_constants(const Arrays *a) { model_constants(a->p, a->data, a->constants); }
EXPORT void get_rates(const Arrays *a) { evaluate(a, 0); }
EXPORT void get_all(const Arrays *a) { evaluate(a, 1); }
EXPORT void get_guess(const Arrays *a) { model_guess(POINT(a), a->result); }
EXPORT void get_started(const Arrays *a) { model_started(POINT(a), a->result); }
EXPORT void get_jump(const Arrays *a) { model_jump(POINT(a), a->result); }

EXPORT void get_jacobian(const Arrays *a) {
    const Rows *rows = option_is_off(a->p, a->x) ? &rows_without_option : &whole_rows;
    double gradient[ROOM(N_KNOWNS)];
    find_gradients(rows, POINT(a), false, a->space, 0);
    for (int i = 0; i < N_STATES; i++) {
        get_gradient(rows, a->space, i, gradient);
        for (int j = 0; j < N_STATES; j++) a->result[i * N_STATES + j] = finite_or(gradient[j], 0);
    }
}
