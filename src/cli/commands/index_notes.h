/* What to tell the user when an index was of no use. */
#ifndef IDXGREP_CLI_COMMANDS_INDEX_NOTES_H
#define IDXGREP_CLI_COMMANDS_INDEX_NOTES_H

#include "search/search.h"

/* Name the file, the cause, what came of it, and the remedy. `tree` may be NULL.
 * `prefix` starts the line, and `outcome` follows the cause. */
void print_index_note(const struct search_request *request, const char *prefix, const char *path,
                      const char *tree, enum status why, const char *outcome);

#endif
