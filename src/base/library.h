/* Shared libraries that are loaded on first use, so that other runs do not pay for them. */
#ifndef IDXGREP_BASE_LIBRARY_H
#define IDXGREP_BASE_LIBRARY_H

#include "base/status.h"

#include <stdbool.h>
#include <stddef.h>

/* A library's functions are listed by a macro, EACH(DO), which applies DO to every name. */

/* The fields of a table of pointers to them: `struct LIBRARY_TABLE(EACH) table;`. */
#define LIBRARY_TABLE(EACH)                                                                        \
    {                                                                                              \
        EACH(LIBRARY_FIELD)                                                                        \
    }

/* The initialiser of the struct library that fills such a table. */
#define LIBRARY(soname, EACH, table)                                                               \
    {                                                                                              \
        soname, (const char *const[]){EACH(LIBRARY_NAME) NULL}, table, false                       \
    }

#define LIBRARY_FIELD(name) __typeof__(name) *name; /* NOLINT(bugprone-macro-parentheses) */
#define LIBRARY_NAME(name) #name,

struct library {
    const char *soname;
    const char *const *names; /* the functions, in the order of the table's fields; NULL ends */
    void *table;
    bool loaded;
};

/* Fill library->table, once. Any thread may call it. */
enum status library_load(struct library *library);

#endif
