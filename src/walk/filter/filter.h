/* The decision on each name that a walk meets. */
#ifndef IDXGREP_WALK_FILTER_FILTER_H
#define IDXGREP_WALK_FILTER_FILTER_H

#include "walk/filter/filter_options.h"

/* For one walk at a time. */
struct filter;

/* *options must outlive the filter. STATUS_BAD_PATTERN, after on_fault, for a bad argument. */
enum status filter_new(const struct filter_options *options, struct filter **filter);

/* Takes NULL too. */
void filter_free(struct filter *filter);

#endif
