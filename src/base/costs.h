/* The prices by which a search is planned: estimated nanoseconds, with the files in the system's
 * cache. Only the ratios matter. An index's steps exclude their page reads unless they say so. */
#ifndef IDXGREP_BASE_COSTS_H
#define IDXGREP_BASE_COSTS_H

#include "base/bytes.h"

enum {
    /* Reading and scanning. */
    READ_NS = 3000, /* to go to some place in a file */
    READ_NS_PER_KIB = 80,
    INFLATE_NS = 20000, /* to go to some place in a sidecar's copy of the text */
    INFLATE_NS_PER_KIB = 1000,
    OPEN_FILE_NS = 5000,
    THREAD_NS = 2000000,       /* work that pays for starting a thread and warming its buffers */
    RARE_BYTES_VERIFY_NS = 12, /* to compare the string at a place that passes that sieve */
    /* Several times the true price, since bytes come together far more often than by chance. */
    TEDDY_CANDIDATE_NS = 120,
    TEDDY_MOST_NS_PER_PLACE = 10,

    /* The engines. */
    EVERY_LINE_NS_PER_KIB = 200,
    FUZZY_NS_PER_KIB = 200, /* beyond finding the pieces */
    SMALL_DFA_NS_PER_KIB = 600,
    LARGE_DFA_NS_PER_KIB = 10000, /* its states are slow to make, and miss the caches */
    PCRE_BLOCKS_NS_PER_KIB = 800,
    PCRE_LINES_NS_PER_KIB = 1500,
    BACKREF_NS_PER_KIB = 10000,
    PIKE_NS_PER_KIB = 20000,
    RECODING_NS_PER_KIB = 3000,

    /* When a matcher gives way to its fallback. */
    DFA_MOVE_NS = 100,       /* to work a move out and look its state up, */
    DFA_RANGE_NS = 12,       /* and for each range of nodes in that */
    BIT_NFA_WORD_NS = 2,     /* in each step, for 64 positions, */
    BIT_NFA_JUMP_NS = 1,     /* and for a word of a jump table */
    STRING_CANDIDATE_NS = 5, /* to take a place from a sieve and try it */
    STRING_UNIT_NS = 2,      /* to compare a unit of a needle that has classes */
    TRIE_NODE_NS = 4,
    AHO_CORASICK_BYTE_NS = 2,
    AHO_CORASICK_UNCACHED_BYTE_NS = 12,
    AHO_CORASICK_BUILD_NS = 20000,
    AHO_CORASICK_BUILD_UNIT_NS = 30,

    /* Every index type. */
    PAGE_READ_NS = READ_NS,             /* a page that the page reader has not cached */
    QUERY_SEGMENT_NS = 100000,          /* to open a segment and look one literal up */
    LEAST_LOOKUP_NS = 4 * PAGE_READ_NS, /* the least that finding a literal takes */
    POSITION_TO_CHUNK_NS = 120,         /* to sort a position and look its chunk up */
    CANDIDATE_CHUNK_NS = 5000,          /* to look a chunk up, read it and scan it */

    /* Types over the BWT. A step is one LF mapping, of a row or of a range. */
    BWT_CACHED_STEP_NS = 300,
    BWT_SAMPLE_NS = 60, /* to read a suffix sample */
    BWT_MAP_ROW_NS = 6, /* to read a plain symbol and pass it through bwt_map_symbols */
    FLAT_STEP_NS = PAGE_READ_NS + 200,
    RUN_STEP_NS = 6 * PAGE_READ_NS,
    R_PHI_NS = 250, /* from the position of a row to that of the row above */
    FM_BLOCK_OPEN_NS = 1000,
    FM_BLOCK_READ_NS = PAGE_READ_NS + FM_BLOCK_OPEN_NS,
    FM_STEP_NS = PAGE_READ_NS + FM_BLOCK_READ_NS, /* a group's page, and then a block */
    FM_SPLIT_NS = 60,                             /* to split a range of rows by symbol, */
    FM_PART_NS = 100,                             /* and for each part that results */
    FM_SAMPLE_NS = 2,
    FM_MAP_ROW_NS = 14,      /* for each row, when whole blocks are decoded */
    FM_SET_UNPACK_NS = 8000, /* to unpack a block for steps of whole sets of rows */
    FM_SET_BLOCK_NS = 400,   /* for each block that such a step touches, */
    FM_SET_NODE_NS = 20,     /* each node that it goes down to, */
    FM_SET_WORD_NS = 2,      /* and each 64 rows of that node's parent */
    FM_SET_PORTABLE_WORD_NS = 12,
    FM_SET_NEON_WORD_NS = 5,
    FM_SET_SWEEP_NS_PER_KIB = 4, /* of rows, to find those blocks */

    /* `lz77` and `lz78`. */
    LZ77_SPLIT_NS = 2000,  /* to try one way of cutting the pattern in two */
    LZ77_EXTRACT_NS = 400, /* to start reading from the block tree */
    LZ77_HIT_NS = 500,
    LZ77_SCAN_NS_PER_BYTE = 5, /* to extract the whole text and count in it */
    LZ78_STEP_NS = 300, /* one move in a trie, or from one numbering of the phrases to another */

    /* `words`. */
    WORDS_LOOKUP_NS = 2 * PAGE_READ_NS, /* to find a prefix in the dictionary */
    WORDS_SEEK_NS = 400,                /* one binary search there */
    WORDS_PART_NS = 150,   /* for each part of a range that steps back in the vocabulary */
    WORDS_RECORD_NS = 150, /* to read the record of a word that follows another */
    WORDS_FIELD_NS = 5,    /* to pass a size or a head */
    WORDS_LIST_NS = 20,    /* to start on a list of chunks */
    WORDS_LIST_NS_PER_BYTE = 4,
    WORDS_MARK_CHUNK_NS = 2,
    WORDS_LEAST_SHAPE_NS_PER_KIB = 1000, /* of the vocabulary */

    /* Budgets and thresholds. */
    LEAST_QUERY_BUDGET_NS = 200000, /* too little to be worth saving */
    /* Shapes may take a fifth of a scan, but only half of that until few rows are left. */
    SCAN_PER_SHAPE_BUDGET = 5,
    WORDS_CHUNKS_PER_FEW_ROWS = 4,
    /* A sieve for nothing but classes, such as digits, stops so much more often than is guessed. */
    CLASS_SCAN_FACTOR = 3,
    LEAST_PART_BUDGET_NS = 4000000, /* for trying one part of a long needle */
    LZ77_LEAST_COUNT_BUDGET_NS = 30000000,
    WORDS_CHEAP_TERM_NS = 60000, /* a term that costs more waits until all have been looked up */
    WORDS_MOST_LOOKUP_NS = 50000000, /* with any budget: damaged keys can fit every spelling */
};

static inline unsigned threads_worth(uint64_t cost, unsigned available)
{
    return (unsigned)MIN(1 + cost / THREAD_NS, available);
}

#endif
