/* The `lz78` index: Navarro, "Indexing text using the Ziv-Lempel trie". See docs/format-lz78.md.
 *
 * A phrase goes by three numbers: `phrase` in the order of the text, `node` in preorder of the
 * LZTrie, and `row` in the order of the RevLZTrie. The empty phrase is 0 in each. The phrases that
 * start with a string are a range of nodes, and those that end with it a range of rows. */
#ifndef IDXGREP_INDEX_LZ78_LZ78_H
#define IDXGREP_INDEX_LZ78_LZ78_H

#include "index/lz78/edges.h"
#include "index/rare_part.h"
#include "succinct/elias_fano.h"
#include "succinct/parentheses.h"

enum {
    LZ78_WINDOW = 64,   /* the longest string that is searched for whole */
    LZ78_BATCH = 32768, /* occurrences that are located together */
};

struct lz78_index {
    struct index base;
    uint32_t phrase_count; /* without the empty phrase and the tail */
    uint32_t tail_start;   /* where the last phrase ends */
    uint64_t ending;       /* the offset of a copy of the text from lz78_ending_start on */
    struct lz78_edges edges;
    struct parentheses shape;
    struct elias_fano ends; /* of each phrase in the text */
    struct packed row_of_phrase;
    struct packed node_of_row;
    struct packed phrase_of_node;
    struct wavelet_matrix grid; /* for each row, the node of the next phrase */
};

/* The tail is in neither trie. The ending holds every window that reaches into it. */
static inline uint32_t lz78_ending_start(uint32_t tail_start)
{
    return tail_start - MIN(tail_start, LZ78_WINDOW - 1);
}

static inline enum status lz78_charge(struct meter *meter, uint64_t steps)
{
    return meter_charge(meter, steps * LZ78_STEP_NS);
}

enum lz78_place_kind {
    LZ78_INSIDE, /* in one phrase: any that starts with the phrase of one of `rows` */
    LZ78_ACROSS, /* in two phrases: the points of the grid in `rows` and `nodes` */
    LZ78_SINGLE, /* in more phrases, or reaching into the tail: one occurrence */
    LZ78_PLACE_KINDS,
};

/* Some occurrences. A finding's places are these, one after the other. */
struct lz78_place {
    uint32_t kind;
    uint32_t amount; /* the string's length, its bytes in the first phrase, or its position */
    struct interval rows;
    struct interval nodes;
};

enum {
    LZ78_PLACE_WORDS = sizeof(struct lz78_place) / sizeof(uint32_t)
};

/* What searches have found. Starts zeroed; the caller frees the places. */
struct lz78_hits {
    struct u32_array places;
    uint64_t counts[LZ78_PLACE_KINDS]; /* of occurrences */
};

static inline uint64_t lz78_hit_count(const struct lz78_hits *hits)
{
    return hits->counts[LZ78_INSIDE] + hits->counts[LZ78_ACROSS] + hits->counts[LZ78_SINGLE];
}

/* Add each occurrence of 1 to LZ78_WINDOW bytes to *hits, once. */
enum status lz78_search(const struct lz78_index *lz, const uint8_t *bytes, uint32_t length,
                        struct meter *meter, struct lz78_hits *hits);

/* Told where in the text an occurrence starts. Anything but STATUS_OK ends the visits. */
typedef enum status lz78_visitor(void *context, uint32_t position);

/* Visit the occurrences in `places`, in batches within which the positions mostly rise. */
enum status lz78_locate(const struct lz78_index *lz, const struct u32_array *places,
                        struct meter *meter, lz78_visitor *visit, void *context);

/* An estimate for that. */
uint64_t lz78_locate_cost(const struct lz78_index *lz, const struct lz78_hits *hits);

/* For the table of functions. */
index_build_fn lz78_build;
index_count_fn lz78_count;
index_extract_fn lz78_extract;

/* Searches for the needle as it is, for find_by_rare_part. */
index_find_fn lz78_find_plainly;

#endif
