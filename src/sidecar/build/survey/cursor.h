/* Reaching the entries of a draft one after another. The kernel looks up a whole path name by name,
 * which in a very deep tree would be quadratic; a cursor goes on from the last folder instead. */
#ifndef IDXGREP_SIDECAR_BUILD_SURVEY_CURSOR_H
#define IDXGREP_SIDECAR_BUILD_SURVEY_CURSOR_H

#include "sidecar/build/draft.h"

/* For one thread and one draft. A zeroed cursor stands nowhere, and is valid. */
struct cursor {
    bool is_open;
    uint32_t folder;
    int fd;
    struct byte_array path;
};

/* Make cursor->fd a descriptor for looking up names in a folder that has been examined. */
enum status cursor_enter(struct cursor *cursor, const struct draft *draft, uint32_t folder);

/* Where an entry is, as for openat. Good until the cursor is next used. */
enum status cursor_locate(struct cursor *cursor, const struct draft *draft, uint32_t entry,
                          int *folder, const char **name);

/* Like draft_open. */
enum status cursor_open(struct cursor *cursor, const struct draft *draft, uint32_t entry, int *fd);

/* Leaves it zeroed. */
void cursor_free(struct cursor *cursor);

#endif
