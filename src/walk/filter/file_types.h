/* Named sets of globs for the names of files. */
#ifndef IDXGREP_WALK_FILTER_FILE_TYPES_H
#define IDXGREP_WALK_FILTER_FILE_TYPES_H

#include "walk/filter/rule_set.h"

/* Add a rule for each glob of the types that the options select or reject, and say whether they
 * select any. Fails as filter_new does. */
enum status file_types_choose(const struct filter_options *options, struct rule_set *rules,
                              bool *selects);

/* Append the output of --type-list to *text. Fails as filter_new does. */
enum status file_types_list(const struct filter_options *options, struct byte_array *text);

#endif
