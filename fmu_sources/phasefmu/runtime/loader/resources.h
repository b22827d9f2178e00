/* Finding an FMU's resources folder, and reading from it. */
#ifndef RESOURCES_H
#define RESOURCES_H

#include "system.h"

/* The folder that `uri` names, if it holds a guid.txt. */
bool find_resources(const char *uri, Text folder);

bool join_path(const char *folder, const char *name, Text path);
bool read_line(const char *folder, const char *name, Text line);

/* The URI under which pythonfmu's binary finds `folder`. `handle` goes to release_alias, whatever the result. */
bool plain_uri(const char *folder, Text uri, intptr_t *handle);

#endif
