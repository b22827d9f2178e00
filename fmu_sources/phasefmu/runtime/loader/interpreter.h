/* Starting Python in a program that has none. */
#ifndef INTERPRETER_H
#define INTERPRETER_H

#include "system.h"

/* Call it with the process locked. A Python that it starts stays until the process ends: NumPy cannot start twice. */
bool ensure_python(const char *resources, Text problem);

#endif
