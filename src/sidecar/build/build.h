/* Creating and updating sidecars. */
#ifndef IDXGREP_SIDECAR_BUILD_BUILD_H
#define IDXGREP_SIDECAR_BUILD_BUILD_H

#include "sidecar/format/records.h"
#include "walk/filter/filter_options.h"
#include "walk/globs.h"

#define DEFAULT_SEGMENT_SIZE (128 * MIB)
#define MIN_SEGMENT_SIZE (4 * KIB)
#define DEFAULT_PACK_BELOW (32 * MIB)
#define DEFAULT_MEMORY (2048 * MIB)
#define MIN_MEMORY (12 * MIB)

/* Which of the settings the user gave. The others are the last build's, or else the defaults. */
enum setting_given {
    GIVEN_TYPE = 1 << 0,
    GIVEN_SEGMENT_SIZE = 1 << 1,
    GIVEN_PACK_BELOW = 1 << 2,
    GIVEN_MEMORY = 1 << 3,
    GIVEN_APPEND_ONLY = 1 << 4,
    GIVEN_DECOMPRESS = 1 << 5,
    GIVEN_ENCODING = 1 << 6,
    GIVEN_LEAN = 1 << 7,
    GIVEN_GITIGNORE = 1 << 8,
};

struct build_options {
    const char *index_dir; /* or NULL */
    unsigned threads;
    struct settings settings;
    unsigned given;
    const struct globs *globs;          /* the last build's, if the list is empty */
    struct filter_options ignore_rules; /* for a build whose settings have `gitignore` */
};

enum build_event_kind {
    BUILD_TEXT_FAILED,  /* `path` could not be indexed, because of `status` */
    BUILD_STORE_FAILED, /* the sidecar of `path` could not be written, because of `status` */
    BUILD_LEFT_OUT,     /* no failure: searches will scan `path`, because of `status` */
    BUILD_WAITING,      /* another build has the store of `path` */
    BUILD_PLANNED,      /* `bytes` more are to be indexed; or fewer, modulo 2^64 */
    BUILD_STARTED,      /* `worker` has begun a segment of `bytes` */
    BUILD_FINISHED,     /* `worker` has finished it; `bytes` is 0 if it must start again */
};

struct build_event {
    enum build_event_kind kind;
    const char *path;
    enum status status;
    uint64_t bytes;
    unsigned worker;
};

/* The last three kinds of event come from any thread, and may overlap. */
struct build_observer {
    void (*notify)(void *context, const struct build_event *event);
    void *context;
};

struct sidecar_totals {
    uint64_t files;
    uint64_t still_compressed; /* of those, the ones that --decompress would have opened */
    uint64_t text_bytes;
    uint64_t index_bytes;
};

/* Index each file or tree. Whatever fails is reported, keeps its old sidecar, and does not hold up
 * the rest. Adds what the new sidecars cover to *totals. */
void build_indexes(char *const *paths, size_t count, const struct build_options *options,
                   const struct build_observer *observer, struct sidecar_totals *totals);

#endif
