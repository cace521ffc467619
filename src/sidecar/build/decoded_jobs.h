/* Building the segments of files that have to be decoded. Their text can be had only from start to
 * end, so workers take turns to read a segment's worth, and then index it side by side. */
#ifndef IDXGREP_SIDECAR_BUILD_DECODED_JOBS_H
#define IDXGREP_SIDECAR_BUILD_DECODED_JOBS_H

#include "decode/source.h"
#include "sidecar/build/job.h"
#include "sidecar/build/reuse/segment_pool.h"

struct decoded_file {
    const struct spec *spec;
    struct inventory *inventory;
    struct text_plan *plan;
    uint32_t entry;
    uint64_t expected; /* a guess at the length of its text */
};

struct decoding {
    struct job_context *shared;
    struct pool *pool; /* shared->lock guards it */
    struct ARRAY_OF(struct decoded_file) files;

    pthread_mutex_t lock; /* guards all that follows */
    size_t current;       /* the file that is being read */
    bool is_open;
    struct source source;
    uint64_t offset;           /* in its text, of `carried` */
    struct byte_array carried; /* read, and left for the next segment */
};

/* Take over the files that need decoding and have any gap. */
enum status decoding_add(struct decoding *decoding, const struct spec *spec,
                         struct inventory *inventory, struct text_plan *plan);

/* What every worker runs, until no text is left. */
enum status decoding_work(struct decoding *decoding, unsigned worker);

void decoding_free(struct decoding *decoding);

#endif
