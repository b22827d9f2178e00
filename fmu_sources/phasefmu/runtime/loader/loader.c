/* The library that an importer loads. It starts Python if need be, and passes each call on to pythonfmu's binary.
 *
 * That binary cannot return fmi2Error, so the slave logs an error instead, and the loader sees the message go by.
 */
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "fmi2Functions.h"
#include "interpreter.h"
#include "log_categories.h"
#include "resources.h"

#define PASSED_ON(X)                                                                                                  \
    X(Instantiate) X(FreeInstance) X(SetupExperiment) X(EnterInitializationMode) X(ExitInitializationMode)            \
    X(Terminate) X(Reset) X(GetReal) X(GetInteger) X(GetBoolean) X(GetString) X(SetReal) X(SetInteger) X(SetBoolean)  \
    X(SetString) X(GetFMUstate) X(SetFMUstate) X(FreeFMUstate) X(SerializedFMUstateSize) X(SerializeFMUstate)         \
    X(DeSerializeFMUstate) X(DoStep)

typedef struct {
    char *name;
    fmi2CallbackFunctions host, own;
    void *library;
    fmi2Component slave;
    bool logs_events;
    bool failed; /* an error was logged during the present call */
    bool lost;   /* pythonfmu's binary has given the slave up, and freeing it would free it twice */
    intptr_t alias;
#define MEMBER(name) fmi2##name##TYPE *name;
    PASSED_ON(MEMBER)
} Instance;

/* The host's logger reads % as a format and # as a reference to a variable, so both are doubled. */
static void log_text(Instance *self, fmi2Status status, const char *text) {
    self->failed |= status >= fmi2Error;
    if (status == fmi2OK && !self->logs_events) return;
    char *format = self->host.logger ? malloc(2 * strlen(text) + 1) : NULL, *end = format;
    if (!format) return;
    do {
        if (*text == '%' || *text == '#') *end++ = *text;
    } while ((*end++ = *text++));
    if (status > fmi2Warning) status = fmi2Error;
    const char *category = status == fmi2OK ? "logEvents" : status == fmi2Error ? "logStatusError" : "logStatusWarning";
    self->host.logger(self->host.componentEnvironment, self->name, status, category, format);
    free(format);
}

static fmi2Status refuse(Instance *self, const char *format, ...) {
    if (!self) return fmi2Error;
    Text text;
    va_list values;
    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);
    log_text(self, fmi2Error, text);
    return fmi2Error;
}

static void relay(fmi2ComponentEnvironment self, fmi2String name, fmi2Status status, fmi2String category,
                  fmi2String message, ...) {
    (void)name, (void)category;
    /* The first line of a fatal message only names a place in pythonfmu. */
    const char *second_line = status == fmi2Fatal ? strchr(message, '\n') : NULL;
    log_text(self, status, second_line ? second_line + 1 : message);
}

static bool begin(Instance *self, const char *call, bool pointers_are_valid) {
    if (!self) return false;
    self->failed = false;
    if (self->lost) refuse(self, "%s is not possible, because the Python slave was lost", call);
    else if (!pointers_are_valid) refuse(self, "%s was given a null pointer", call);
    return !self->failed;
}

static fmi2Status finish(Instance *self, fmi2Status status) {
    self->lost |= status == fmi2Fatal;
    return self->failed || status > fmi2Warning ? fmi2Error : fmi2OK;
}

