/* The life of an instance. */
#include "log_categories.h"
#include "runtime.h"

static const double TIGHTEST_TOLERANCE = 1e-10, LOOSEST_TOLERANCE = 1e-3;

static void reset(Simulation *s) {
    memset(s, 0, sizeof *s);
    s->phase = INSTANTIATED;
    s->tolerance = DEFAULT_TOLERANCE;
    set_start_values(s);
}

const char *fmi2GetTypesPlatform(void) { return fmi2TypesPlatform; }

const char *fmi2GetVersion(void) { return fmi2Version; }

static bool may_instantiate(const Instance *m, const char *guid) {
    if (!m->name[0]) return fail(m, "fmi2Instantiate: the instance needs a name");
    if (m->type != fmi2ModelExchange && m->type != fmi2CoSimulation)
        return fail(m, "fmi2Instantiate: the type is %d, but must be fmi2ModelExchange or fmi2CoSimulation", m->type);
    if (!guid || strcmp(guid, MODEL_GUID) != 0)
        return fail(m, "fmi2Instantiate: the GUID is %.80s, but this binary's is %s", guid ? guid : "missing",
                    MODEL_GUID);
    return true;
}

fmi2Component fmi2Instantiate(fmi2String name, fmi2Type type, fmi2String guid, fmi2String resources,
                              const fmi2CallbackFunctions *callbacks, fmi2Boolean visible, fmi2Boolean logging) {
    (void)resources, (void)visible;
    if (!name) name = "";
    Instance *m = callbacks ? calloc(1, sizeof *m + strlen(name) + 1) : NULL;
    if (!m) return NULL;
    m->name = strcpy((char *)(m + 1), name);
    m->type = type;
    m->logger = callbacks->logger;
    m->environment = callbacks->componentEnvironment;
    m->logs_events = logging;
    reset(&m->sim);
    if (may_instantiate(m, guid)) return m;
    free(m);
    return NULL;
}

void fmi2FreeInstance(fmi2Component c) { free(c); }

fmi2Status fmi2SetDebugLogging(fmi2Component c, fmi2Boolean on, size_t count, const fmi2String categories[]) {
    Instance *m = c;
    if (!begin_call(m, __func__, MAY_ALWAYS) || (count && !is_given(m, categories, "categories"))) return fmi2Error;
    bool names_events = count == 0;
    for (size_t i = 0; i < count; i++) {
        if (!is_given(m, categories[i], "a category")) return fmi2Error;
        if (!is_log_category(categories[i]))
            return status_of(fail(m, "%s: '%.80s' is no log category", __func__, categories[i]));
        names_events |= category_has_events(categories[i]);
    }
    if (names_events) m->logs_events = on;
    return fmi2OK;
}

fmi2Status fmi2SetupExperiment(fmi2Component c, fmi2Boolean has_tolerance, fmi2Real tolerance, fmi2Real start_time,
                               fmi2Boolean has_stop_time, fmi2Real stop_time) {
    Instance *m = c;
    (void)has_stop_time, (void)stop_time;
    if (!begin_call(m, __func__, MAY_SET_UP) || !is_finite_argument(m, start_time, "the start time")) return fmi2Error;
    if (has_tolerance && !is_finite_argument(m, tolerance, "the tolerance")) return fmi2Error;
    if (has_tolerance && tolerance > 0) m->sim.tolerance = fmin(fmax(tolerance, TIGHTEST_TOLERANCE), LOOSEST_TOLERANCE);
    m->sim.time = start_time;
    return fmi2OK;
}

fmi2Status fmi2EnterInitializationMode(fmi2Component c) {
    Instance *m = c;
    if (!begin_call(m, __func__, MAY_SET_UP)) return fmi2Error;
    m->sim.phase = INITIALISING;
    return fmi2OK;
}

fmi2Status fmi2ExitInitializationMode(fmi2Component c) {
    Instance *m = c;
    if (!begin_call(m, __func__, MAY_END_INITIALISATION)) return fmi2Error;
    const bool exchange = m->type == fmi2ModelExchange;
    /* OpenModelica sets its parameters only after this call, so a start with the defaults would be of no use. */
    const bool ready = (exchange && !m->sim.anything_was_set) || ensure_started(m);
    m->sim.phase = !ready ? FAILED : exchange ? EVENT_MODE : STEPPING;
    return status_of(ready);
}

fmi2Status fmi2Terminate(fmi2Component c) {
    Instance *m = c;
    if (!begin_call(m, __func__, MAY_TERMINATE)) return fmi2Error;
    m->sim.phase = TERMINATED;
    return fmi2OK;
}

fmi2Status fmi2Reset(fmi2Component c) {
    Instance *m = c;
    if (!begin_call(m, __func__, MAY_ALWAYS)) return fmi2Error;
    reset(&m->sim);
    return fmi2OK;
}
