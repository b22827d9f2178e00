/* Evaluating the model, no more often than needed. */
#include "runtime.h"

static const double *evaluate(const Simulation *s, Point *point, Known wanted) {
    if (point->known < wanted) {
        Workspace *space = &((Instance *)s)->space;
        COUNT(evaluations);
        find_results(space, s->parameters, point->x, s->discrete, point->u, s->constants, wanted == KNOWN_ALL,
                     point->results);
        point->known = wanted;
    }
    return point->results;
}

/* An input's slope ends at the limit of its range. */
static double input_after(const Simulation *s, int input, double delay) {
    const Variable *v = &variables[input_rows[input]];
    return least(most(s->now.u[input] + delay * s->input_slopes[input], v->min), v->max);
}

/* Give a point the present states, and the inputs of `delay` later. */
static void place(const Simulation *s, Point *point, double delay) {
    memcpy(point->x, s->now.x, sizeof point->x);
    memcpy(point->u, s->now.u, sizeof point->u);
    point->known = KNOWN_NOTHING;
    for (int i = 0; s->inputs_slope && i < N_INPUTS; i++) point->u[i] = input_after(s, i, delay);
}

/* Replace the states and discrete values by what `change` makes of them. */
static void apply(Simulation *s, void (*change)(MODEL_ARGUMENTS, double *)) {
    double changed[N_STATES + N_DISCRETES];
    change(s->now.x, s->discrete, s->now.u, s->constants, changed);
    memcpy(s->now.x, changed, N_STATES * sizeof(double));
    memcpy(s->discrete, changed + N_STATES, sizeof s->discrete);
    s->now.known = KNOWN_NOTHING;
    s->solver.has_jacobian = false;
    s->solver.last_step = 0;
}

static bool all_finite(const double *values, int count) {
    double zero = 0;
    for (int i = 0; i < count; i++) zero += 0 * values[i];
    return zero == 0;
}

/* Between two vectors of states: absolute for small states, and relative for large ones. */
static double largest_difference(const double *a, const double *b) {
    double largest = 0;
    for (int i = 0; i < N_STATES; i++) largest = fmax(largest, fabs(a[i] - b[i]) / (1 + fabs(a[i])));
    return largest;
}
