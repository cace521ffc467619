/* Compressed members, frames or streams, one after another, as `cat` joins them. */
#ifndef IDXGREP_DECODE_MEMBERS_H
#define IDXGREP_DECODE_MEMBERS_H

#include "decode/stage.h"

/* The first member is of the kind `first`, and each later one of the kind that its signature says.
 * Zeros after a member are padding. Anything else is damage, except after gzip: there it is passed
 * on as it is, as zgrep does. If *reader is set, it must be freed, whatever the result. */
enum status members_new(struct intake *intake, enum compression first, uint64_t memory,
                        struct reader **reader);

#endif
