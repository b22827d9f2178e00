/* Integrating over a leg: the choice of steps, and of when to renew the Jacobian. */
#include "runtime.h"

static const double FIRST_STEP = 1e-3, SHORTEST_STEP = 1e-15;
static const double GROSS_ERROR = 1e-2; /* at which a fixed step is divided */

/* How many steps a Jacobian serves, and how far a state may move from it. The order needs no true Jacobian, but one
   that has grown too stiff damps a state and its error estimate alike, so the error control would not notice. */
enum { OLDEST_JACOBIAN = 48, HARD_STEP_AGE = 8 }; /* a step whose length the error limits counts for more */
static const double JACOBIAN_REACH = 0.2, EASY_ERROR = 0.01;

/* A rejection most often marks a kink just ahead, which a step that grew at once would run into again. */
enum { CAUTIOUS_STEPS = 2 };

enum { EASY_STEPS = 6 }; /* in a row, after which a linear step is worth trying */

static const double LEAST_GROWTH = 1.2; /* that is worth a new factorisation */

/* Beside a kink, stages that cross it can cancel, and hold a state off its course step after step. Short steps free it. */
enum { STUCK_STEPS = 100 };
static const double STUCK_BAND = 2; /* their lengths may go round in a cycle */

static const char *outcome_text(Outcome outcome) {
    switch (outcome) {
    case OUT_OF_WORK:
        return "the solver has used up the work allowed, as the model changes too fast or keeps switching";
    case NOT_FINITE: return "the equations give values that are not finite";
    case STALLED: return "the solver's step has shrunk to nothing";
    case ENDLESS_EVENTS: return "events follow each other without end";
    case CANCELLED: return "interrupted";
    default: return "a condition of the model does not hold";
    }
}

/* The length of equal steps, no longer than `longest`, that cover the rest of the leg. */
static double even_step(const Leg *leg, double longest) {
    const double rest = leg->span - leg->elapsed;
    return rest / fmax(1, ceil(rest / longest - 1e-6));
}

/* By how much to scale a step whose error was this multiple of the allowed one. */
static double step_factor(double error) { return fmin(fmax(0.75 / cbrt(error), 0.1), 6); }

static bool jacobian_serves(const Simulation *s, int oldest) {
    const Solver *solver = &s->solver;
    for (int i = 0; i < N_STATES; i++)
        if (fabs(s->now.x[i] - solver->jacobian_origin[i]) > JACOBIAN_REACH * (1 + fabs(s->now.x[i]))) return false;
    return solver->has_jacobian && solver->jacobian_age < oldest;
}

/* The estimate is the error of a solution of second order, and the one that is kept is of third. Where watched
   balances hold the tolerance itself, the estimate may so go with its power 2/3, as in Hairer and Wanner's RADAU5. */
static double allowed_estimate(const Leg *leg) {
    return N_BALANCES > 0 ? 0.1 * square(cbrt(leg->tolerance)) : leg->tolerance;
}

/* Its estimate is the error that it keeps, and many such steps add up, so it must be far within the tolerance. */
static bool linear_step_serves(Simulation *s, const Leg *leg, Known wanted, Point *end) {
    if (is_settling(s) || s->solver.easy_steps < EASY_STEPS) return false;
    if (linear_step(s, leg->span, allowed_estimate(leg), wanted, end) < EASY_ERROR &&
        all_finite(end->results, AT_OUTPUTS) && balance_error(s, end, leg->tolerance) < EASY_ERROR)
        return true;
    s->solver.easy_steps = 0;
    return false;
}

/* Try a step, and return its error in multiples of the allowed one. */
static double attempt(Instance *m, const Leg *leg, double step, Point *end) {
    Simulation *s = &m->sim;
    const bool fixed = leg->fixed_step > 0;
    if (!jacobian_serves(s, fixed ? 0 : OLDEST_JACOBIAN)) refresh_jacobian(m);
    /* The importer reads the outputs at the end of the leg, and they share most of their work with the rates. */
    const Known wanted = step == leg->span - leg->elapsed ? KNOWN_ALL : KNOWN_RATES;
    if (!fixed && step == leg->span && linear_step_serves(s, leg, wanted, end)) return 0;
    const double error = rosenbrock_step(s, step, leg->tolerance, fixed ? GROSS_ERROR : allowed_estimate(leg), end);
    if (error > 1) return error;
    if (!all_finite(evaluate(s, end, wanted), AT_OUTPUTS)) return HUGE_VAL;
    return fixed ? error : fmax(error, balance_error(s, end, leg->tolerance));
}

