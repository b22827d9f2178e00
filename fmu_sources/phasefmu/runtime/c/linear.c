/* Dense LU factorisation with partial pivoting. It works on blocks of four by four, which a processor holds in its
   registers. A matrix is stored by columns, [column][row], and its size is a whole number of blocks. */
#include "runtime.h"

static void add_multiple(double *restrict target, const double *restrict source, double multiple, int count) {
    for (int i = 0; i < count; i++) target[i] += multiple * source[i];
}

/* From the block at `row` of the four columns at `first`, subtract L times U over the first `depth` columns of L. */
KERNEL void subtract_products(Column *lu, int row, int first, int depth) {
    double sums[BLOCK][BLOCK] = {{0}};
    for (int k = 0; k < depth; k++)
        for (int j = 0; j < BLOCK; j++) add_block(sums[j], lu[k] + row, lu[first + j][k]);
    for (int j = 0; j < BLOCK; j++) add_block(lu[first + j] + row, sums[j], -1);
}

/* Solve with the block of L on the diagonal at `first`. */
KERNEL void solve_lower_block(const Column *lu, int first, double *vector) {
    double *v = vector + first;
    v[1] -= v[0] * lu[first][first + 1];
    v[2] = v[2] - v[0] * lu[first][first + 2] - v[1] * lu[first + 1][first + 2];
    v[3] = v[3] - v[0] * lu[first][first + 3] - v[1] * lu[first + 1][first + 3] - v[2] * lu[first + 2][first + 3];
}

/* Likewise with that of U, whose diagonal holds reciprocals. */
KERNEL void solve_upper_block(const Column *lu, int first, double *vector) {
    const double *a = lu[first] + first, *b = lu[first + 1] + first, *c = lu[first + 2] + first;
    const double *d = lu[first + 3] + first;
    double *v = vector + first;
    v[3] *= d[3];
    v[2] = (v[2] - v[3] * d[2]) * c[2];
    v[1] = (v[1] - v[3] * d[1] - v[2] * c[1]) * b[1];
    v[0] = (v[0] - v[3] * d[0] - v[2] * c[0] - v[1] * b[0]) * a[0];
}

/* Subtract the four columns at `first`, times the vector's own elements there, from its elements `from` to `to`. */
KERNEL void subtract_columns(const Column *restrict lu, int first, double *restrict vector, int from, int to) {
    const double multiples[BLOCK] = {-vector[first], -vector[first + 1], -vector[first + 2], -vector[first + 3]};
    for (int row = from; row < to; row += BLOCK)
        for (int j = 0; j < BLOCK; j++) add_block(vector + row, lu[first + j] + row, multiples[j]);
}

KERNEL void swap_rows(Factors *factors, int a, int b) {
    const int state = factors->row_states[a];
    factors->row_states[a] = factors->row_states[b];
    factors->row_states[b] = state;
    for (int j = 0; j < PADDED(factors->count); j++) {
        const double held = factors->lu[j][a];
        factors->lu[j][a] = factors->lu[j][b];
        factors->lu[j][b] = held;
    }
}

/* Eliminate within the four columns at `first`. */
KERNEL bool factor_panel(Factors *factors, int first) {
    const int size = PADDED(factors->count);
    for (int k = first; k < first + BLOCK; k++) {
        double *column = factors->lu[k], largest = 0;
        int pivot = k;
        for (int i = k; i < size; i++) largest = most(fabs(column[i]), largest);
        if (largest == 0) return false;
        while (fabs(column[pivot]) != largest) pivot++;
        if (pivot != k) swap_rows(factors, k, pivot);
        const double reciprocal = column[k] = 1 / column[k];
        for (int i = k + 1; i < size; i++) column[i] *= reciprocal;
        for (int j = k + 1; j < first + BLOCK; j++)
            add_multiple(factors->lu[j] + k + 1, column + k + 1, -factors->lu[j][k], size - k - 1);
    }
    return true;
}

KERNEL bool factor_blocks(Factors *factors) {
    const int size = PADDED(factors->count);
    for (int first = 0; first < size; first += BLOCK) {
        for (int row = 0; row < size; row += BLOCK) {
            subtract_products(factors->lu, row, first, row < first ? row : first);
            for (int j = first; row < first && j < first + BLOCK; j++)
                solve_lower_block((const Column *)factors->lu, row, factors->lu[j]);
        }
        if (!factor_panel(factors, first)) return false;
    }
    return true;
}

KERNEL void solve_blocks(const Factors *factors, double *vector) {
    const int size = PADDED(factors->count);
    for (int first = 0; first < size; first += BLOCK) {
        solve_lower_block(factors->lu, first, vector);
        subtract_columns(factors->lu, first, vector, first + BLOCK, size);
    }
    for (int first = size - BLOCK; first >= 0; first -= BLOCK) {
        solve_upper_block(factors->lu, first, vector);
        subtract_columns(factors->lu, first, vector, 0, first);
    }
}

WIDE bool factor_wide(Factors *factors) { return factor_blocks(factors); }
WIDE void solve_wide(const Factors *factors, double *vector) { solve_blocks(factors, vector); }

/* Factor I - step J. False if that is singular. */
static bool factor(Factors *factors, const Jacobian *jacobian, double step) {
    const int size = PADDED(jacobian->count);
    COUNT(factorisations);
    factors->count = jacobian->count;
    memcpy(factors->row_states, jacobian->states, sizeof factors->row_states);
    memcpy(factors->column_states, jacobian->states, sizeof factors->column_states);
    for (int j = 0; j < size; j++) {
        for (int i = 0; i < size; i++) factors->lu[j][i] = -step * jacobian->by_states[j][i];
        factors->lu[j][j] += 1;
    }
    return has_wide_registers ? factor_wide(factors) : factor_blocks(factors);
}

/* In place. The states that the Jacobian leaves out keep their values. */
static void solve(const Factors *factors, double *vector) {
    Column packed = {0};
    for (int i = 0; i < factors->count; i++) packed[i] = vector[factors->row_states[i]];
    if (has_wide_registers) solve_wide(factors, packed);
    else solve_blocks(factors, packed);
    for (int i = 0; i < factors->count; i++) vector[factors->column_states[i]] = packed[i];
}
