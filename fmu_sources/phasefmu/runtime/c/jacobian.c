/* The exact derivatives of the rates and the outputs by the states and the inputs. */
#include "runtime.h"

/* Leaves a gradient for each of the N_UNKNOWNS in the last of the rows. */
static void fill_rows(const Simulation *s, Workspace *space, double stand_in) {
    double *w = space->slots;
    memcpy(w, s->now.x, N_STATES * sizeof *w);
    memcpy(w += N_STATES, s->now.u, N_INPUTS * sizeof *w);
    memcpy(w += N_INPUTS, s->discrete, N_DISCRETES * sizeof *w);
    memcpy(w += N_DISCRETES, s->constants, N_CONSTANTS * sizeof *w);
    memcpy(w + N_CONSTANTS, tape_numbers, sizeof tape_numbers);
    play_tape(space->slots, stand_in);

    const RowTerm *term = row_terms;
    for (int r = 0; r < N_ROWS; r++) {
        double *restrict row = space->rows[r];
        memset(row, 0, sizeof space->rows[r]);
        for (const RowTerm *end = term + row_lengths[r]; term < end; term++) {
            const double weight = space->slots[term->weight];
            if (term->source < N_KNOWNS) row[term->source] += weight;
            else if (weight != 0) add_multiple(row, space->rows[term->source - N_KNOWNS], weight, N_KNOWNS);
        }
    }
}

static const double *gradient(const Workspace *space, int unknown) {
    return space->rows[N_ROWS - N_UNKNOWNS + unknown];
}

/* An entry that hangs on a slope that is not finite, such as that of a root at zero, is NaN. An importer asks for one
   column after another, so the result is kept for as long as the point stays. */
static const Linearisation *linearise(Instance *m) {
    const Simulation *s = &m->sim;
    Linearisation *kept = &m->linearisation;
    if (kept->is_known && !memcmp(kept->x, s->now.x, sizeof kept->x) && !memcmp(kept->u, s->now.u, sizeof kept->u) &&
        !memcmp(kept->discrete, s->discrete, sizeof kept->discrete) &&
        !memcmp(kept->constants, s->constants, sizeof kept->constants))
        return kept;
    fill_rows(s, &m->space, 0);
    for (int i = 0; i < N_UNKNOWNS; i++) memcpy(kept->gradients[i], gradient(&m->space, i), sizeof kept->gradients[i]);
    fill_rows(s, &m->space, 1);
    for (int i = 0; i < N_UNKNOWNS; i++)
        for (int j = 0; j < N_KNOWNS; j++)
            if (kept->gradients[i][j] != gradient(&m->space, i)[j]) kept->gradients[i][j] = NAN;
    memcpy(kept->x, s->now.x, sizeof kept->x);
    memcpy(kept->u, s->now.u, sizeof kept->u);
    memcpy(kept->discrete, s->discrete, sizeof kept->discrete);
    memcpy(kept->constants, s->constants, sizeof kept->constants);
    kept->is_known = true;
    return kept;
}

/* For the integrator, whose order does not depend on it. */
static void refresh_jacobian(Instance *m) {
    Simulation *s = &m->sim;
    Solver *solver = &s->solver;
    const bool is_off = option_is_off(s->parameters, s->now.x);
    COUNT(jacobians);
    fill_rows(s, &m->space, 0);
    for (int i = 0; i < N_STATES; i++) {
        const double *row = gradient(&m->space, i);
        for (int j = 0; j < N_STATES; j++) solver->jacobian[j][i] = is_off && is_optional[j] ? 0 : finite_or(row[j], 0);
    }
    solver->has_jacobian = true;
    solver->has_drift = false;
    memcpy(solver->jacobian_origin, s->now.x, sizeof solver->jacobian_origin);
    solver->jacobian_age = 0;
    solver->factored_step = 0;
}
