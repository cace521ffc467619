/* Shared libraries that are loaded on first use, so that other runs do not pay for them. */
#ifndef IDXGREP_BASE_LIBRARY_H
#define IDXGREP_BASE_LIBRARY_H

#include "base/status.h"

#include <stdbool.h>
#include <stddef.h>

/* A typed pointer to one of a library's functions, as a field of a table of them. */
#define LIBRARY_FUNCTION(name) __typeof__(name) *name /* NOLINT(bugprone-macro-parentheses) */

struct library {
    const char *soname;
    const char *const *names; /* the functions, in the order of the table's fields; NULL ends */
    void *table;              /* a struct of nothing but LIBRARY_FUNCTION fields */
    bool loaded;
};

/* Fill library->table, once. Any thread may call it. */
enum status library_load(struct library *library);

#endif
