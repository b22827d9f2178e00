/* The steady start: follow the model's own transient from its guess, then finish with Newton's method. */
#include "runtime.h"

static const double HASTY_TOLERANCE = 1e-3, CAREFUL_TOLERANCE = 1e-5;
static const double FIRST_SPAN = 1, SPAN_GROWTH = 4, ENDLESS_SPAN = 2e8, LAST_SPAN = 1e16;
static const double QUIET_CHANGE = 1e-2;  /* over one span, below which polishing is tried */
static const double STILL_CHANGE = 1e-4;  /* over an endless span, below which no polishing is needed */
static const double STEADY_CHANGE = 1e-9; /* in one polishing step, below which the search is over */
static const double FIRST_DAMPED_STEP = 0.01, SHORTEST_DAMPED_STEP = 1e-9;
enum { HASTY_STEPS = 600, CAREFUL_STEPS = 30000, DAMPED_JACOBIANS = 2000, EASY_JACOBIANS = 2 };
enum { STEPS_PER_SPAN = 3000, POLISHING_STEPS = 20, MOST_SEARCHES = 4 };

/* Implicit Euler steps so long that they are Newton's, yet harmless where the Jacobian is singular. They must shrink
   and meet no event; if not, the states are put back. */
static bool polish(Instance *m, double step) {
    Simulation *s = &m->sim;
    const Point origin = s->now;
    double allowed = 0.1;
    for (int i = 0; i < POLISHING_STEPS; i++) {
        const Point previous = s->now;
        double change[ROOM(N_STATES)];
        refresh_jacobian(m);
        if (!factor_iteration_matrix(&s->solver, step)) break;
        for (int j = 0; j < N_STATES; j++) change[j] = step * s->now.results[AT_RATES + j];
        solve(&s->solver, change);
        for (int j = 0; j < N_STATES; j++) s->now.x[j] += change[j];
        s->now.known = KNOWN_NOTHING;
        const double size = largest_difference(previous.x, s->now.x);
        if (!all_finite(s->now.x, N_STATES) || size > allowed) break;
        if (!all_finite(evaluate(s, &s->now, KNOWN_RATES), AT_OUTPUTS) || any_guard_is_due(s, &s->now)) break;
        if (size < STEADY_CHANGE) return true;
        allowed = 0.9 * size;
    }
    s->now = origin;
    s->solver.has_jacobian = false;
    return false;
}

static void go_to_guess(Simulation *s, const double *remembered) {
    /* Nothing of an earlier start may leave a trace in this one. */
    memset(&s->solver, 0, sizeof s->solver);
    memset(s->now.x, 0, sizeof s->now.x);
    memcpy(s->discrete, remembered, sizeof s->discrete);
    s->inputs_jumped = false;
    apply(s, model_guess);
}

/* By the integrator, whose error control makes it the quickest way through a calm transient. */
static Outcome settle(Instance *m, double tolerance, long steps_left, double *last_span) {
    for (double span = FIRST_SPAN; span <= LAST_SPAN && steps_left > 0; span *= SPAN_GROWTH) {
        const Point before = m->sim.now;
        *last_span = span;
        Leg leg = {.span = span, .tolerance = tolerance, .steps_left = fmin(steps_left, STEPS_PER_SPAN)};
        steps_left -= leg.steps_left;
        const Outcome outcome = advance(m, &leg);
        steps_left += leg.steps_left;
        if (outcome != ARRIVED && outcome != OUT_OF_WORK) return outcome;
        /* Where the steady state lies on a corner of the equations, as at zero flow, Newton's method cannot finish. */
        const double change = largest_difference(before.x, m->sim.now.x);
        if (outcome == ARRIVED && span > ENDLESS_SPAN && change < STILL_CHANGE) return ARRIVED;
        /* A transient that never dies down may be circling an unstable steady state. */
        const bool worth_trying = outcome == OUT_OF_WORK || change < QUIET_CHANGE;
        if (worth_trying && polish(m, fmax(1e6, 100 * span))) return ARRIVED;
    }
    return OUT_OF_WORK;
}

static bool breaks_a_condition(Simulation *s) {
    for (int i = 0; i < N_CONDITIONS; i++)
        if (conditions[i].fatal && evaluate(s, &s->now, KNOWN_RATES)[AT_GUARDS + N_EVENTS + i] < 0) return true;
    return false;
}

/* Damped steps can also stall on a corner that is no steady state, which the transient then leaves. Where that finds
   nothing better, as around a state that a run would hunt about, the corner serves. */
static Outcome leave_corner(Instance *m) {
    Simulation *s = &m->sim;
    const Point corner = s->now;
    double discrete[N_DISCRETES], last_span;
    memcpy(discrete, s->discrete, sizeof discrete);
    memset(&s->solver, 0, sizeof s->solver);
    const Outcome outcome = settle(m, CAREFUL_TOLERANCE, STEPS_PER_SPAN, &last_span);
    if (outcome == CANCELLED || (outcome == ARRIVED && !breaks_a_condition(s))) return outcome;
    s->now = corner;
    memcpy(s->discrete, discrete, sizeof discrete);
    return handle_events(m);
}

