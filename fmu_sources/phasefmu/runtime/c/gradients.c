/* Summing the rows whose weights the tape gives. */
#include "gradients.h"

KERNEL void fill_rows(const Rows *rows, Workspace *space) {
    const RowTerm *term = rows->terms;
    const double *weights = aligned(space->slots);
    double room[ROW_LENGTH + STRIP] = {0}, *sum = aligned(room), *values = aligned(space->rows), *kept = values;
    for (int r = 0; r < rows->count; r++) {
        const RowTerm *end = term + rows->lengths[r];
        uint64_t filled = 0;
        for (; term < end && term->source < N_KNOWNS; term++) {
            sum[term->source] = weights[term->weight];
            filled |= (uint64_t)(weights[term->weight] != 0) << term->source / SPAN;
        }
        for (; term < end; term++) {
            const double weight = weights[term->weight], *source = values + space->row_starts[term->source - N_KNOWNS];
            const uint64_t spans = weight != 0 ? space->spans[term->source - N_KNOWNS] : 0;
            filled |= spans;
            FOR_SPANS(first, spans)
            for (int i = 0; i < SPAN; i += STRIP, source += STRIP)
                FOR_STRIP(0) sum[first + i + lane] += weight * source[lane];
        }
        space->spans[r] = filled;
        space->row_starts[r] = kept - values;
        FOR_SPANS(first, filled)
        for (int i = 0; i < SPAN; i += STRIP, kept += STRIP)
            FOR_STRIP(0) kept[lane] = sum[first + i + lane], sum[first + i + lane] = 0;
    }
}

FOR_EACH_PROCESSOR(sum_rows, (const Rows *rows, Workspace *space), (rows, space), fill_rows)

/* The tape takes both arms of most branches, so no result may be infinite or NaN: `stand_in` takes its place. */
static void find_gradients(const Rows *rows, MODEL_ARGUMENTS, bool of_outputs, Workspace *space, double stand_in) {
    play(load_slots(space, x, discrete, u, constants, of_outputs), tape + 2 * rows->start, stand_in);
    sum_rows(rows, space);
}

static const double *kept_gradient(const Rows *rows, Workspace *space, int unknown, uint64_t *spans) {
    const int row = rows->count - rows->unknown_count + unknown;
    *spans = space->spans[row];
    return aligned(space->rows) + space->row_starts[row];
}

/* By all knowns. */
static void get_gradient(const Rows *rows, Workspace *space, int unknown, double *gradient) {
    uint64_t spans;
    const double *kept = kept_gradient(rows, space, unknown, &spans);
    memset(gradient, 0, N_KNOWNS * sizeof *gradient);
    FOR_SPANS(first, spans)
    for (int j = (int)first; j < (int)first + SPAN; j++, kept++)
        if (j < N_KNOWNS) gradient[j] = *kept;
}