static void choose_first_step(Simulation *s, const Leg *leg) {
    Solver *solver = &s->solver;
    if (solver->next_step == 0) solver->next_step = FIRST_STEP;
    /* The best guide to the step that an input's jump allows is the last such jump. */
    if (s->inputs_jumped && solver->step_after_jump > 0)
        solver->next_step = fmin(solver->next_step, solver->step_after_jump);
    if (leg->fixed_step > 0) solver->next_step = leg->fixed_step;
}

static void choose_next_step(Simulation *s, const Leg *leg, double step, double error) {
    Solver *solver = &s->solver;
    double next = step * step_factor(error);
    if (solver->cautious_steps > 0) {
        solver->cautious_steps--;
        next = fmin(next, step);
    }
    if (next > step && next < LEAST_GROWTH * step) next = step;
    /* A step that was cut short to end the leg says nothing against a longer one. */
    if (next >= step) next = fmax(next, solver->next_step);
    /* The search for the start has only slow changes to follow, so there any steps that do not grow are stuck. */
    const bool is_usual = next < STUCK_BAND * solver->usual_step && solver->usual_step < STUCK_BAND * next;
    const bool is_same = next < STUCK_BAND * step && (is_usual || is_settling(s));
    if (!is_usual) solver->usual_step = next;
    solver->same_steps = is_same && error > EASY_ERROR && leg->fixed_step == 0 ? solver->same_steps + 1 : 0;
    if (solver->same_steps == STUCK_STEPS) {
        next = step / 16;
        solver->cautious_steps = 4 * CAUTIOUS_STEPS;
    }
    if (s->inputs_jumped) solver->step_after_jump = next;
    s->inputs_jumped = false;
    solver->next_step = leg->fixed_step > 0 ? fmin(next, leg->fixed_step) : next;
}

static void reject_step(Solver *solver, double step, double error) {
    COUNT(rejections);
    solver->next_step = step * step_factor(error);
    solver->cautious_steps = CAUTIOUS_STEPS;
    if (solver->jacobian_age > 0) solver->has_jacobian = false;
}

/* Before the states move on. An event may have cut the whole step short. */
static void accept_step(Simulation *s, const Leg *leg, double whole_step, double step, double error) {
    Solver *solver = &s->solver;
    choose_next_step(s, leg, whole_step, error);
    solver->easy_steps = error < EASY_ERROR ? fmin(solver->easy_steps + 1, EASY_STEPS) : 0;
    solver->jacobian_age += error < EASY_ERROR ? 1 : HARD_STEP_AGE;
    /* The growth has most often ended within the step. Further steps on its Jacobian would multiply their error. */
    if (outruns_a_growth(solver)) solver->has_jacobian = false;
    solver->last_step = step;
    memcpy(solver->last_origin, s->now.x, sizeof solver->last_origin);
}

static Outcome meet_events(Instance *m, const Leg *leg) {
    return leg->stops_at_events && any_event_is_due(&m->sim) ? AT_EVENT : handle_events(m);
}

static Outcome advance(Instance *m, Leg *leg) {
    Simulation *s = &m->sim;
    const double start_time = s->time;
    Point end = s->now;
    Outcome outcome = meet_events(m, leg);
    choose_first_step(s, leg);
    while (outcome == ARRIVED && leg->elapsed < leg->span) {
        if (m->is_cancelled) return CANCELLED;
        if (leg->steps_left-- <= 0) return OUT_OF_WORK;
        const double whole_step = even_step(leg, s->solver.next_step);
        double error = attempt(m, leg, whole_step, &end);
        const bool is_due = error <= 1 && any_guard_is_due(s, &end), is_cut = is_due && step_must_be_cut(s, leg, &end);
        double estimate = 0;
        const double step = is_cut ? locate_event(s, leg, whole_step, &end, &estimate) : whole_step;
        /* A shorter step can be the worse one, if a stage of it falls on a corner that the whole step has missed. */
        if (is_cut && leg->fixed_step == 0) error = fmax(fmax(error, estimate), balance_error(s, &end, leg->tolerance));
        if (error > 1) {
            if (step < SHORTEST_STEP) return isfinite(error) ? STALLED : NOT_FINITE;
            reject_step(&s->solver, step, error);
            continue;
        }
        accept_step(s, leg, whole_step, step, error);
        note_imbalances(s, &end, step);
        s->now = end;
        leg->elapsed = step == leg->span - leg->elapsed ? leg->span : leg->elapsed + step;
        if (!is_settling(s)) s->time = start_time + leg->elapsed;
        if (is_due) outcome = meet_events(m, leg);
    }
    return outcome;
}
