/* Dense LU factorisation with partial pivoting. A matrix is stored by columns: [column][row]. */
#include "runtime.h"

static void add_multiple(double *restrict target, const double *restrict source, double multiple, int count) {
    for (int i = 0; i < count; i++) target[i] += multiple * source[i];
}

static void subtract_multiple(double *target, const double *column, double multiple, int from, int to) {
    if (multiple != 0) add_multiple(target + from, column + from, -multiple, to - from);
}

static void swap(double *vector, int i, int j) {
    const double held = vector[i];
    vector[i] = vector[j];
    vector[j] = held;
}

/* In place, leaving the reciprocals of the pivots on the diagonal. False for a singular matrix. */
static bool factor(Factors *factors) {
    COUNT(factorisations);
    for (int k = 0; k < N_STATES; k++) {
        double *column = factors->lu[k];
        int pivot = k;
        for (int i = k + 1; i < N_STATES; i++)
            if (fabs(column[i]) > fabs(column[pivot])) pivot = i;
        if (!(fabs(column[pivot]) > 0)) return false;
        factors->pivots[k] = pivot;
        if (pivot != k)
            for (int j = 0; j < N_STATES; j++) swap(factors->lu[j], k, pivot);
        const double reciprocal = column[k] = 1 / column[k];
        for (int i = k + 1; i < N_STATES; i++) column[i] *= reciprocal;
        for (int j = k + 1; j < N_STATES; j++)
            subtract_multiple(factors->lu[j], column, factors->lu[j][k], k + 1, N_STATES);
    }
    return true;
}

static void solve(const Factors *factors, double *vector) {
    for (int k = 0; k < N_STATES; k++) swap(vector, k, factors->pivots[k]);
    for (int k = 0; k < N_STATES; k++) subtract_multiple(vector, factors->lu[k], vector[k], k + 1, N_STATES);
    for (int k = N_STATES - 1; k >= 0; k--) {
        vector[k] *= factors->lu[k][k];
        subtract_multiple(vector, factors->lu[k], vector[k], 0, k);
    }
}
