/* Dense LU factorisation with partial pivoting. It works on blocks of four by four, which a processor holds in its
   registers. A matrix is stored by columns, [column][row], and its size is a whole number of blocks. */
#include "runtime.h"

/* Compilers do not reliably make one instruction of a loop over four. */
KERNEL void add_block(double *target, const double *source, double multiple) {
#ifdef __GNUC__
    typedef double Block __attribute__((vector_size(BLOCK * sizeof(double)), aligned(sizeof(double)), may_alias));
    *(Block *)target += multiple * *(const Block *)source;
#else
    for (int i = 0; i < BLOCK; i++) target[i] += multiple * source[i];
#endif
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

KERNEL void swap_rows(Dense *dense, int a, int b) {
    const int row = dense->rows[a];
    dense->rows[a] = dense->rows[b];
    dense->rows[b] = row;
    dense->has_odd_swaps = !dense->has_odd_swaps;
    for (int j = 0; j < dense->size; j++) {
        const double held = dense->lu[j][a];
        dense->lu[j][a] = dense->lu[j][b];
        dense->lu[j][b] = held;
    }
}

/* Eliminate within the four columns at `first`. */
KERNEL bool factor_panel(Dense *dense, int first) {
    const int size = dense->size;
    for (int k = first; k < first + BLOCK; k++) {
        double *column = dense->lu[k], largest = 0;
        int pivot = k;
        for (int i = k; i < size; i++) largest = most(fabs(column[i]), largest);
        if (largest == 0) return false;
        while (fabs(column[pivot]) != largest) pivot++;
        if (pivot != k) swap_rows(dense, k, pivot);
        const double reciprocal = column[k] = 1 / column[k];
        for (int i = k + 1; i < size; i++) column[i] *= reciprocal;
        for (int j = k + 1; j < first + BLOCK; j++)
            add_multiple(dense->lu[j] + k + 1, column + k + 1, -dense->lu[j][k], size - k - 1);
    }
    return true;
}

KERNEL void factor_blocks(Dense *dense) {
    const int size = dense->size;
    for (int first = 0; first < size; first += BLOCK) {
        for (int row = 0; row < size; row += BLOCK) {
            subtract_products(dense->lu, row, first, row < first ? row : first);
            for (int j = first; row < first && j < first + BLOCK; j++)
                solve_lower_block((const Column *)dense->lu, row, dense->lu[j]);
        }
        if ((dense->is_singular = !factor_panel(dense, first))) return;
    }
}

KERNEL void solve_blocks(const Dense *dense, double *vector) {
    const int size = dense->size;
    for (int first = 0; first < size; first += BLOCK) {
        solve_lower_block(dense->lu, first, vector);
        subtract_columns(dense->lu, first, vector, first + BLOCK, size);
    }
    for (int first = size - BLOCK; first >= 0; first -= BLOCK) {
        solve_upper_block(dense->lu, first, vector);
        subtract_columns(dense->lu, first, vector, 0, first);
    }
}

FOR_EACH_PROCESSOR(factor_dense, (Dense *dense), (dense), factor_blocks)
FOR_EACH_PROCESSOR(solve_dense, (const Dense *dense, double *vector), (dense, vector), solve_blocks)
