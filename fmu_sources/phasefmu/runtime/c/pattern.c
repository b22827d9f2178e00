/* Where the Jacobian has entries, and an order of the states in which factoring it makes few more.

   Most entries that the equations could have are 0 for a given machine, so the pattern is learnt as they turn up. */
#include "runtime.h"

enum { EMPTY, FILL, SEEN };
enum { DENSE_SPEED = 6 }; /* of an operation in a dense matrix, over one in a sparse matrix */

typedef struct {
    int in_row[ROOM(N_STATES)], in_column[ROOM(N_STATES)];
} Counts;

static int cost_of(const Counts *counts, int state) {
    return (counts->in_row[state] - 1) * (counts->in_column[state] - 1);
}

/* Mark what eliminating a state fills in among those that are `left`. */
static void eliminate(Pattern *pattern, Counts *counts, int state, const int *left, int left_count) {
    int columns[ROOM(N_STATES)], column_count = 0;
    for (int j = 0; j < left_count; j++) {
        columns[column_count] = left[j];
        counts->in_column[left[j]] -= pattern->marks[state][left[j]] != EMPTY;
        column_count += pattern->marks[state][left[j]] != EMPTY;
    }
    for (int i = 0; i < left_count; i++) {
        unsigned char *marks = pattern->marks[left[i]];
        if (marks[state] == EMPTY) continue;
        counts->in_row[left[i]]--;
        for (int j = 0; j < column_count; j++) {
            const int is_new = marks[columns[j]] == EMPTY;
            marks[columns[j]] += is_new * FILL;
            counts->in_row[left[i]] += is_new;
            counts->in_column[columns[j]] += is_new;
        }
    }
}

/* The cheapest state first, by Markowitz's rule, until what is left is better factored as a dense matrix. */
static void choose_order(Pattern *pattern) {
    Counts counts = {{0}, {0}};
    int *order = pattern->states, k;
    for (int i = 0; i < N_STATES; i++) {
        order[i] = i;
        for (int j = 0; j < N_STATES; j++) {
            const bool is_seen = i == j || pattern->marks[i][j] == SEEN;
            pattern->marks[i][j] = is_seen * SEEN;
            counts.in_row[i] += is_seen;
            counts.in_column[j] += is_seen;
        }
    }
    for (k = 0; k < N_STATES; k++) {
        int best = k;
        for (int i = k + 1; i < N_STATES; i++)
            if (cost_of(&counts, order[i]) < cost_of(&counts, order[best])) best = i;
        const int state = order[best], left = N_STATES - k;
        if (DENSE_SPEED * cost_of(&counts, state) > left * left) break;
        pattern->is_alone[k] = counts.in_row[state] == 1;
        order[best] = order[k];
        order[k] = state;
        eliminate(pattern, &counts, state, order + k + 1, left - 1);
    }
    pattern->sparse_count = k;
}

/* Add the entries of the gradients that were last found. */
static void widen_pattern(Pattern *pattern, const Rows *rows, Workspace *space) {
    double gradient[ROOM(N_KNOWNS)];
    int count = pattern->starts[0] = 1;
    for (int i = 0; i < N_STATES; i++) {
        get_gradient(rows, space, i, gradient);
        for (int j = 0; j < N_STATES; j++) pattern->marks[i][j] = gradient[j] != 0 ? SEEN : pattern->marks[i][j];
    }
    choose_order(pattern);
    for (int j = 0; j < N_STATES; j++) {
        for (int i = 0; i < N_STATES; i++) {
            const int row = pattern->states[i], column = pattern->states[j];
            const bool is_filled = pattern->marks[row][column] != EMPTY;
            if (i == j) pattern->diagonals[j] = count;
            pattern->places[row][column] = is_filled * count;
            pattern->rows[count] = i;
            count += is_filled;
        }
        pattern->starts[j + 1] = count;
    }
}
