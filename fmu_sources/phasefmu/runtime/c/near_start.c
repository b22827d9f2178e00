/* A steady start from the states that the instance holds, for a tool that asks for many starts close together.
   It takes about a hundredth of the search from the model's guess. */
#include "runtime.h"

static const double NEWTON_STEP = 1e9;  /* in s: an implicit Euler step this long is Newton's */
static const double NEAR_CHANGE = 1e-9; /* of the states in one step, below which they have arrived */
static const double LEAST_DAMPING = 0.3;
static const double GOOD_CONTRACTION = 0.2; /* from one step to the next, with which the Jacobian still serves */
enum { MOST_NEAR_STEPS = 30 };

/* Newton's step from a point, by the factors at hand, and its size. That is not finite if the point has no rates. */
static double newton_change(const Simulation *s, Point *point, double *change) {
    const double *rates = evaluate(s, point, KNOWN_RATES) + AT_RATES;
    double squares = 0;
    for (int j = 0; j < N_STATES; j++) change[j] = NEWTON_STEP * rates[j];
    solve(&s->solver, change);
    for (int j = 0; j < N_STATES; j++) squares += square(change[j] / (1 + fabs(s->now.x[j])));
    return all_finite(point->results, AT_OUTPUTS) ? sqrt(squares) : HUGE_VAL;
}

/* A step is shortened until the one that would follow it is shorter still. */
static bool arrives(Instance *m) {
    Simulation *s = &m->sim;
    double damping = 1;
    for (int i = 0; i < MOST_NEAR_STEPS; i++) {
        double change[ROOM(N_STATES)], next_change[ROOM(N_STATES)], next_size;
        if (handle_events(m) != ARRIVED) return false;
        const bool is_fresh = !s->solver.has_jacobian;
        if (is_fresh) refresh_jacobian(m);
        if (is_fresh && !factor_iteration_matrix(&s->solver, NEWTON_STEP)) return false;
        const double size = newton_change(s, &s->now, change);
        if (!isfinite(size)) return false;
        if (size < NEAR_CHANGE) return true;
        Point next = s->now;
        for (damping = fmin(1, 4 * damping);; damping /= 2) {
            for (int j = 0; j < N_STATES; j++) next.x[j] = s->now.x[j] + damping * change[j];
            next.known = KNOWN_NOTHING;
            next_size = newton_change(s, &next, next_change);
            if (next_size < size || !is_fresh || damping < LEAST_DAMPING) break;
        }
        if (next_size < size || is_fresh) s->now = next;
        s->solver.has_jacobian = next_size < GOOD_CONTRACTION * size;
    }
    return false;
}

/* The model's [x; discrete] for the present parameters and inputs. */
static void guess_afresh(const Simulation *s, double *guess) {
    const double x[ROOM(N_STATES)] = {0}, discrete[N_DISCRETES] = {0};
    model_guess(x, discrete, s->now.u, s->constants, guess);
}

/* For a state that is saved at its start. */
static void note_guess(Simulation *s) {
    if (s->phase == INITIALISING && s->has_started) guess_afresh(s, s->guess);
}

/* A model chooses some whole numbers from its inputs, such as whether it starts switched on. Newton's method cannot. */
static bool chooses_otherwise(const Simulation *s, const double *guess) {
    for (int i = N_STATES; i < N_STATES + N_DISCRETES; i++)
        if (guess[i] != s->guess[i] && guess[i] == floor(guess[i]) && s->guess[i] == floor(s->guess[i])) return true;
    return false;
}

/* What a steady state leaves open, as at a standstill, stays as it was guessed. So the states take that part of the
   guess's change which endless implicit steps do not damp. */
static bool follow_guess(Instance *m, const double *guess) {
    Simulation *s = &m->sim;
    double change[ROOM(N_STATES)];
    s->solver.has_jacobian = s->solver.factored_step == NEWTON_STEP; /* the last start's factors may serve */
    if (!s->solver.has_jacobian) {
        refresh_jacobian(m);
        if (!factor_iteration_matrix(&s->solver, NEWTON_STEP)) return false;
    }
    for (int i = 0; i < N_STATES; i++) change[i] = guess[i] - s->guess[i];
    solve(&s->solver, change);
    solve(&s->solver, change);
    for (int i = 0; i < N_STATES; i++) s->now.x[i] += change[i];
    s->now.known = KNOWN_NOTHING;
    return true;
}

/* If it finds none, the instance stays unstarted. An error is logged only where the model refuses. */
OFFERED bool start_nearby(Instance *m) {
    Simulation *s = &m->sim;
    double guess[N_STATES + N_DISCRETES];
    if (s->phase != INITIALISING || !ensure_constants(m) || !inputs_are_in_range(m)) return false;
    memset(s->warned, 0, sizeof s->warned);
    guess_afresh(s, guess);
    if (chooses_otherwise(s, guess)) return ensure_started(m);
    s->discrete[0] = 1;
    s->now.known = KNOWN_NOTHING;
    const bool found = follow_guess(m, guess) && arrives(m) && conditions_hold(m, true);
    if (found) apply(s, model_started);
    s->has_started = found && !is_settling(s) && handle_events(m) == ARRIVED;
    s->solver.next_step = 0;
    return s->has_started;
}
