/* Exact directional derivatives. */
#include "runtime.h"

/* A variable's place in a vector of N_STATES elements of one role, followed by those of another; or -1. */
static int index_among(const Instance *m, fmi2ValueReference reference, Role first, Role second, const char *kinds) {
    const Variable *v = find_variable(m, reference, TYPE_REAL);
    if (v && v->role == first) return v->index;
    if (v && v->role == second) return N_STATES + v->index;
    if (v) fail(m, "%s: %s is not %s", m->call, v->name, kinds);
    return -1;
}

fmi2Status fmi2GetDirectionalDerivative(fmi2Component c, const fmi2ValueReference unknowns[], size_t unknown_count,
                                        const fmi2ValueReference knowns[], size_t known_count, const fmi2Real seeds[],
                                        fmi2Real derivatives[]) {
    Instance *m = c;
    double seed[ROOM(N_STATES + N_INPUTS)] = {0}, tangent[ROOM(N_STATES + N_OUTPUTS)];
    if (!begin_access(m, __func__, MAY_GET_RESULTS, unknowns, unknown_count, derivatives)) return fmi2Error;
    if (!begin_access(m, __func__, MAY_GET_RESULTS, knowns, known_count, seeds) || !ensure_started(m)) return fmi2Error;
    for (size_t i = 0; i < known_count; i++) {
        const int at = index_among(m, knowns[i], ROLE_STATE, ROLE_INPUT, "a state or an input");
        if (at < 0 || !is_finite_argument(m, seeds[i], "a seed")) return fmi2Error;
        seed[at] += seeds[i];
    }
    model_tangent(m->sim.now.x, m->sim.discrete, m->sim.now.u, m->sim.constants, seed, tangent);
    for (size_t i = 0; i < unknown_count; i++) {
        const int at = index_among(m, unknowns[i], ROLE_RATE, ROLE_OUTPUT, "a derivative or an output");
        if (at < 0) return fmi2Error;
        if (!isfinite(tangent[at]))
            return status_of(
                fail(m, "%s has no finite derivative here", find_variable(m, unknowns[i], TYPE_REAL)->name));
        derivatives[i] = tangent[at];
    }
    return fmi2OK;
}
