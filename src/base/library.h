/* Shared libraries that are loaded on first use, so that other runs do not pay for them. */
#ifndef IDXGREP_BASE_LIBRARY_H
#define IDXGREP_BASE_LIBRARY_H

#include "base/status.h"
#include "config.h"

#include <stdbool.h>
#include <stddef.h>

/* LIBRARY_ZSTD and so on, in the order of libraries.list, from which configure makes the macro. */
#define LIBRARY_ID(name, soname, package, use) LIBRARY_##name,
enum library_id {
    EACH_LIBRARY(LIBRARY_ID) LIBRARY_COUNT
};

/* A library's functions are listed by a macro, EACH(DO), which applies DO to every name. */

/* The fields of a table of pointers to them: `struct LIBRARY_TABLE(EACH) table;`. */
#define LIBRARY_TABLE(EACH)                                                                        \
    {                                                                                              \
        EACH(LIBRARY_FIELD)                                                                        \
    }

/* The initialiser of the struct library that fills such a table. `name` is from libraries.list. */
#define LIBRARY(name, EACH, table)                                                                 \
    {                                                                                              \
        LIBRARY_##name, (const char *const[]){EACH(LIBRARY_NAME) NULL}, table, false               \
    }

#define LIBRARY_FIELD(name) __typeof__(name) *name; /* NOLINT(bugprone-macro-parentheses) */
#define LIBRARY_NAME(name) #name,

struct library {
    enum library_id id;
    const char *const *names; /* the functions, in the order of the table's fields; NULL ends */
    void *table;
    bool loaded;
};

/* Fill library->table, once. Any thread may call it.
 * The only failure is STATUS_FIRST_NO_LIBRARY + library->id. */
enum status library_load(struct library *library);

#endif
