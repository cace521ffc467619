/* Named sets of globs for the names of files. */
#ifndef IDXGREP_WALK_FILTER_FILE_TYPES_H
#define IDXGREP_WALK_FILTER_FILE_TYPES_H

#include "walk/filter/filter_options.h"

/* Append the output of --type-list to *text. Fails as filter_new does. */
enum status file_types_list(const struct filter_options *options, struct byte_array *text);

#endif
