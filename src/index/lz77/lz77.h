/* The LZ77 self-index of Prezza's lecture "Lempel-Ziv full-text indexing", with a block tree for
 * its text. See docs/format-lz77.md.
 *
 * An occurrence is primary if it covers the last byte of a phrase. Any other lies within a
 * phrase's copy, and is found from the occurrence that it was copied from. */
#ifndef IDXGREP_INDEX_LZ77_LZ77_H
#define IDXGREP_INDEX_LZ77_LZ77_H

#include "index/rare_part.h"
#include "succinct/block_tree.h"
#include "succinct/elias_fano.h"
#include "succinct/wavelet_matrix.h"

/* The two orders of the phrases, which are the axes of the grid. */
enum lz77_axis {
    LZ77_BEFORE, /* by their own bytes, read backwards */
    LZ77_AFTER,  /* by the text that follows them */
    LZ77_AXES,
};

enum {
    LZ77_KEY_SIZE = 8, /* a length, and the first bytes of a string that an axis is sorted by */
    LZ77_KEY_TABLES = 2,
    LZ77_FANOUT = 16, /* of the tree over the copies */
    LZ77_MAX_TIERS = 8,
    LZ77_MAX_WINDOW = 96, /* bytes that are looked for at once */
};

/* Table 0 has a key for every 4,096th rank of an axis, and table 1 for every 16th. */
static inline uint32_t lz77_key_gap(unsigned table)
{
    return table == 0 ? 4096 : 16;
}

struct lz77_index {
    struct index base;
    uint32_t phrase_count;
    struct block_tree text;
    struct elias_fano starts;
    struct packed phrases;      /* by rank on LZ77_AFTER */
    struct wavelet_matrix grid; /* from ranks on LZ77_BEFORE to those on LZ77_AFTER */
    uint64_t keys[LZ77_AXES][LZ77_KEY_TABLES];

    /* The copies that are not empty, in the order of their sources. */
    struct elias_fano sources;
    struct packed distances;
    uint32_t tier_count;
    struct packed reaches[LZ77_MAX_TIERS]; /* where sources end; then maxima of the tier before */
};

/* The greedy parse, in which a copy may overlap its source. Uses source->suffixes and frees them.
 * *after gets the phrases in the order of LZ77_AFTER. Even after a failure, the caller large_frees
 * it and the arrays of *parse, all of which start as NULL. */
enum status lz77_parse(struct index_source *source, struct parse *parse, uint32_t **after);

/* One query, which may look for several strings. */
struct lz77_search {
    const struct lz77_index *index;
    struct meter meter;
    /* Told of each occurrence once, in no order. Anything but STATUS_OK ends the search. */
    enum status (*visit)(struct lz77_search *search, uint32_t position);
};

/* Visit the occurrences of 1 to LZ77_MAX_WINDOW bytes. STATUS_TOO_COSTLY if the budget runs out;
 * STATUS_DECLINED if more are waiting to be followed than a few MiB hold. */
enum status lz77_locate(struct lz77_search *search, const uint8_t *bytes, uint32_t length);

/* Extract from the text, and charge the search for it. */
enum status lz77_read(struct lz77_search *search, uint32_t begin, uint32_t length, uint8_t *into);

index_build_fn lz77_build;
index_count_fn lz77_count;

/* Searches for the needle as it is, for find_by_rare_part. */
index_find_fn lz77_find_plainly;

#endif
