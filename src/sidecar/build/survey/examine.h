/* The survey of one entry: its stamp, its audience, and whether the stamp can vouch for it. */
#ifndef IDXGREP_SIDECAR_BUILD_SURVEY_EXAMINE_H
#define IDXGREP_SIDECAR_BUILD_SURVEY_EXAMINE_H

#include "sidecar/build/draft.h"
#include "sidecar/fresh/mapped_writers.h"

/* What one thread remembers from entry to entry. Starts zeroed. */
struct examiner {
    struct filesystem_memo filesystem;
    struct flush_meter meter;
};

/* In what follows, the entry is called `name` in `folder`, and its parent has been examined. */

/* Whether the entry is as the old catalog has it, so that it need not be opened. If so, it counts
 * as examined. If not, what it had from there is dropped. */
bool is_unchanged(const struct draft *draft, struct draft_entry *found, int folder,
                  const char *name, struct stat *info);

/* Examine a folder, and leave it open for listing. */
enum status examine_folder(const struct draft *draft, struct examiner *examiner,
                           struct draft_entry *found, int folder, const char *name,
                           struct stat *info, int *fd);

/* Sets ENTRY_INDEXED, or the file's `problem`. */
void examine_file(const struct draft *draft, struct examiner *examiner, struct draft_entry *file,
                  int folder, const char *name);

/* Once all files have been examined, give a `problem` to those that prove to be mapped. */
enum status examine_mappings(struct draft *draft);

#endif
