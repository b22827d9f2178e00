/* Messages to the importer. */
#include <stdarg.h>
#include <stdio.h>

#include "runtime.h"

/* The logger reads % as a format and # as a reference to a variable, so both are doubled. */
static void emit(const Instance *m, fmi2Status status, const char *text) {
    static const char *const categories[] = {"logEvents", "logStatusWarning", "logStatusDiscard", "logStatusError"};
    char escaped[2 * LONGEST_MESSAGE], *end = escaped;
    for (; *text; text++) {
        if (*text == '%' || *text == '#') *end++ = *text;
        *end++ = *text;
    }
    *end = 0;
    if (m->logger) m->logger(m->environment, m->name, status, categories[status], escaped);
}

static void emit_formatted(const Instance *m, fmi2Status status, const char *format, va_list arguments) {
    char text[LONGEST_MESSAGE];
    vsnprintf(text, sizeof text, format, arguments);
    emit(m, status, text);
}

/* Log an error, and return false. */
static bool fail(const Instance *m, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    emit_formatted(m, fmi2Error, format, arguments);
    va_end(arguments);
    return false;
}

/* Log that a value is not finite. Under model exchange it may be of a solver's trial, which a shorter step mends. */
static fmi2Status not_finite(const Instance *m, const char *format, ...) {
    const fmi2Status status = m->sim.phase & IN_EXCHANGE ? fmi2Discard : fmi2Error;
    va_list arguments;
    va_start(arguments, format);
    emit_formatted(m, status, format, arguments);
    va_end(arguments);
    return status;
}

/* Log a message of the model's, with a value in place of each {}. */
static void log_filled(const Instance *m, fmi2Status status, const char *message, const double *values) {
    enum { LONGEST_NUMBER = 32 };
    char text[LONGEST_MESSAGE], *end = text;
    while (*message && end < text + sizeof text - LONGEST_NUMBER) {
        if (message[0] == '{' && message[1] == '}') {
            end += snprintf(end, LONGEST_NUMBER, "%.7g", *values++);
            message += 2;
        } else {
            *end++ = *message++;
        }
    }
    *end = 0;
    emit(m, status, text);
}

static void log_event(const Instance *m) {
    if (m->logs_events) log_filled(m, fmi2OK, "event at t = {} s", &m->sim.time);
}
