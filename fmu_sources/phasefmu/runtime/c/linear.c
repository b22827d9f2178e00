/* Solving with I - step J. The first states in the pattern's order are eliminated by a sparse LU factorisation, with
   their pivots on the diagonal. What that leaves of the others is factored as a dense matrix. */
#include "runtime.h"

/* Beside its row's diagonal, a larger one would cost too many digits. The dense part, which can swap rows, then begins
   at that pivot. */
static const double LARGEST_MULTIPLIER = 1e5;

/* Column j, less the multiples of the first `count` columns of L, which are noted as its part of U. */
static void reduce_column(Factors *factors, const Jacobian *jacobian, double step, int j, int count, double *column) {
    const Pattern *p = &jacobian->pattern;
    int e = p->starts[j];
    for (int q = e; q < p->starts[j + 1]; q++) column[p->rows[q]] = -step * jacobian->entries[q];
    column[j] += 1;
    for (; p->rows[e] < count; e++) {
        const int k = p->rows[e], end = p->starts[k + 1];
        const double multiple = factors->entries[e] = column[k];
        if (multiple == 0) continue;
        for (int q = p->diagonals[k] + 1; q < end; q++) column[p->rows[q]] -= multiple * factors->entries[q];
    }
    factors->upper_ends[j] = e;
}

/* Returns how many columns had a good pivot. */
static int factor_sparse(Factors *factors, const Jacobian *jacobian, double step) {
    const Pattern *p = &jacobian->pattern;
    double column[ROOM(N_STATES)], largest[ROOM(N_STATES)];
    for (int i = 0; i < N_STATES; i++)
        largest[i] = LARGEST_MULTIPLIER * (1 + fabs(step * jacobian->entries[p->diagonals[i]]));
    for (int j = 0; j < p->sparse_count; j++) {
        reduce_column(factors, jacobian, step, j, j, column);
        const double reciprocal = factors->entries[p->diagonals[j]] = 1 / column[j];
        bool is_good = isfinite(reciprocal);
        for (int q = p->diagonals[j] + 1; q < p->starts[j + 1]; q++)
            is_good &= fabs(factors->entries[q] = column[p->rows[q]] * reciprocal) < largest[p->rows[q]];
        /* Such a row changes no other, and a swap would let rounding move a state that should stand still. */
        if (!is_good && !(p->is_alone[j] && isfinite(reciprocal))) return j;
    }
    return p->sparse_count;
}

/* False if the matrix is singular. */
static bool factor(Factors *factors, const Jacobian *jacobian, double step) {
    const int first = factors->sparse_count = factor_sparse(factors, jacobian, step), count = N_STATES - first;
    Dense *dense = &factors->dense;
    double column[ROOM(N_STATES) + BLOCK];
    COUNT(factorisations);
    dense->size = IN_BLOCKS(count);
    for (int j = 0; j < dense->size; j++) {
        memset(column + first, 0, dense->size * sizeof *column);
        if (j < count) reduce_column(factors, jacobian, step, first + j, first, column);
        else column[first + j] = 1;
        memcpy(dense->lu[j], column + first, dense->size * sizeof *column);
        dense->rows[j] = j;
    }
    dense->is_singular = dense->has_odd_swaps = false;
    factor_dense(dense);
    return !dense->is_singular;
}

/* Whether the determinant is negative. The Jacobian then has a mode that grows faster than 1 / step, and a solution
   moves along that mode against the rates. */
static bool outruns_a_growth(const Solver *solver) {
    const Factors *factors = &solver->factors;
    const Dense *dense = &factors->dense;
    bool is_negative = dense->has_odd_swaps;
    for (int j = 0; j < factors->sparse_count; j++)
        is_negative ^= factors->entries[solver->jacobian.pattern.diagonals[j]] < 0;
    for (int j = 0; j < dense->size; j++) is_negative ^= dense->lu[j][j] < 0;
    return is_negative;
}

/* In place. */
static void solve(const Solver *solver, double *vector) {
    const Factors *factors = &solver->factors;
    const Pattern *p = &solver->jacobian.pattern;
    const int first = factors->sparse_count;
    double x[ROOM(N_STATES) + BLOCK] = {0};
    Column rest;
    for (int i = 0; i < N_STATES; i++) x[i] = vector[p->states[i]];
    for (int j = 0; j < first; j++) {
        const double known = x[j];
        for (int q = p->diagonals[j] + 1; q < p->starts[j + 1]; q++) x[p->rows[q]] -= known * factors->entries[q];
    }
    for (int i = 0; i < factors->dense.size; i++) rest[i] = x[first + factors->dense.rows[i]];
    solve_dense(&factors->dense, rest);
    for (int j = N_STATES - 1; j >= 0; j--) {
        const double known = j < first ? x[j] * factors->entries[p->diagonals[j]] : rest[j - first];
        vector[p->states[j]] = known;
        for (int q = p->starts[j]; q < factors->upper_ends[j]; q++) x[p->rows[q]] -= known * factors->entries[q];
    }
}
