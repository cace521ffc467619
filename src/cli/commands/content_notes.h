/* Notes that explain a miss by how a file is packed or encoded, and name the option that would
 * help. */
#ifndef IDXGREP_CLI_COMMANDS_CONTENT_NOTES_H
#define IDXGREP_CLI_COMMANDS_CONTENT_NOTES_H

#include "cli/grep/options.h"

enum {
    CONTENT_NOTE_COUNT = 8
};

/* A zeroed one has heard nothing. */
struct content_notes {
    char *paths[CONTENT_NOTE_COUNT]; /* of the first file that each would be about */
};

/* The content flags that could hide a match of this pattern, and that no option has dealt with. */
unsigned content_worth_a_note(const struct options *options, const struct pattern *pattern);

void content_notes_add(struct content_notes *notes, const char *path, unsigned content);

/* Print the notes that are called for, and free the rest. */
void content_notes_finish(struct content_notes *notes, bool selected);

#endif
