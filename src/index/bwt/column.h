/* Symbols as plain bytes, with an occurrence table at the start of every page, so that a rank
 * reads one page. succinct/packed.h has the conventions. */
#ifndef IDXGREP_INDEX_BWT_COLUMN_H
#define IDXGREP_INDEX_BWT_COLUMN_H

#include "index/bwt/bwt.h"
#include "succinct/packed.h"

struct bwt_column {
    struct page_reader *in; /* set by bwt_column_load */
    uint64_t offset;
    uint32_t length;
    uint32_t end_at;
    uint32_t firsts[257]; /* as from bwt_count_firsts */
    uint8_t slots[256];   /* where each byte that occurs is in a table */
    uint32_t table_size;  /* in bytes */
};

void bwt_column_write(struct page_writer *out, const struct bwt_symbols *symbols,
                      struct bwt_column *column);
void bwt_column_save(struct page_writer *out, const struct bwt_column *column);
void bwt_column_load(struct record_reader *record, struct bwt_column *column);

/* A place that is out of range counts as damage. */
uint32_t bwt_column_get(const struct bwt_column *column, uint32_t at);

/* C[byte] + rank(byte, at): where a `byte` inserted before `at` <= length would go, if the symbols
 * were sorted stably. Always from firsts[byte] to firsts[byte + 1]. */
uint32_t bwt_column_map(const struct bwt_column *column, uint8_t byte, uint32_t at);

/* Some equal symbols from `at` on, 1 to `most` of them, and where sorting takes the first. */
struct bwt_piece bwt_column_piece(const struct bwt_column *column, uint32_t at, uint32_t most);

/* Store all `length` symbols. */
enum status bwt_column_decode(const struct bwt_column *column, uint32_t *symbols);

#endif
