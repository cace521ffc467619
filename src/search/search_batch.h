/* The work on a batch that need not wait its turn: checking stamps, and selecting the lines of
 * small files and of few candidates. Whatever is out of the ordinary is left unprepared. */
#ifndef IDXGREP_SEARCH_SEARCH_BATCH_H
#define IDXGREP_SEARCH_SEARCH_BATCH_H

#include "search/batch.h"
#include "search/scan/matchers.h"
#include "walk/path_anchors.h"

/* `anchors` are the worker's own. */
void prepare_batch(struct search_shared *shared, struct matchers *matchers, unsigned worker,
                   struct path_anchors *anchors, struct batch *batch);

/* Empty the batch, and keep its buffers. */
void batch_clear(struct batch *batch);
void batch_free(struct batch *batch);

#endif
