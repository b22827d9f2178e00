/* Watching the quantities that the equations conserve. The error estimate can miss a corner that a step has crossed,
   and does not see small errors of one sign add up. A broken balance gives both away. */
#include "runtime.h"

static const double MOST_TIGHTENING = 100;

/* A balance that heals may go any part of its way back to zero. */
static double imbalance(const Simulation *s, const Point *end, int i) {
    const double before = s->now.results[AT_BALANCES + i], after = end->results[AT_BALANCES + i];
    return after - (heals[i] ? fmin(fmax(after, fmin(before, 0)), fmax(before, 0)) : before);
}

/* In multiples of what is allowed. The more error has piled up, the less a step may add to it. */
static double balance_error(const Simulation *s, const Point *end, double tolerance) {
    double error = 0;
    for (int i = 0; i < N_BALANCES; i++) {
        const double added = imbalance(s, end, i) / tolerance, piled = s->solver.imbalances[i] / tolerance;
        const double tightening = added * piled > 0 ? fmin(1 + square(piled), MOST_TIGHTENING) : 1;
        error = fmax(error, fabs(added) * tightening);
    }
    return error;
}

static void note_imbalances(Simulation *s, const Point *end, double step) {
    for (int i = 0; i < N_BALANCES; i++) {
        const double piled = s->solver.imbalances[i] + imbalance(s, end, i);
        s->solver.imbalances[i] = heals[i] ? end->results[AT_BALANCES + i] : piled;
        s->solver.imbalances[i] /= 1 + step * fabs(end->results[AT_TURNOVERS + i]);
    }
}
