/* Playing the tape. */
#include "gradients.h"

enum { AT_REPORT = N_KNOWNS + N_DISCRETES, AT_CONSTANTS = AT_REPORT + 1, AT_NUMBERS = AT_CONSTANTS + N_CONSTANTS };

FOR_EACH_PROCESSOR(play, (double *w, const SlotPair *instructions, double stand_in), (w, instructions, stand_in),
                   play_runs)

/* The lanes of constants are filled again only when those have changed. */
static double *load_slots(Workspace *space, MODEL_ARGUMENTS, bool report) {
    double *w = aligned(space->slots);
    memcpy(w, x, N_STATES * sizeof *w);
    memcpy(w + N_STATES, u, N_INPUTS * sizeof *w);
    memcpy(w + N_KNOWNS, discrete, N_DISCRETES * sizeof *w);
    w[AT_REPORT] = report;
    if (!space->has_constants || memcmp(w + AT_CONSTANTS, constants, N_CONSTANTS * sizeof *w)) {
        memcpy(w + AT_CONSTANTS, constants, N_CONSTANTS * sizeof *w);
        memcpy(w + AT_NUMBERS, tape_numbers, N_NUMBERS * sizeof *w);
        for (int i = 0; i < N_COPIES; i++) w[FIRST_FREE_SLOT - N_COPIES + i] = w[copied_slots[i]];
        space->has_constants = true;
    }
    return w;
}

static void find_results(Workspace *space, const double *p, MODEL_ARGUMENTS, bool report, double *results) {
    double *w = load_slots(space, x, discrete, u, constants, report);
    (option_is_off(p, x) ? model_evaluate_without_option : model_evaluate)(constants, results, w);
}
