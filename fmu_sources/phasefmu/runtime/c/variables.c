/* Getting and setting variables. */
#include "runtime.h"

/* Letter case, hyphens and spaces do not matter, as in `lookup_key` of the Python package. */
static bool matches(const char *name, const char *key) {
    for (; *name; name++) {
        if (*name == '-' || *name == ' ') continue;
        if ((*name >= 'A' && *name <= 'Z' ? *name - 'A' + 'a' : *name) != *key++) return false;
    }
    return !*key;
}

static const double *find_coefficients(const Choice *choice, const char *name) {
    const Spelling *spelling = choice->spellings;
    while (spelling->key && !matches(name, spelling->key)) spelling++;
    return spelling->coefficients;
}

static void set_start_values(Simulation *s) {
    for (const Variable *v = variables; v < variables + N_VARIABLES; v++) {
        if (v->role == ROLE_PARAMETER) s->parameters[v->index] = v->start;
        if (v->role == ROLE_INPUT) s->now.u[v->index] = s->input_starts[v->index] = v->start;
        if (v->role == ROLE_CHOICE) strncpy(s->chosen[v->index], choices[v->index].start, LONGEST_NAME);
    }
}

static Status get_number(Instance *m, Reference reference, Type type, double *value) {
    Simulation *s = &m->sim;
    const Variable *v = find_variable(m, reference, type);
    if (!v) return STATUS_ERROR;
    if (v->role > ROLE_INPUT) {
        if (!begin_call(m, m->call, MAY_GET_RESULTS)) return STATUS_ERROR;
        if (!(v->role == ROLE_CALCULATED ? ensure_constants(m) : ensure_started(m))) return STATUS_ERROR;
    }
    const double *vector = v->role == ROLE_PARAMETER     ? s->parameters
                           : v->role == ROLE_INPUT_START ? s->input_starts
                           : v->role == ROLE_INPUT       ? s->now.u
                           : v->role == ROLE_CALCULATED  ? s->constants
                           : v->role == ROLE_STATE       ? s->now.x
                           : v->role == ROLE_RATE        ? evaluate(s, &s->now, KNOWN_RATES) + AT_RATES
                                                         : evaluate(s, &s->now, KNOWN_ALL) + AT_OUTPUTS;
    const double number = vector[v->index];
    if (!isfinite(number) || (type == TYPE_INTEGER && fabs(number) > 2147483647))
        return not_finite(m, "at t = %.7g s, the equations give no finite value for %s", s->time, v->name);
    *value = number;
    return STATUS_OK;
}

/* A parameter is about to take another value, which calls for a new start. */
static bool may_change_parameter(Instance *m, const Variable *v) {
    if (m->sim.time_has_moved) return fail(m, "%s is a parameter, and cannot change once time has moved", v->name);
    m->sim.has_constants = m->sim.has_started = false;
    return m->sim.anything_was_set = true;
}

static void change_input(Simulation *s, int index, double value) {
    const double before = s->now.u[index];
    s->now.u[index] = value;
    /* A master that follows a slope sets the value that the slope has reached, but for rounding. */
    if (fabs(value - before) <= (s->phase == STEPPING ? 1e-12 * fabs(value) : 0)) return;
    s->now.known = KNOWN_NOTHING;
    s->anything_was_set = s->inputs_jumped = true;
    /* After initialisation, a change is a step away from the start, also at the first instant. */
    if ((s->phase == INSTANTIATED || s->phase == INITIALISING) && !s->any_state_was_set) s->has_started = false;
}

/* CasADi hands the states over in this way. The start still gives the discrete values, and the states left out. */
static void set_state(Simulation *s, int index, double value) {
    s->any_state_was_set = s->state_was_set[index] = s->anything_was_set = true;
    if (s->now.x[index] != value) s->now.known = KNOWN_NOTHING;
    s->now.x[index] = s->states_set[index] = value;
}

static bool is_settable_state(const Instance *m, const Variable *v) {
    return v->role == ROLE_STATE && m->is_exchange;
}

static bool is_settable(const Instance *m, const Variable *v) {
    return v->role <= ROLE_INPUT || is_settable_state(m, v) ||
           fail(m, "%s is computed by the model, and cannot be set", v->name);
}

static bool assign(Instance *m, const Variable *v, double value) {
    Simulation *s = &m->sim;
    if (is_settable_state(m, v)) return set_state(s, v->index, value), true;
    if (v->role == ROLE_INPUT) {
        s->input_was_set[v->index] = true;
        change_input(s, v->index, value);
        return true;
    }
    double *parameter = (v->role == ROLE_PARAMETER ? s->parameters : s->input_starts) + v->index;
    if (*parameter == value) return true;
    if (!may_change_parameter(m, v)) return false;
    *parameter = value;
    if (v->role == ROLE_INPUT_START && !s->input_was_set[v->index]) change_input(s, v->index, value);
    return true;
}

