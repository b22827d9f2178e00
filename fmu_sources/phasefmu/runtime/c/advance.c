/* Integrating over a leg: the choice of steps, and of when to renew the Jacobian. */
#include "runtime.h"

static const double FIRST_STEP = 1e-3, SHORTEST_STEP = 1e-15;
static const double GROSS_ERROR = 1e-2; /* at which a fixed step is divided */
enum { OLDEST_JACOBIAN = 20 };

static const char *outcome_text(Outcome outcome) {
    switch (outcome) {
    case OUT_OF_WORK: return "the solver has used up the work allowed, as the model changes too fast or keeps switching";
    case NOT_FINITE: return "the equations give values that are not finite";
    case STALLED: return "the solver's step has shrunk to nothing";
    case ENDLESS_EVENTS: return "events follow each other without end";
    default: return "a condition of the model does not hold";
    }
}

/* The length of equal steps, no longer than `longest`, that cover the rest of the leg. */
static double even_step(const Leg *leg, double longest) {
    const double rest = leg->span - leg->elapsed;
    return rest / fmax(1, ceil(rest / longest - 1e-6));
}

/* By how much to scale a step whose error was this multiple of the allowed one. */
static double step_factor(double error) { return fmin(fmax(0.9 / cbrt(error), 0.1), 6); }

static Outcome advance(Instance *m, Leg *leg) {
    Simulation *s = &m->sim;
    Solver *solver = &s->solver;
    const bool fixed = leg->fixed_step > 0;
    const double start_time = s->time, tolerance = fixed ? GROSS_ERROR : leg->tolerance;
    const double longest = fixed ? leg->fixed_step : HUGE_VAL;
    Point end = s->now;

    Outcome outcome = handle_events(m);
    if (fixed) solver->next_step = longest;
    if (solver->next_step == 0) solver->next_step = FIRST_STEP;
    while (outcome == ARRIVED && leg->elapsed < leg->span) {
        if (leg->steps_left-- <= 0) return OUT_OF_WORK;
        double step = even_step(leg, solver->next_step);
        const bool is_last = step == leg->span - leg->elapsed;
        if (!solver->has_jacobian || solver->jacobian_age >= (fixed ? 1 : is_last ? 1000000 : OLDEST_JACOBIAN)) refresh_jacobian(s);

        double error = rosenbrock_step(s, step, &end) / tolerance;
        /* The importer is about to read the outputs at the end of the leg, and they share most of the work. */
        if (error <= 1 && !all_finite(evaluate(s, &end, is_last ? KNOWN_ALL : KNOWN_RATES), AT_OUTPUTS)) error = HUGE_VAL;
        if (error > 1) {
            COUNT(rejections);
            if (step < SHORTEST_STEP) return isfinite(error) ? STALLED : NOT_FINITE;
            solver->next_step = step * step_factor(error);
            if (solver->jacobian_age > 0) solver->has_jacobian = false;
            continue;
        }
        const double proposal = step * step_factor(error);
        solver->next_step = fmin(longest, is_last && proposal > step ? fmax(proposal, solver->next_step) : proposal);
        solver->jacobian_age += solver->jacobian_age < 1000000;

        const bool is_due = any_guard_is_due(s, &end);
        if (is_due) step = locate_event(s, step, &end, &leg->steps_left);
        s->now = end;
        leg->elapsed = step == leg->span - leg->elapsed ? leg->span : leg->elapsed + step;
        if (s->discrete[0] == 0) s->time = start_time + leg->elapsed;
        if (is_due) outcome = handle_events(m);
    }
    return outcome;
}
