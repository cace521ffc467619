/* The segments that a store holds already, whichever sidecar they belong to, if any: those of an
 * interrupted build are here too. Their text is found by its hash. */
#ifndef IDXGREP_SIDECAR_BUILD_REUSE_SEGMENT_POOL_H
#define IDXGREP_SIDECAR_BUILD_REUSE_SEGMENT_POOL_H

#include "sidecar/build/inventory.h"
#include "sidecar/build/spec.h"
#include "sidecar/build/text_plan.h"
#include "sidecar/format/zeros.h"

struct pooled_segment {
    const char *name;
    struct segment_record record;
    struct recipe recipe;
    struct stat info;
    bool is_zeros;
};

struct pooled_member {
    struct member member;
    uint32_t segment;
};

struct pool {
    int store;
    struct listing listing;
    struct ARRAY_OF(struct pooled_segment) segments; /* in byte order of name */
    struct ARRAY_OF(struct pooled_member) members;   /* by opening, longest first, and by digest */
    uint32_t next_serial;                            /* above that of any name in the store */
    struct zeros_memo zeros;
};

/* Segments that do not open are passed over. The members of packs are left out. */
enum status pool_load(struct pool *pool, int store);

/* Add those members of packs that might fill one of the gaps. */
enum status pool_load_packs(struct pool *pool, const struct spec *spec,
                            const struct inventory *inventory, const struct gaps *gaps);

void pool_free(struct pool *pool);

/* The pool's number for the segment that a catalog lists, or UINT32_MAX. */
uint32_t pool_find(const struct pool *pool, const char *key, const struct segment_record *record);

/* The longest length, up to `most`, of a member whose text opens with that hash; 0 if none does. */
uint32_t pool_longest(const struct pool *pool, uint64_t opening, uint32_t most);

/* The members with the text of `sought`, one for each segment that has it; *count is how many. */
const struct pooled_member *pool_copies(const struct pool *pool, const struct member *sought,
                                        size_t *count);

/* False if no member with that opening and length suits the file. True may be wrong. */
bool pool_may_have(const struct pool *pool, uint64_t opening, uint32_t length,
                   const struct spec *spec, const struct inventory_entry *file);

/* Whether a segment could be one that would be built for the file. */
bool pool_suits(const struct pool *pool, uint32_t segment, const struct spec *spec,
                const struct inventory_entry *file);

/* Whether every page of a segment is sound. Any thread may ask. */
bool pool_verify(const struct pool *pool, uint32_t segment);

#endif
