/* The decision on each name that a walk meets. */
#ifndef IDXGREP_WALK_FILTER_FILTER_H
#define IDXGREP_WALK_FILTER_FILTER_H

#include "walk/filter/filter_options.h"
#include "walk/walker.h"

/* For one walk at a time. */
struct filter;

/* *options must outlive the filter. STATUS_BAD_PATTERN, after on_fault, for a bad argument. */
enum status filter_new(const struct filter_options *options, struct filter **filter);

/* Call this for each folder, as soon as the walker has entered it. `names` is its listing, or any
 * part of that which has all the names that start with a dot. Only lack of memory is a failure. */
enum status filter_enter(struct filter *filter, struct walker *walker, const struct listing *names);

/* STATUS_DECLINED if what the walker stands at, inside a folder, is to be passed over. */
enum status filter_admit(struct filter *filter, struct walker *walker, const char *name,
                         bool is_folder);

/* Takes NULL too. */
void filter_free(struct filter *filter);

#endif