static bool set_number(Instance *m, Reference reference, Type type, double value) {
    const Variable *v = find_variable(m, reference, type);
    return v && is_finite_argument(m, value, v->name) && is_settable(m, v) && assign(m, v, value);
}

OFFERED bool set_string(Instance *m, Reference reference, const char *name) {
    const Variable *v = find_variable(m, reference, TYPE_STRING);
    if (!v || !is_given(m, name, v->name)) return false;
    const Choice *choice = &choices[v->index];
    char *chosen = m->sim.chosen[v->index];
    const double *coefficients = find_coefficients(choice, name);
    size_t length = strlen(name);
    if (!coefficients || length > LONGEST_NAME) {
        /* Quote no more than fits, and end on a whole UTF-8 character. */
        if (length > LONGEST_NAME) length = LONGEST_NAME;
        while (length && (name[length] & 0xC0) == 0x80) length--;
        return fail(m, "%s is '%.*s', but must be one of %s", v->name, (int)length, name, choice->names);
    }
    if (coefficients != find_coefficients(choice, chosen) && !may_change_parameter(m, v)) return false;
    memmove(chosen, name, length + 1);
    return true;
}

OFFERED Status get_reals(Instance *m, const Reference references[], size_t count, double values[]) {
    Status status = STATUS_OK;
    for (size_t i = 0; !status && i < count; i++) status = get_number(m, references[i], TYPE_REAL, &values[i]);
    return status;
}

OFFERED Status get_integers(Instance *m, const Reference references[], size_t count, int values[]) {
    for (size_t i = 0; i < count; i++) {
        double value = 0;
        const Status status = get_number(m, references[i], TYPE_INTEGER, &value);
        if (status) return status;
        values[i] = (int)round(value);
    }
    return STATUS_OK;
}

OFFERED Status get_strings(Instance *m, const Reference references[], size_t count, const char *values[]) {
    for (size_t i = 0; i < count; i++) {
        const Variable *v = find_variable(m, references[i], TYPE_STRING);
        if (!v) return STATUS_ERROR;
        values[i] = m->sim.chosen[v->index];
    }
    return STATUS_OK;
}

/* A wrong reference or a value that is not finite is found before anything is set. */
OFFERED Status set_reals(Instance *m, const Reference references[], size_t count, const double values[]) {
    bool has_states = false;
    for (size_t i = 0; i < count; i++) {
        const Variable *v = find_variable(m, references[i], TYPE_REAL);
        if (!v) return STATUS_ERROR;
        /* Between events a state may be a solver's trial, and an input may come from another model's. */
        if (!isfinite(values[i]) && m->sim.phase == CONTINUOUS_MODE && (v->role == ROLE_INPUT || v->role == ROLE_STATE))
            return not_finite(m, "%s was given a value that is not finite", v->name);
        if (!is_finite_argument(m, values[i], v->name) || !is_settable(m, v)) return STATUS_ERROR;
        has_states |= is_settable_state(m, v);
    }
    /* Inputs that come in one call with states are those of a point to evaluate, which need not have a steady state. */
    if (has_states && m->sim.phase == INITIALISING) {
        if (!ensure_started(m)) return STATUS_ERROR;
        m->sim.any_state_was_set = true;
    }
    for (size_t i = 0; i < count; i++)
        if (!assign(m, find_variable(m, references[i], TYPE_REAL), values[i])) return STATUS_ERROR;
    return STATUS_OK;
}

OFFERED Status set_integers(Instance *m, const Reference references[], size_t count, const int values[]) {
    if (count == 1 && references[0] == NEAR_START_REFERENCE) return start_nearby(m) ? STATUS_OK : STATUS_DISCARD;
    for (size_t i = 0; i < count; i++)
        if (!find_variable(m, references[i], TYPE_INTEGER)) return STATUS_ERROR;
    for (size_t i = 0; i < count; i++)
        if (!set_number(m, references[i], TYPE_INTEGER, values[i])) return STATUS_ERROR;
    return STATUS_OK;
}

OFFERED Status set_strings(Instance *m, const Reference references[], size_t count, const char *const values[]) {
    for (size_t i = 0; i < count; i++)
        if (!set_string(m, references[i], values[i])) return STATUS_ERROR;
    return STATUS_OK;
}

/* For a type that no model has, such as "Booleans". */
OFFERED Status access_none(Instance *m, const char *call, size_t count, const char *type) {
    return status_of(begin_call(m, call, MAY_ALWAYS) && (count == 0 || fail(m, "%s: the model has no %s", call, type)));
}
