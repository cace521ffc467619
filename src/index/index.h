/* The table of functions behind which every index type stands.
 *
 * An index covers one segment: 1 to INDEX_MAX_TEXT bytes of any value. It is written and read
 * through base/pages.h, and read in place. Whatever those pages hold, a query ends in bounded
 * time and memory, with a result or with the reader's failure. The same text and chunks always
 * give the same bytes. */
#ifndef IDXGREP_INDEX_INDEX_H
#define IDXGREP_INDEX_INDEX_H

#include "base/array.h"
#include "base/pages.h"
#include "index/chunks.h"
#include "index/cost_meter.h"
#include "index/needle.h"
#include "index/shape.h"

#define INDEX_MAX_TEXT ((uint32_t)1 << 30)

/* What a build starts from. */
struct index_source {
    const uint8_t *text; /* followed by PAGE_SLACK readable bytes */
    uint32_t length;
    const uint32_t *chunk_starts; /* chunk_count + 1 of them, rising from 0 to `length` */
    uint32_t chunk_count;
    int32_t *suffixes; /* NULL until a type has them sorted; the caller large_frees them */

    /* The rest is for a type that is no self-index. */
    uint64_t memory; /* what it may hold at once; if that is too little, STATUS_GAVE_UP */
    /* NULL, or called with rising counts, and last with chunk_count before anything is written:
     * the type has just read the first so many chunks, and needs only their last few bytes again.
     * It may raise `memory`. */
    enum status (*pass)(void *context, uint32_t chunks);
    void *context;
};

/* What a build leaves for the segment's header. */
struct index_summary {
    uint64_t root;    /* the offset that `open` starts from */
    uint64_t measure; /* the number of runs, phrases or words, as the type's measure_name says */
};

/* An open index. Each type's own struct begins with one of these. */
struct index {
    const struct index_type *type;
    struct page_reader *in;
    uint32_t length; /* of the text */
    struct chunk_table chunks;
};

/* Where a needle was found, before the work of saying in which chunks. */
struct finding {
    uint64_t count;          /* places: 0 proves absence; may include near misses */
    uint64_t cost;           /* of `mark` */
    struct u32_array places; /* in the type's own terms; the caller frees it */
    size_t first;            /* for the type: the unit of the needle that the places point at */
};

/* Write the index to `out`, and fill in *summary. */
typedef enum status index_build_fn(struct index_source *source, struct page_writer *out,
                                   struct index_summary *summary);

/* Look for a needle, or for as much of it as is worth the work: the places include every
 * occurrence. *finding starts zeroed. STATUS_TOO_COSTLY if `budget` does not suffice. */
typedef enum status index_find_fn(struct index *index, const struct needle *needle, uint64_t budget,
                                  struct finding *finding);

/* Likewise for a shape. The work is charged to a meter, since several shapes share one budget. */
typedef enum status index_find_shape_fn(struct index *index, const struct word_shape *shape,
                                        struct meter *meter, struct finding *finding);

/* Add the chunk of every place of a finding to *set. STATUS_TOO_COSTLY as for finding. */
typedef enum status index_mark_fn(struct index *index, const struct finding *finding,
                                  uint64_t budget, struct chunk_set *set);

/* Recover bytes [begin, end) of the text, with begin < end <= index->length. */
typedef enum status index_extract_fn(struct index *index, uint32_t begin, uint32_t end,
                                     uint8_t *into);

/* The exact number of occurrences of any `length` >= 1 bytes, overlapping ones too. */
typedef enum status index_count_fn(struct index *index, const uint8_t *bytes, size_t length,
                                   uint64_t *count);

struct index_type {
    const char *name;
    uint32_t id;              /* in the file format */
    const char *measure_name; /* "r", "z" or "words" */

    bool counts_by_search; /* `count` takes no longer for many occurrences than for one */
    bool finds_chunks;     /* a finding has one place for each chunk, and none for a hit */

    /* The most that `build` holds at once for each byte of any text, in sixteenths of a byte,
     * counting the suffixes but not the text, and apart from at most 1 MiB that is fixed. */
    unsigned build_memory;
    index_build_fn *build;

    /* Make an index that begins with a copy of *base. */
    enum status (*open)(const struct index *base, uint64_t root, struct index **index);
    /* NULL, or what frees all but the index's own block. */
    void (*close)(struct index *index);

    index_find_fn *find;
    index_find_shape_fn *find_shape; /* or NULL */
    index_mark_fn *mark;

    /* Only a self-index, which holds its text, has the last two. */
    index_count_fn *count;
    index_extract_fn *extract;
};

static inline bool is_self_index(const struct index_type *type)
{
    return type->extract != NULL;
}

/* Takes NULL too. */
void index_close(struct index *index);

/* How `open` ends: hand `made` over if the reader has met no damage, and otherwise free it. */
enum status index_accept(struct index *made, struct index **index);

extern const struct index_type words_type, fm_type, fm_flat_type, rlfm_type, r_type, lz78_type,
    lz77_type;

/* Every type, in the order that users are shown them. NULL ends the list. */
extern const struct index_type *const index_types[];

/* NULL if there is no such type. */
const struct index_type *index_type_named(const char *name);
const struct index_type *index_type_with_id(uint32_t id);

#endif