#define INNER(name, ...) finish(self, self->name(self->slave, ##__VA_ARGS__))
#define PASS_ON(name, pointers_are_valid, ...)                                                                        \
    Instance *self = c;                                                                                               \
    return begin(self, "fmi2" #name, pointers_are_valid) ? INNER(name, ##__VA_ARGS__) : fmi2Error

static bool load_binary(Instance *self, const char *resources) {
    Text path, reason = "its path is too long";
    if (!join_path(resources, PYTHONFMU_BINARY, path) || !(self->library = open_library(path, reason)))
        return !refuse(self, "pythonfmu's binary %s did not load: %s", path, reason);
#define FIND(name)                                                                                                    \
    if (!(self->name = (fmi2##name##TYPE *)find_function(self->library, "fmi2" #name)))                               \
        return !refuse(self, "pythonfmu's binary %s lacks fmi2" #name, path);
    PASSED_ON(FIND)
    return true;
}

static void create_slave(Instance *self, const char *guid, const char *resources) {
    Text problem, uri;
    intptr_t lock = lock_process();
    if (!plain_uri(resources, uri, &self->alias)) {
        refuse(self, "pythonfmu cannot run in %s: unpack the FMU in a folder with an ASCII name", resources);
    } else if (!ensure_python(resources, problem)) {
        refuse(self, "%s", problem);
    } else if (load_binary(self, resources)) {
        self->own = (fmi2CallbackFunctions){relay, calloc, free, NULL, self};
        self->slave = self->Instantiate("slave", fmi2CoSimulation, guid, uri, &self->own, fmi2False, fmi2True);
        if (!self->slave && !self->failed) refuse(self, "pythonfmu's binary made no instance");
        /* Python is not the binary's own, so this only drops a record that it would otherwise free twice on exit. */
        Function let_go = find_function(self->library, "finalizePythonInterpreter");
        if (let_go) let_go();
    }
    unlock_process(lock);
}

fmi2Component fmi2Instantiate(fmi2String name, fmi2Type type, fmi2String guid, fmi2String uri,
                              const fmi2CallbackFunctions *functions, fmi2Boolean visible, fmi2Boolean loggingOn) {
    (void)visible;
    Instance *self = functions ? calloc(1, sizeof *self) : NULL;
    if (!self) return NULL;
    self->host = *functions;
    self->logs_events = loggingOn;
    self->alias = -1;
    const char *given_name = name ? name : "";
    if (!(self->name = malloc(strlen(given_name) + 1))) {
        free(self);
        return NULL;
    }
    strcpy(self->name, given_name);

    Text resources, own_guid;
    if (!name || !guid || !uri) refuse(self, "fmi2Instantiate was given a null pointer");
    else if (type != fmi2CoSimulation) refuse(self, "this FMU is for co-simulation: the native one has model exchange");
    else if (!find_resources(uri, resources) || !read_line(resources, "guid.txt", own_guid))
        refuse(self, "the FMU's resources are not at %s", uri);
    else if (strcmp(guid, own_guid))
        refuse(self, "fmi2Instantiate: the GUID is %.80s, but this binary's is %s", guid, own_guid);
    else create_slave(self, guid, resources);
    if (self->slave) return self;
    fmi2FreeInstance(self);
    return NULL;
}

void fmi2FreeInstance(fmi2Component c) {
    Instance *self = c;
    if (!self) return;
    if (self->slave && !self->lost) self->FreeInstance(self->slave);
    if (self->library) close_library(self->library);
    release_alias(self->alias);
    free(self->name);
    free(self);
}

const char *fmi2GetTypesPlatform(void) { return fmi2TypesPlatform; }
const char *fmi2GetVersion(void) { return fmi2Version; }

fmi2Status fmi2SetDebugLogging(fmi2Component c, fmi2Boolean on, size_t n, const fmi2String categories[]) {
    bool valid = !n || categories, names_events = !n;
    for (size_t i = 0; valid && i < n; i++) valid = categories[i];
    if (!begin(c, __func__, valid)) return fmi2Error;
    for (size_t i = 0; i < n; i++) {
        if (!is_log_category(categories[i]))
            return refuse(c, "%s: '%.80s' is no log category", __func__, categories[i]);
        names_events |= category_has_events(categories[i]);
    }
    if (names_events) ((Instance *)c)->logs_events = on;
    return fmi2OK;
}

fmi2Status fmi2SetupExperiment(fmi2Component c, fmi2Boolean has_tolerance, fmi2Real tolerance, fmi2Real start,
                               fmi2Boolean has_stop, fmi2Real stop) {
    PASS_ON(SetupExperiment, true, has_tolerance, tolerance, start, has_stop, stop);
}

fmi2Status fmi2EnterInitializationMode(fmi2Component c) { PASS_ON(EnterInitializationMode, true); }
fmi2Status fmi2ExitInitializationMode(fmi2Component c) { PASS_ON(ExitInitializationMode, true); }
fmi2Status fmi2Terminate(fmi2Component c) { PASS_ON(Terminate, true); }
fmi2Status fmi2Reset(fmi2Component c) { PASS_ON(Reset, true); }

#define ACCESSOR(name, Value)                                                                                         \
    fmi2Status fmi2##name(fmi2Component c, const fmi2ValueReference vr[], size_t n, Value values[]) {                 \
        PASS_ON(name, !n || (vr && values), vr, n, values);                                                           \
    }
ACCESSOR(GetReal, fmi2Real)
ACCESSOR(GetInteger, fmi2Integer)
ACCESSOR(GetBoolean, fmi2Boolean)
ACCESSOR(GetString, fmi2String)
ACCESSOR(SetReal, const fmi2Real)
ACCESSOR(SetInteger, const fmi2Integer)
ACCESSOR(SetBoolean, const fmi2Boolean)

/* The binary crashes on a string that Python cannot decode. */
static bool is_utf8(const unsigned char *text) {
    while (*text) {
        unsigned lead = *text++;
        if (lead < 0x80) continue;
        if (lead < 0xC2 || lead > 0xF4) return false;
        unsigned low = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
        unsigned high = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
        for (int left = 1 + (lead >= 0xE0) + (lead >= 0xF0); left--; text++, low = 0x80, high = 0xBF)
            if (*text < low || *text > high) return false;
    }
    return true;
}

fmi2Status fmi2SetString(fmi2Component c, const fmi2ValueReference vr[], size_t n, const fmi2String values[]) {
    bool valid = !n || (vr && values);
    for (size_t i = 0; valid && i < n; i++)
        if ((valid = values[i]) && !is_utf8((const unsigned char *)values[i]))
            return refuse(c, "fmi2SetString was given a string that is not UTF-8");
    PASS_ON(SetString, valid, vr, n, values);
}

/* The binary lacks this call. See _DERIVATIVE_FOLLOWS in slave.py. */
fmi2Status fmi2SetRealInputDerivatives(fmi2Component c, const fmi2ValueReference vr[], size_t n,
                                       const fmi2Integer orders[], const fmi2Real values[]) {
    Instance *self = c;
    if (!begin(self, __func__, !n || (vr && orders && values))) return fmi2Error;
    for (size_t i = 0; i < n; i++) {
        const fmi2ValueReference references[] = {(fmi2ValueReference)-1, vr[i]};
        const fmi2Real order_and_value[] = {orders[i], values[i]};
        if (INNER(SetReal, references, 2, order_and_value)) return fmi2Error;
    }
    return fmi2OK;
}

fmi2Status fmi2DoStep(fmi2Component c, fmi2Real time, fmi2Real step, fmi2Boolean no_rollback) {
    PASS_ON(DoStep, true, time, step, no_rollback);
}

fmi2Status fmi2GetFMUstate(fmi2Component c, fmi2FMUstate *state) {
    Instance *self = c;
    fmi2FMUstate saved = NULL;
    if (!begin(self, __func__, state) || INNER(GetFMUstate, &saved)) return fmi2Error;
    if (*state) INNER(FreeFMUstate, state);
    *state = saved;
    return fmi2OK;
}

fmi2Status fmi2SetFMUstate(fmi2Component c, fmi2FMUstate state) { PASS_ON(SetFMUstate, state, state); }

fmi2Status fmi2FreeFMUstate(fmi2Component c, fmi2FMUstate *state) {
    Instance *self = c;
    if (!begin(self, __func__, true)) return fmi2Error;
    if (!state || !*state) return fmi2OK;
    fmi2Status status = INNER(FreeFMUstate, state);
    *state = NULL;
    return status;
}

fmi2Status fmi2SerializedFMUstateSize(fmi2Component c, fmi2FMUstate state, size_t *size) {
    PASS_ON(SerializedFMUstateSize, state && size, state, size);
}

fmi2Status fmi2SerializeFMUstate(fmi2Component c, fmi2FMUstate state, fmi2Byte bytes[], size_t size) {
    Instance *self = c;
    size_t needed;
    if (!begin(self, __func__, state && bytes) || INNER(SerializedFMUstateSize, state, &needed)) return fmi2Error;
    if (size < needed) return refuse(self, "the buffer has %zu bytes, but the state needs %zu", size, needed);
    return INNER(SerializeFMUstate, state, bytes, needed);
}

/* The binary does not show the bytes to the slave, so they are tried on it, and its own state is put back. */
fmi2Status fmi2DeSerializeFMUstate(fmi2Component c, const fmi2Byte bytes[], size_t size, fmi2FMUstate *state) {
    Instance *self = c;
    fmi2FMUstate present = NULL, given = NULL;
    if (!begin(self, __func__, bytes && state) || INNER(GetFMUstate, &present)) return fmi2Error;
    bool accepted = !INNER(DeSerializeFMUstate, bytes, size, &given) && !INNER(SetFMUstate, given);
    if (self->lost) return fmi2Error;
    if (accepted) {
        INNER(SetFMUstate, present);
        *state = given;
    } else {
        INNER(FreeFMUstate, &given);
    }
    return INNER(FreeFMUstate, &present);
}

#pragma GCC diagnostic ignored "-Wunused-parameter"

#define UNSUPPORTED(name, ...)                                                                                        \
    fmi2Status name(fmi2Component c, ##__VA_ARGS__) { return refuse(c, #name " is not supported by this FMU"); }
UNSUPPORTED(fmi2GetDirectionalDerivative, const fmi2ValueReference unknowns[], size_t n,
            const fmi2ValueReference knowns[], size_t m, const fmi2Real seed[], fmi2Real result[])
UNSUPPORTED(fmi2GetRealOutputDerivatives, const fmi2ValueReference vr[], size_t n, const fmi2Integer order[],
            fmi2Real values[])
UNSUPPORTED(fmi2CancelStep)

/* These tell of a step that was discarded or is pending, and there are none. Discard means that there is no answer. */
#define NO_STATUS(name, Value)                                                                                        \
    fmi2Status name(fmi2Component c, const fmi2StatusKind kind, Value *value) {                                       \
        return begin(c, #name, value) ? fmi2Discard : fmi2Error;                                                      \
    }
NO_STATUS(fmi2GetStatus, fmi2Status)
NO_STATUS(fmi2GetRealStatus, fmi2Real)
NO_STATUS(fmi2GetIntegerStatus, fmi2Integer)
NO_STATUS(fmi2GetBooleanStatus, fmi2Boolean)
NO_STATUS(fmi2GetStringStatus, fmi2String)
