/* What the loader needs of the operating system. Paths are UTF-8 on Windows, and plain bytes on Linux. */
#ifndef SYSTEM_H
#define SYSTEM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

enum { TEXT_SIZE = 4096 };
typedef char Text[TEXT_SIZE];

typedef void (*Function)(void);

#ifdef _WIN32
#define PYTHONFMU_BINARY "binaries/win64/pythonfmu-export.dll"
#else
#define PYTHONFMU_BINARY "binaries/linux64/libpythonfmu-export.so"
#endif

FILE *open_file(const char *path);
bool read_environment(const char *name, Text value);

/* On failure, these two give NULL and the system's reason. */
void *open_library(const char *path, Text reason);
void *open_python_library(const char *path, Text reason);
void close_library(void *library);
Function find_function(void *library, const char *name);

/* The Python library that the process has loaded already, made ready for pythonfmu's binary; or NULL. */
void *loaded_python_library(void);

/* Runs `program script`, and gives the number of bytes that it printed, or -1 if it did not start. */
int run_script(const char *program, const char *script, Text output);

/* A lock that all copies of the loader in this process share. */
intptr_t lock_process(void);
void unlock_process(intptr_t lock);

/* Another name for `folder`, in the ASCII that pythonfmu's binary can take. It holds until it is released. */
bool plain_alias(const char *folder, Text alias, intptr_t *handle);
void release_alias(intptr_t handle);

#endif
