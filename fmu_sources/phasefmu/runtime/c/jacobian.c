/* The exact derivatives of the rates and the outputs by the states and the inputs. */
#include "runtime.h"

/* A row's terms that are earlier rows, each a strip at a time. */
KERNEL void sum_rows(Workspace *space, const RowTerm *terms, int count, double *row) {
    for (int first = 0; first < N_STRIPS * STRIP; first += STRIP) {
        double sums[STRIP] = {0};
        for (const RowTerm *term = terms; term < terms + count; term++) {
            const double weight = space->slots[term->weight], *source = space->rows[term->source - N_KNOWNS] + first;
            for (int i = 0; i < STRIP; i += BLOCK) add_block(sums + i, source + i, weight);
        }
        memcpy(row + first, sums, sizeof sums);
    }
}

KERNEL void fill_rows(const Tape *tape, Workspace *space) {
    const RowTerm *terms = tape->row_terms;
    for (int r = 0; r < tape->row_count; terms += tape->row_lengths[r++]) {
        RowTerm earlier[ROOM(N_ROWS)];
        int count = 0;
        for (int k = 0; k < tape->row_lengths[r]; k++) {
            earlier[count] = terms[k];
            count += (terms[k].source >= N_KNOWNS) & (space->slots[terms[k].weight] != 0);
        }
        sum_rows(space, earlier, count, space->rows[r]);
        for (int k = 0; k < tape->row_lengths[r] && terms[k].source < N_KNOWNS; k++)
            space->rows[r][terms[k].source] += space->slots[terms[k].weight];
    }
}

WIDE void fill_rows_wide(const Tape *tape, Workspace *space) { fill_rows(tape, space); }

static void differentiate(const Simulation *s, const Tape *tape, Workspace *space, double stand_in) {
    double *w = space->slots;
    memcpy(w, s->now.x, N_STATES * sizeof *w);
    memcpy(w += N_STATES, s->now.u, N_INPUTS * sizeof *w);
    memcpy(w += N_INPUTS, s->discrete, N_DISCRETES * sizeof *w);
    memcpy(w += N_DISCRETES, s->constants, N_CONSTANTS * sizeof *w);
    memcpy(w + N_CONSTANTS, tape->numbers, tape->number_count * sizeof *w);
    play_tape(tape, space->slots, stand_in);
    if (has_wide_registers) fill_rows_wide(tape, space);
    else fill_rows(tape, space);
}

static const double *gradient(const Tape *tape, const Workspace *space, int unknown) {
    return space->rows[tape->row_count - tape->unknown_count + unknown];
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
    differentiate(s, &whole_tape, &m->space, 0);
    for (int i = 0; i < N_UNKNOWNS; i++)
        memcpy(kept->gradients[i], gradient(&whole_tape, &m->space, i), sizeof kept->gradients[i]);
    differentiate(s, &whole_tape, &m->space, 1);
    for (int i = 0; i < N_UNKNOWNS; i++)
        for (int j = 0; j < N_KNOWNS; j++)
            if (kept->gradients[i][j] != gradient(&whole_tape, &m->space, i)[j]) kept->gradients[i][j] = NAN;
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
    Jacobian *jacobian = &solver->jacobian;
    const bool is_off = option_is_off(s->parameters, s->now.x);
    const Tape *tape = is_off ? &tape_without_option : &whole_tape;
    COUNT(jacobians);
    differentiate(s, tape, &m->space, 0);
    memset(jacobian, 0, sizeof *jacobian);
    for (int i = 0; i < N_STATES; i++)
        if (!(is_off && is_optional[i])) jacobian->states[jacobian->count++] = i;
    for (int i = 0; i < jacobian->count; i++) {
        const double *row = gradient(tape, &m->space, jacobian->states[i]);
        for (int j = 0; j < jacobian->count; j++) jacobian->by_states[j][i] = finite_or(row[jacobian->states[j]], 0);
        for (int j = 0; j < N_INPUTS; j++) jacobian->by_inputs[j][i] = finite_or(row[N_STATES + j], 0);
    }
    solver->has_jacobian = true;
    memcpy(solver->jacobian_origin, s->now.x, sizeof solver->jacobian_origin);
    solver->jacobian_age = 0;
    solver->factored_step = 0;
}

/* Add to `sum` the change of the rates that a change of the states, if one is given, and of the inputs causes. */
static void add_linear_change(const Jacobian *jacobian, const double *of_states, const double *of_inputs, double *sum) {
    Column change = {0};
    for (int j = 0; of_states && j < jacobian->count; j++)
        add_multiple(change, jacobian->by_states[j], of_states[jacobian->states[j]], PADDED(jacobian->count));
    for (int j = 0; j < N_INPUTS; j++)
        if (of_inputs[j] != 0) add_multiple(change, jacobian->by_inputs[j], of_inputs[j], PADDED(jacobian->count));
    for (int i = 0; i < jacobian->count; i++) sum[jacobian->states[i]] += change[i];
}
