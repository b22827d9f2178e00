/* What the cases in player.c are made of. Each carries out the instructions from `i` to `end`. */
#ifndef PLAYER_H
#define PLAYER_H

#include "elementary.h"
#include "model.h"
#include "wide.h"

#define EACH_INSTRUCTION(statement)                                                             \
    for (; i < end; i += 2) {                                                                   \
        double *r = w + FIRST(i[0]);                                                            \
        const double *a = w + SECOND(i[0]), *b = w + FIRST(i[1]), *c = w + SECOND(i[1]);        \
        (void)b, (void)c;                                                                       \
        statement                                                                               \
    }

#define EACH(value) EACH_INSTRUCTION(*r = value;)
#define EACH_LANE(count, value) \
    EACH_INSTRUCTION(for (int first = 0; first < count; first += STRIP) FOR_STRIP(first) r[lane] = value;)
#define EACH_STRIP(call) EACH_INSTRUCTION(call; FOR_STRIP(0) r[lane] = finite_or(r[lane], stand_in);)

/* The instruction has the slot of a condition, and how many others are passed over if that fails. */
#define SKIP_UNLESS(holds) i = w[FIRST(i[0])] holds ? end : end + 2 * ((size_t)SECOND(i[0]) << 16 | FIRST(i[1]));

#endif
