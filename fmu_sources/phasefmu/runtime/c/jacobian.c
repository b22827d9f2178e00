/* The exact derivatives of the rates and the outputs by the states and the inputs. */
#include "runtime.h"

static void differentiate(Instance *m, const Rows *rows, bool with_outputs, double stand_in) {
    const Simulation *s = &m->sim;
    find_gradients(rows, s->now.x, s->discrete, s->now.u, s->constants, with_outputs, &m->space, stand_in);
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
    differentiate(m, &whole_rows, true, 0);
    for (int i = 0; i < N_UNKNOWNS; i++) get_gradient(&whole_rows, &m->space, i, kept->gradients[i]);
    differentiate(m, &whole_rows, true, 1);
    for (int i = 0; i < N_UNKNOWNS; i++) {
        double other[ROOM(N_KNOWNS)];
        get_gradient(&whole_rows, &m->space, i, other);
        for (int j = 0; j < N_KNOWNS; j++)
            if (kept->gradients[i][j] != other[j]) kept->gradients[i][j] = NAN;
    }
    memcpy(kept->x, s->now.x, sizeof kept->x);
    memcpy(kept->u, s->now.u, sizeof kept->u);
    memcpy(kept->discrete, s->discrete, sizeof kept->discrete);
    memcpy(kept->constants, s->constants, sizeof kept->constants);
    kept->is_known = true;
    return kept;
}

/* Whether the pattern had a place for each entry that is not 0. */
static bool take_entries(Jacobian *jacobian, const Rows *rows, Workspace *space) {
    const Pattern *p = &jacobian->pattern;
    bool is_missed = false;
    memset(jacobian->entries, 0, p->starts[N_STATES] * sizeof *jacobian->entries);
    memset(jacobian->by_inputs, 0, sizeof jacobian->by_inputs);
    for (int i = 0; i < N_STATES; i++) {
        uint64_t spans;
        const double *kept = kept_gradient(rows, space, i, &spans);
        FOR_SPANS(first, spans)
        for (int j = (int)first; j < (int)first + SPAN; j++, kept++) {
            if (j < N_STATES) {
                jacobian->entries[p->places[i][j]] = finite_or(*kept, 0);
                is_missed |= (p->places[i][j] == 0) & (*kept != 0);
            } else if (j < N_KNOWNS) {
                jacobian->by_inputs[j - N_STATES][i] = finite_or(*kept, 0);
            }
        }
    }
    return !is_missed && p->starts[0] > 0;
}

/* For the integrator, whose order does not depend on it. */
static void refresh_jacobian(Instance *m) {
    Simulation *s = &m->sim;
    Solver *solver = &s->solver;
    Jacobian *jacobian = &solver->jacobian;
    const Rows *chosen = option_is_off(s->parameters, s->now.x) ? &rows_without_option : &whole_rows;
    COUNT(jacobians);
    differentiate(m, chosen, false, 0);
    if (!take_entries(jacobian, chosen, &m->space)) {
        widen_pattern(&jacobian->pattern, chosen, &m->space);
        take_entries(jacobian, chosen, &m->space);
    }
    solver->has_jacobian = true;
    memcpy(solver->jacobian_origin, s->now.x, sizeof solver->jacobian_origin);
    solver->jacobian_age = 0;
    solver->factored_step = 0;
}

/* Add to `sum` the change of the rates that a change of the states, if one is given, and of the inputs causes. */
static void add_linear_change(const Jacobian *jacobian, const double *of_states, const double *of_inputs, double *sum) {
    const Pattern *p = &jacobian->pattern;
    for (int j = 0; of_states && j < N_STATES; j++)
        for (int e = p->starts[j]; e < p->starts[j + 1]; e++)
            sum[p->states[p->rows[e]]] += jacobian->entries[e] * of_states[p->states[j]];
    for (int j = 0; j < N_INPUTS; j++)
        if (of_inputs[j] != 0) add_multiple(sum, jacobian->by_inputs[j], of_inputs[j], N_STATES);
}
