/* Searching a file that has to be decoded while earlier files are still being reported on, so that
 * many are decoded at once. Its output is held back. It is left unfinished, for the searcher to go
 * on with, when its turn comes or when too much is held. */
#ifndef IDXGREP_SEARCH_READ_AHEAD_H
#define IDXGREP_SEARCH_READ_AHEAD_H

#include "search/search_file.h"

/* Set item->ahead, unless the file is not worth it or anything is amiss. `fd` is open on it, and is
 * closed here. Gives whether the batch has room for another. */
bool read_ahead(struct search_shared *shared, struct matchers *matchers, unsigned worker,
                struct batch *batch, struct item *item, int fd);

/* Like search_item, for an item that was read ahead. */
enum status read_ahead_report(struct searcher *searcher, const struct batch *batch,
                              const struct item *item);

/* Takes NULL too. */
void read_ahead_free(struct read_ahead *ahead);

#endif
