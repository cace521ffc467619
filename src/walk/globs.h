/* The rules of --include, --exclude and --exclude-dir. */
#ifndef IDXGREP_WALK_GLOBS_H
#define IDXGREP_WALK_GLOBS_H

#include "base/array.h"

#include <stdbool.h>

/* These values are in the catalog's format. */
enum glob_kind {
    GLOB_INCLUDE = '+',
    GLOB_EXCLUDE = '-',
    GLOB_EXCLUDE_FOLDER = '/',
};

/* A zeroed list allows everything. */
struct globs {
    struct byte_array rules;  /* for each, in the order given: its kind, the glob, a NUL */
    struct glob_index *index; /* NULL until globs_seal */
};

enum status globs_add(struct globs *globs, enum glob_kind kind, const char *glob, size_t length);

/* Prepare for globs_allow, once all rules are there. */
enum status globs_seal(struct globs *globs);
void globs_free(struct globs *globs);

/* Whether a file or folder passes. A glob may match all of `name` or what follows any slash in
 * it. The last rule to match decides; if none does, a file passes unless the first is an include.
 */
bool globs_allow(const struct globs *globs, const char *name, bool is_folder);

#endif
