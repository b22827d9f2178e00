/* Finding events and taking their jumps. A guard is an event's indicator or a condition's margin. */
#include "runtime.h"

enum { MOST_JUMPS_AT_ONCE = 100, MOST_SEARCH_STEPS = 60 };
static const double GUARD_OVERSHOOT = 1e-10;

static bool is_watched(const Simulation *s, int guard) {
    return guard < N_EVENTS || (!is_settling(s) && !s->warned[guard - N_EVENTS]);
}

/* At a point that has been evaluated. */
static bool guard_is_due(const Simulation *s, const Point *point, bool with_reports) {
    for (int i = 0; i < N_GUARDS; i++) {
        const bool counts = with_reports || i >= N_EVENTS || !only_reports[i];
        if (point->results[AT_GUARDS + i] < 0 && is_watched(s, i) && counts) return true;
    }
    return false;
}

static bool any_guard_is_due(const Simulation *s, const Point *point) { return guard_is_due(s, point, true); }

/* An event that only reports can be taken where the step ends anyway, unless the importer wants to stop at it. */
static bool step_must_be_cut(const Simulation *s, const Leg *leg, const Point *end) {
    return guard_is_due(s, end, leg->stops_at_events);
}

static bool any_event_is_due(Simulation *s) {
    const double *indicators = evaluate(s, &s->now, KNOWN_RATES) + AT_GUARDS;
    for (int i = 0; i < N_EVENTS; i++)
        if (indicators[i] < 0) return true;
    return false;
}

/* Jump until no event is due, and then, unless the start is being sought, check the conditions. */
static Outcome handle_events(Instance *m) {
    Simulation *s = &m->sim;
    for (int jumps = 0; any_event_is_due(s); jumps++) {
        if (jumps == MOST_JUMPS_AT_ONCE) return ENDLESS_EVENTS;
        COUNT(events);
        apply(s, model_jump);
        if (!is_settling(s)) log_event(m);
    }
    if (any_guard_is_due(s, &s->now)) {
        if (!conditions_hold(m, true)) return CONDITION_BROKEN;
        log_warnings(m);
    }
    return all_finite(s->now.x, N_STATES) && all_finite(s->now.results, AT_OUTPUTS) ? ARRIVED : NOT_FINITE;
}

/* The share of the way between two points at which the first guard is just below zero, by linear interpolation.
   It is 1 if they all are that close at the second point. */
static double first_crossing(const Simulation *s, const Point *before, const Point *after, double weight) {
    double first = 1;
    for (int i = 0; i < N_GUARDS; i++) {
        const double above = weight * (before->results[AT_GUARDS + i] + GUARD_OVERSHOOT / 2);
        const double below = after->results[AT_GUARDS + i] + GUARD_OVERSHOOT / 2;
        if (below < -GUARD_OVERSHOOT / 2 && is_watched(s, i)) first = fmin(first, above / (above - below));
    }
    return first;
}

/* A guard is due at `end`, one `step` from now. Shorten the step until it only just is, and return its length.
   Each trial is a true step, as no interpolant is to be trusted for stiff states. `estimate` becomes the estimated
   error of the trial that is kept, in multiples of the allowed one. */
static double locate_event(Simulation *s, Leg *leg, double step, Point *end, double *estimate) {
    Point before = s->now, trial = s->now;
    double early = 0, late = step;
    double weight = 1; /* shifts the next trial towards an end of the bracket that keeps standing still */
    int last_side = 0;
    for (int i = 0; i < MOST_SEARCH_STEPS && late - early > 1e-10 * step; i++) {
        double share = first_crossing(s, &before, end, weight);
        if (share == 1) break;
        if (i >= 8 && i % 2 == 0) share = 0.5; /* a guard may jump */
        const double length = early + share * (late - early);
        leg->steps_left--;
        const double error = rosenbrock_step(s, length, 0, allowed_estimate(leg), &trial);
        if (!isfinite(error)) break;
        if (!all_finite(evaluate(s, &trial, KNOWN_RATES), AT_OUTPUTS)) break;
        const int side = any_guard_is_due(s, &trial) ? 1 : -1;
        if (side > 0) {
            late = length;
            *end = trial;
            *estimate = error;
        } else {
            early = length;
            before = trial;
        }
        weight = side != last_side ? 1 : side > 0 ? weight / 2 : weight * 2;
        last_side = side;
    }
    return late;
}
