/* Dense LU factorisation with partial pivoting. A matrix is stored by columns: [column][row]. */
#include "runtime.h"

static void add_multiple(double *restrict target, const double *restrict source, double multiple, int count) {
    for (int i = 0; i < count; i++) target[i] += multiple * source[i];
}

/* Takes four columns at once, so that the vector is read and written a quarter as often. */
static void subtract_four(double *vector, const double (*columns)[ROOM(N_STATES)], const double *multiples,
                          int from, int to) {
    const double a = multiples[0], b = multiples[1], c = multiples[2], d = multiples[3];
    if (a == 0 && b == 0 && c == 0 && d == 0) return;
    for (int i = from; i < to; i++)
        vector[i] -= (a * columns[0][i] + b * columns[1][i]) + (c * columns[2][i] + d * columns[3][i]);
}

static void swap(double *vector, int i, int j) {
    const double held = vector[i];
    vector[i] = vector[j];
    vector[j] = held;
}

/* Do to a vector what the first `count` steps of the elimination have done to the matrix. */
static void eliminate(const Factors *factors, int count, double *vector) {
    int k = 0;
    for (int j = 0; j < count; j++) swap(vector, j, factors->pivots[j]);
    for (; k + 4 <= count; k += 4) {
        for (int j = k; j < k + 3; j++)
            for (int i = j + 1; i < k + 4; i++) vector[i] -= vector[j] * factors->lu[j][i];
        subtract_four(vector, factors->lu + k, vector + k, k + 4, N_STATES);
    }
    for (; k < count; k++) add_multiple(vector + k + 1, factors->lu[k] + k + 1, -vector[k], N_STATES - k - 1);
}

/* In place, leaving the reciprocals of the pivots on the diagonal. False for a singular matrix. */
static bool factor(Factors *factors) {
    COUNT(factorisations);
    for (int k = 0; k < N_STATES; k++) {
        double *column = factors->lu[k], largest = 0;
        int pivot = k;
        eliminate(factors, k, column);
        for (int i = k; i < N_STATES; i++)
            if (fabs(column[i]) > largest) largest = fabs(column[pivot = i]);
        if (largest == 0) return false;
        factors->pivots[k] = pivot;
        for (int j = 0; pivot != k && j <= k; j++) swap(factors->lu[j], k, pivot);
        const double reciprocal = column[k] = 1 / column[k];
        for (int i = k + 1; i < N_STATES; i++) column[i] *= reciprocal;
    }
    return true;
}

static void solve(const Factors *factors, double *vector) {
    eliminate(factors, N_STATES, vector);
    for (int end = N_STATES; end > 0; end -= 4) {
        const int first = end > 4 ? end - 4 : 0;
        for (int j = end - 1; j >= first; j--) {
            vector[j] *= factors->lu[j][j];
            for (int i = first; i < j; i++) vector[i] -= vector[j] * factors->lu[j][i];
        }
        if (first > 0) subtract_four(vector, factors->lu + first, vector + first, 0, first);
    }
}