/* By damped steps, which grow by `growth` while they are easy. They also find a state that a run would hunt around.
   A state that has grown for `last_span` seems still over any shorter step. */
static Outcome relax(Instance *m, double growth, double last_span) {
    Simulation *s = &m->sim;
    double step = FIRST_DAMPED_STEP;
    for (int spent = 0, work = 0; spent < DAMPED_JACOBIANS && step > SHORTEST_DAMPED_STEP; spent += work) {
        const Outcome outcome = m->is_cancelled ? CANCELLED : handle_events(m);
        if (outcome != ARRIVED) return outcome;
        const Point before = s->now;
        if (!damped_step(m, step, &work)) {
            step /= 4;
            continue;
        }
        const double change = largest_difference(before.x, s->now.x);
        evaluate(s, &s->now, KNOWN_RATES);
        if (step >= fmax(LONG_DAMPED_STEP, last_span) && change < QUIET_CHANGE && polish(m, 100 * step)) return ARRIVED;
        if (step >= fmax(ENDLESS_SPAN, last_span) && change < STILL_CHANGE) return leave_corner(m);
        step = fmin(LAST_SPAN, step * (work <= EASY_JACOBIANS ? growth : sqrt(growth)));
    }
    return OUT_OF_WORK;
}

static bool ensure_constants(Instance *m) {
    Simulation *s = &m->sim;
    double data[ROOM(N_DATA)] = {0}, *end = data;
    if (s->has_constants) return true;
    if (!parameters_are_in_range(m)) return false;
    for (int i = 0; i < N_CHOICES; i++) {
        memcpy(end, find_coefficients(&choices[i], s->chosen[i]), choices[i].size * sizeof(double));
        end += choices[i].size;
    }
    model_constants(s->parameters, data, s->constants);
    return s->has_constants = true;
}

/* Ends with the model's changes at the start, which leave settling on if it wants another search. */
static Outcome search(Instance *m, const double *remembered) {
    Simulation *s = &m->sim;
    go_to_guess(s, remembered);
    if (!conditions_hold(m, false)) return CONDITION_BROKEN;

    double last_span = 0;
    Outcome outcome = settle(m, HASTY_TOLERANCE, HASTY_STEPS, &last_span);
    if (outcome == OUT_OF_WORK) outcome = relax(m, 2, last_span);
    if (outcome != ARRIVED && outcome != CANCELLED) {
        go_to_guess(s, remembered);
        outcome = relax(m, 1.5, 0);
    }
    /* A search that has ended beyond the model's limits has its answer. */
    if (outcome != ARRIVED && outcome != CANCELLED && !breaks_a_condition(s)) {
        go_to_guess(s, remembered);
        outcome = settle(m, CAREFUL_TOLERANCE, CAREFUL_STEPS, &last_span);
    }
    if (outcome == CANCELLED) return outcome;
    if (!conditions_hold(m, true)) return CONDITION_BROKEN;
    if (outcome == ARRIVED) apply(s, model_started);
    return outcome;
}

static bool ensure_started(Instance *m) {
    Simulation *s = &m->sim;
    if (s->has_started) return true;
    const bool has_constants = ensure_constants(m);
    if (!inputs_are_in_range(m) || !has_constants) return false;

    double remembered[N_DISCRETES] = {0};
    begin_solving(m);
    Outcome outcome = search(m, remembered);
    for (int searches = 1; outcome == ARRIVED && is_settling(s); searches++) {
        memcpy(remembered, s->discrete, sizeof remembered);
        outcome = searches < MOST_SEARCHES ? search(m, remembered) : OUT_OF_WORK;
    }
    m->is_solving = false;
    if (outcome == CANCELLED) return fail(m, "%s", outcome_text(outcome));
    if (outcome == OUT_OF_WORK) return fail(m, "no steady state was found to start from, within the work allowed");
    if (outcome == ARRIVED) outcome = handle_events(m);
    if (outcome == CONDITION_BROKEN) return false;
    if (outcome != ARRIVED) return fail(m, "no steady state was found to start from: %s", outcome_text(outcome));
    for (int i = 0; i < N_STATES; i++)
        if (s->state_was_set[i]) s->now.x[i] = s->states_set[i], s->now.known = KNOWN_NOTHING;
    s->solver.next_step = 0;
    /* The search couples states that a run does not. */
    memset(&s->solver.jacobian, 0, sizeof s->solver.jacobian);
    s->solver.has_jacobian = false;
    s->states_superseded = s->states_shared;
    return s->has_started = true;
}
