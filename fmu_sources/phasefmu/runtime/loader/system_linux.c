#define _GNU_SOURCE
#include "system.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/wait.h>
#include <unistd.h>

enum { PATIENCE_MS = 30000 };

FILE *open_file(const char *path) { return fopen(path, "rbe"); }

bool read_environment(const char *name, Text value) {
    const char *found = getenv(name);
    return found && snprintf(value, TEXT_SIZE, "%s", found) > 0;
}

static void *open_with(const char *path, int flags, Text reason) {
    void *library = dlopen(path, RTLD_NOW | flags);
    if (!library) snprintf(reason, TEXT_SIZE, "%s", dlerror());
    return library;
}

void *open_library(const char *path, Text reason) { return open_with(path, RTLD_LOCAL, reason); }

/* Global, because neither pythonfmu's binary nor Python's extension modules are linked to it. */
void *open_python_library(const char *path, Text reason) {
    return open_with(path, RTLD_GLOBAL | RTLD_NODELETE, reason);
}

void close_library(void *library) { dlclose(library); }

Function find_function(void *library, const char *name) {
    union { void *object; Function function; } found = {dlsym(library, name)};
    return found.function;
}

void *loaded_python_library(void) {
    void *process = dlopen(NULL, RTLD_NOW);
    return dlsym(process, "Py_IsInitialized") ? process : NULL;
}

static int read_until_closed(int descriptor, Text output) {
    struct pollfd waiting = {.fd = descriptor, .events = POLLIN};
    int length = 0;
    while (length < TEXT_SIZE - 1) {
        int ready = poll(&waiting, 1, PATIENCE_MS);
        ssize_t count = ready > 0 ? read(descriptor, output + length, (size_t)(TEXT_SIZE - 1 - length)) : ready;
        if (count > 0) length += (int)count;
        else if (count == 0 || errno != EINTR) break;
    }
    output[length] = '\0';
    return length;
}

int run_script(const char *program, const char *script, Text output) {
    int ends[2], length = -1;
    if (pipe2(ends, O_CLOEXEC)) return -1;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDERR_FILENO);
    char *arguments[] = {(char *)program, (char *)script, NULL};
    pid_t child;
    bool started = posix_spawn(&child, program, &actions, NULL, arguments, environ) == 0;
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    if (started) {
        length = read_until_closed(ends[0], output);
        if (waitpid(child, NULL, WNOHANG) == 0) {
            kill(child, SIGKILL);
            waitpid(child, NULL, 0);
        }
    }
    close(ends[0]);
    return length;
}

/* Copies of the loader share no memory, but each can open the process's own folder. */
intptr_t lock_process(void) {
    int descriptor = open("/proc/self", O_RDONLY | O_CLOEXEC);
    while (flock(descriptor, LOCK_EX) && errno == EINTR) {}
    return descriptor;
}

void unlock_process(intptr_t lock) {
    if (lock < 0) return;
    flock((int)lock, LOCK_UN);
    close((int)lock);
}

bool plain_alias(const char *folder, Text alias, intptr_t *handle) {
    *handle = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    snprintf(alias, TEXT_SIZE, "/proc/self/fd/%d", (int)*handle);
    return access(alias, R_OK) == 0;
}

void release_alias(intptr_t handle) {
    if (handle >= 0) close((int)handle);
}
