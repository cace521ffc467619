/* The work on a batch that need not wait its turn: checking stamps, and selecting the lines of
 * small files and of few candidates. Whatever is out of the ordinary is left unprepared. */
#ifndef IDXGREP_SEARCH_SEARCH_BATCH_H
#define IDXGREP_SEARCH_SEARCH_BATCH_H

#include "search/search_file.h"

/* Of the searcher it uses only the options, `output` and what is atomic. */
void prepare_batch(struct searcher *searcher, struct matchers *matchers, unsigned worker,
                   struct path_anchors *anchors, struct batch *batch);

/* Empty the batch, and keep its buffers. */
void batch_clear(struct batch *batch);
void batch_free(struct batch *batch);

#endif
