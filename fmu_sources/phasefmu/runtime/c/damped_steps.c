/* Implicit Euler steps, as long as Newton's method can solve. They follow a transient only roughly, but damp any swing
   that is quicker than a step, and cannot chatter at a corner of the equations. */
#include "runtime.h"

static const double SOLVED_CHANGE = 0.02, SMALL_STATE = 0.05, SERVING_CONTRACTION = 0.3;
/* What is left must also have shrunk. Else a small change that leads nowhere would pass for a solution at each step. */
static const double SHRUNK_SHARE = 0.3, NEGLIGIBLE_CHANGE = 1e-5;
/* Longer ones are all but Newton's. Rounding then gives the sign of a mode that neither grows nor decays. */
static const double LONG_DAMPED_STEP = 1e4;
enum { JACOBIANS_PER_STEP = 5, ITERATIONS_PER_JACOBIAN = 6 };

/* Newton's change by the factors at hand. Returns its size, which is infinite where the model has no rates. */
static double euler_change(Simulation *s, const double *origin, double step, double *change) {
    const double *rates = evaluate(s, &s->now, KNOWN_RATES) + AT_RATES;
    double largest = 0;
    for (int i = 0; i < N_STATES; i++) change[i] = origin[i] - s->now.x[i] + step * rates[i];
    solve(&s->solver, change);
    for (int i = 0; i < N_STATES; i++) largest = fmax(largest, fabs(change[i]) / (SMALL_STATE + fabs(origin[i])));
    return all_finite(change, N_STATES) ? largest : HUGE_VAL;
}

static void move_from(Simulation *s, const double *from, const double *change, double share) {
    for (int i = 0; i < N_STATES; i++) s->now.x[i] = from[i] + share * change[i];
    s->now.known = KNOWN_NOTHING;
}

/* Iterate for as long as the factors serve, and return the size of the change that is left. `solved` is the size that
   will do. If it is 0, the first change sets it. */
static double iterate(Simulation *s, const double *origin, double step, double *solved) {
    double change[ROOM(N_STATES)], next[ROOM(N_STATES)], from[ROOM(N_STATES)];
    double size = euler_change(s, origin, step, change);
    if (*solved == 0) *solved = fmin(fmax(SHRUNK_SHARE * size, NEGLIGIBLE_CHANGE), SOLVED_CHANGE);
    for (int i = 0; i < ITERATIONS_PER_JACOBIAN && isfinite(size); i++) {
        const double before = size, share = 1 / fmax(size, 1);
        memcpy(from, s->now.x, sizeof from);
        move_from(s, from, change, share);
        size = euler_change(s, origin, step, next);
        if (size >= fmax(before, *solved)) {
            move_from(s, from, change, share / 2);
            size = euler_change(s, origin, step, next);
        }
        if (size < *solved) move_from(s, s->now.x, next, 1);
        if (size < *solved || size > SERVING_CONTRACTION * before) break;
        memcpy(change, next, sizeof change);
    }
    return size;
}

/* Counts its Jacobians in `work`. If it fails, the states are put back. */
static bool damped_step(Instance *m, double step, int *work) {
    Simulation *s = &m->sim;
    const Point origin = s->now;
    double left = 1, solved = 0;
    for (*work = 0; *work < JACOBIANS_PER_STEP && left >= solved && isfinite(left); ++*work) {
        refresh_jacobian(m);
        const bool follows_rates =
            factor_iteration_matrix(&s->solver, step) && (step >= LONG_DAMPED_STEP || !outruns_a_growth(&s->solver));
        left = follows_rates ? iterate(s, origin.x, step, &solved) : HUGE_VAL;
    }
    if (left >= solved) s->now = origin;
    return left < solved;
}
