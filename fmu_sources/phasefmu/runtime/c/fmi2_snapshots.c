/* Saving, restoring and serialising an instance's state, the solver's included. */
#include <stddef.h>
#include <stdint.h>

#include "runtime.h"

typedef struct {
    char guid[sizeof MODEL_GUID];
    fmi2Type type;
    Simulation sim;
    uint64_t checksum; /* of all before it; set in serialised bytes only */
} Snapshot;

/* FNV-1a. */
static uint64_t checksum(const Snapshot *snapshot) {
    const unsigned char *bytes = (const unsigned char *)snapshot;
    uint64_t hash = 0xcbf29ce484222325u;
    for (size_t i = 0; i < offsetof(Snapshot, checksum); i++) hash = (hash ^ bytes[i]) * 0x100000001b3u;
    return hash;
}

static bool is_own(const Instance *m, const Snapshot *snapshot) {
    if (!is_given(m, snapshot, "the state")) return false;
    return (memcmp(snapshot->guid, MODEL_GUID, sizeof MODEL_GUID) == 0 && snapshot->type == m->type) ||
           fail(m, "%s: the state comes from another model, build or interface", m->call);
}

static Snapshot *new_snapshot(const Instance *m) {
    Snapshot *snapshot = calloc(1, sizeof *snapshot);
    if (!snapshot) fail(m, "%s: out of memory", m->call);
    return snapshot;
}

fmi2Status fmi2GetFMUstate(fmi2Component c, fmi2FMUstate *state) {
    Instance *m = c;
    if (!begin_call(m, __func__, MAY_ALWAYS) || !is_given(m, state, "the state")) return fmi2Error;
    if (*state && !is_own(m, *state)) return fmi2Error;
    Snapshot *snapshot = *state ? *state : new_snapshot(m);
    if (!snapshot) return fmi2Error;
    memcpy(snapshot->guid, MODEL_GUID, sizeof MODEL_GUID);
    snapshot->type = m->type;
    memcpy(&snapshot->sim, &m->sim, sizeof m->sim);
    *state = snapshot;
    return fmi2OK;
}

fmi2Status fmi2SetFMUstate(fmi2Component c, fmi2FMUstate state) {
    Instance *m = c;
    if (!begin_call(m, __func__, MAY_ALWAYS) || !is_own(m, state)) return fmi2Error;
    memcpy(&m->sim, &((Snapshot *)state)->sim, sizeof m->sim);
    return fmi2OK;
}

fmi2Status fmi2FreeFMUstate(fmi2Component c, fmi2FMUstate *state) {
    if (!begin_call(c, __func__, MAY_ALWAYS)) return fmi2Error;
    if (state) {
        free(*state);
        *state = NULL;
    }
    return fmi2OK;
}

fmi2Status fmi2SerializedFMUstateSize(fmi2Component c, fmi2FMUstate state, size_t *size) {
    if (!begin_call(c, __func__, MAY_ALWAYS) || !is_own(c, state) || !is_given(c, size, "size")) return fmi2Error;
    *size = sizeof(Snapshot);
    return fmi2OK;
}

static bool has_room(const Instance *m, const fmi2Byte *bytes, size_t size, bool exactly) {
    if (!is_given(m, bytes, "the buffer")) return false;
    return size == sizeof(Snapshot) || (size > sizeof(Snapshot) && !exactly) ||
           fail(m, "%s: there are %.0f bytes, but a state of this model has %d", m->call, (double)size,
                (int)sizeof(Snapshot));
}

fmi2Status fmi2SerializeFMUstate(fmi2Component c, fmi2FMUstate state, fmi2Byte bytes[], size_t size) {
    if (!begin_call(c, __func__, MAY_ALWAYS) || !is_own(c, state) || !has_room(c, bytes, size, false)) return fmi2Error;
    const uint64_t sum = checksum(state);
    memcpy(bytes, state, sizeof(Snapshot));
    memcpy(bytes + offsetof(Snapshot, checksum), &sum, sizeof sum);
    return fmi2OK;
}

fmi2Status fmi2DeSerializeFMUstate(fmi2Component c, const fmi2Byte bytes[], size_t size, fmi2FMUstate *state) {
    Instance *m = c;
    if (!begin_call(m, __func__, MAY_ALWAYS) || !is_given(m, state, "the state") || !has_room(m, bytes, size, true))
        return fmi2Error;
    Snapshot *snapshot = new_snapshot(m);
    if (!snapshot) return fmi2Error;
    memcpy(snapshot, bytes, sizeof *snapshot);
    if (is_own(m, snapshot) &&
        (snapshot->checksum == checksum(snapshot) || fail(m, "%s: the bytes are damaged", __func__))) {
        *state = snapshot;
        return fmi2OK;
    }
    free(snapshot);
    return fmi2Error;
}
