/* Dense output. While a master leaves the inputs alone, one step of the solver strides over several of the master's,
   and the states at their ends are interpolated. An input that changes ends the stride where the master stands. */
#include "runtime.h"

enum { MOST_LEGS = 32 };

/* No more legs than the inputs have been quiet for. Powers of two let a factorisation serve again. */
static int legs_to_cover(const Solver *solver, const Leg *leg) {
    int legs = 1;
    while (2 * legs <= solver->quiet_legs && 2 * legs * leg->span <= solver->next_step) legs *= 2;
    return legs;
}

/* The parabola goes through the ends of this step and of the last. Stiff states' rates are too noisy to shape it. */
static bool begin_stride(Instance *m, const Leg *leg) {
    Simulation *s = &m->sim;
    Solver *solver = &s->solver;
    Stride *stride = &solver->stride;
    const Leg whole = {.span = legs_to_cover(solver, leg) * leg->span, .tolerance = leg->tolerance};
    const double ratio = whole.span / solver->last_step;
    if (whole.span == leg->span || !(ratio <= MOST_LEGS)) return false;
    const double error = attempt(m, &whole, whole.span, &stride->end);
    if (error > 1) reject_step(solver, whole.span, error);
    if (error > 1 || any_guard_is_due(s, &stride->end)) {
        solver->quiet_legs = 0;
        return false;
    }
    for (int i = 0; i < N_STATES; i++) {
        const double last_change = s->now.x[i] - solver->last_origin[i];
        stride->bends[i] = (stride->end.x[i] - s->now.x[i] - ratio * last_change) * ratio / (1 + ratio);
    }
    accept_step(s, &whole, whole.span, whole.span, error);
    stride->length = whole.span;
    stride->covered = 0;
    return true;
}

/* The evaluation that the outputs need also shows how far the parabola's slope is from the rates. */
static bool interpolate(Simulation *s, const Leg *leg, double share, Point *point) {
    const Solver *solver = &s->solver;
    const Stride *stride = &solver->stride;
    double error[ROOM(N_STATES)];
    place(s, point, 0);
    for (int i = 0; i < N_STATES; i++) {
        const double change = stride->end.x[i] - solver->last_origin[i];
        point->x[i] = solver->last_origin[i] + share * (change + (share - 1) * stride->bends[i]);
        error[i] = (change + (2 * share - 1) * stride->bends[i]) / stride->length;
    }
    const double *rates = evaluate(s, point, KNOWN_ALL);
    if (!all_finite(rates, AT_OUTPUTS) || any_guard_is_due(s, point)) return false;
    for (int i = 0; i < N_STATES; i++) error[i] = solver->factored_step * (error[i] - rates[i]);
    solve(solver, error);
    return error_norm(s, error, allowed_estimate(leg)) <= 1;
}

/* Whether a stride has covered the leg. If not, the leg is still to be integrated. */
static bool stride_over(Instance *m, const Leg *leg) {
    Simulation *s = &m->sim;
    Solver *solver = &s->solver;
    Stride *stride = &solver->stride;
    const bool is_quiet = !s->inputs_jumped && !s->inputs_slope && leg->fixed_step == 0;
    solver->quiet_legs = is_quiet ? fmin(solver->quiet_legs + 1, MOST_LEGS) : 0;
    if (!is_quiet || (stride->length == 0 && !begin_stride(m, leg))) {
        stride->length = 0;
        return false;
    }

    const double share = (stride->covered += leg->span) / stride->length;
    const bool is_at_end = fabs(share - 1) < 1e-9;
    Point point = stride->end;
    const bool is_covered = is_at_end || (share < 1 && interpolate(s, leg, share, &point) &&
                                          balance_error(s, &point, leg->tolerance) <= 1);
    if (is_at_end || !is_covered) stride->length = 0;
    if (!is_covered) {
        solver->quiet_legs = 0;
        solver->next_step = fmin(solver->next_step, solver->last_step / 2);
        return false;
    }
    note_imbalances(s, &point, leg->span);
    s->now = point;
    s->time += leg->span;
    return true;
}
