#include "resources.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* Takes file:///path, file://localhost/path, file:/path, file://server/share and a bare path. */
static const char *path_of(const char *uri) {
    if (!strncmp(uri, "file:", 5)) uri += 5;
    if (!strncmp(uri, "//localhost/", 12)) uri += 11;
    else if (!strncmp(uri, "///", 3)) uri += 2;
    return uri;
}

static void decode_escapes(const char *from, char *to) {
    for (; *from; to++) {
        if (from[0] == '%' && isxdigit((unsigned char)from[1]) && isxdigit((unsigned char)from[2])) {
            *to = (char)strtol((char[]){from[1], from[2], '\0'}, NULL, 16);
            from += 3;
        } else {
            *to = *from++;
        }
    }
    *to = '\0';
}

static bool holds_resources(Text folder) {
#ifdef _WIN32
    size_t slashes = strspn(folder, "/");
    if (folder[slashes] && folder[slashes + 1] == ':') memmove(folder, folder + slashes, strlen(folder + slashes) + 1);
#endif
    Text guid;
    return read_line(folder, "guid.txt", guid);
}

bool find_resources(const char *uri, Text folder) {
    const char *path = path_of(uri);
    if (strlen(path) >= TEXT_SIZE) return false;
    decode_escapes(path, folder);
    /* Some importers escape nothing, and then a percent sign is part of the name. */
    return holds_resources(folder) || holds_resources(strcpy(folder, path));
}

bool join_path(const char *folder, const char *name, Text path) {
    return snprintf(path, TEXT_SIZE, "%s/%s", folder, name) < TEXT_SIZE;
}

bool read_line(const char *folder, const char *name, Text line) {
    Text path;
    FILE *file = join_path(folder, name, path) ? open_file(path) : NULL;
    if (!file) return false;
    bool found = fgets(line, TEXT_SIZE, file) != NULL;
    fclose(file);
    if (found) line[strcspn(line, "\r\n")] = '\0';
    return found;
}

static bool is_plain(const char *path) {
    for (const char *c = path; *c; c++)
        if ((unsigned char)*c > 127) return false;
    return !strstr(path, "%20");
}

bool plain_uri(const char *folder, Text uri, intptr_t *handle) {
#ifdef _WIN32
    const char *scheme = "file:///";
#else
    const char *scheme = "file://";
#endif
    Text alias;
    *handle = -1;
    if (!is_plain(folder)) {
        if (!plain_alias(folder, alias, handle) || !is_plain(alias)) return false;
        folder = alias;
    }
    return snprintf(uri, TEXT_SIZE, "%s%s", scheme, folder) < TEXT_SIZE;
}
