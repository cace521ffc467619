/* The survey of one entry: its stamp, its audience, and whether the stamp can vouch for it. */
#ifndef IDXGREP_SIDECAR_BUILD_SURVEY_EXAMINE_H
#define IDXGREP_SIDECAR_BUILD_SURVEY_EXAMINE_H

#include "sidecar/build/inventory.h"
#include "sidecar/fresh/mapped_writers.h"
#include "sidecar/read/catalog.h"

/* One for each thread. */
struct examiner {
    const struct inventory *inventory;
    const struct settings *settings;
    struct catalog *old;               /* or NULL */
    bool only_looks;                   /* as for survey */
    struct filesystem_memo filesystem; /* this and `meter` start zeroed */
    struct flush_meter meter;
};

/* In what follows, the entry is called `name` in `folder`, and its parent has been examined. */

/* Whether the entry is as the old catalog has it, so that it need not be opened. If so, it counts
 * as examined. If not, what it had from there is dropped. */
bool is_unchanged(const struct examiner *examiner, struct inventory_entry *found, int folder,
                  const char *name, struct stat *info);

/* Examine a folder, and leave it open for listing. */
enum status examine_folder(struct examiner *examiner, struct inventory_entry *found, int folder,
                           const char *name, struct stat *info, int *fd);

/* Sets ENTRY_INDEXED, or the file's `problem`. */
void examine_file(struct examiner *examiner, struct inventory_entry *file, int folder,
                  const char *name);

/* Once all files have been examined, give a `problem` to those that prove to be mapped. */
enum status examine_mappings(struct inventory *inventory);

#endif
