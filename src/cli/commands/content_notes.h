/* Notes that explain a miss by the form of a file, and name the option that would help. */
#ifndef IDXGREP_CLI_COMMANDS_CONTENT_NOTES_H
#define IDXGREP_CLI_COMMANDS_CONTENT_NOTES_H

#include "cli/grep/options.h"

enum {
    HINT_COUNT = 8
};

/* A zeroed one has heard nothing. */
struct hints {
    char *paths[HINT_COUNT]; /* of the first file that each would be about */
};

/* The facts that could hide a match of this pattern, and that no option has dealt with. */
unsigned facts_worth_a_hint(const struct options *options, const struct pattern *pattern);

void hints_hear(struct hints *hints, const char *path, unsigned facts);

/* Print the notes that are called for, and free the rest. */
void hints_finish(struct hints *hints, bool selected);

#endif
