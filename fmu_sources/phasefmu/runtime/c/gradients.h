/* The equations and their gradients, both of which need the tape. */
#ifndef GRADIENTS_H
#define GRADIENTS_H

#include "model.h"
#include "wide.h"

/* Of a row of gradients, only the spans that are not all zero are kept, one behind the other. It has a bit for each. */
enum { SPAN = STRIP * (N_KNOWNS / (64 * STRIP) + 1), ROW_LENGTH = (N_KNOWNS / SPAN + 1) * SPAN };

#define FOR_SPANS(first, spans) \
    for (uint64_t left = spans, first; left && (first = lowest_bit(left) * SPAN, true); left &= left - 1)

/* Room to work in, which is too large for the stack. Each array is used from its first whole cache line on. */
typedef struct {
    double slots[N_SLOTS + 3 * STRIP], rows[ROOM(N_ROWS) * ROW_LENGTH + STRIP];
    uint64_t spans[ROOM(N_ROWS)], row_starts[ROOM(N_ROWS)], has_constants;
} Workspace;

static inline double *aligned(double *room) { return room + (0 - (uintptr_t)room / sizeof *room) % STRIP; }

/* tape.c */
static double *load_slots(Workspace *space, MODEL_ARGUMENTS, bool report);
static void play(double *w, const SlotPair *instructions, double stand_in);
static void find_results(Workspace *space, const double *p, MODEL_ARGUMENTS, bool report, double *results);

/* gradients.c */
static void find_gradients(const Rows *rows, MODEL_ARGUMENTS, bool of_outputs, Workspace *space, double stand_in);
static const double *kept_gradient(const Rows *rows, Workspace *space, int unknown, uint64_t *spans);
static void get_gradient(const Rows *rows, Workspace *space, int unknown, double *gradient);

#endif
