#include "index/bwt/bwt.h"

#include "base/memory.h"
#include "index/suffix_array.h"

enum {
    PREFETCH_ROWS = 48,
    SAMPLED_PAIRS = 1 << 16,
};

enum status bwt_gather(struct index_source *source, struct bwt_symbols *bwt)
{
    TRY(sort_suffixes(source));
    const uint8_t *text = source->text;
    const int32_t *suffixes = source->suffixes;
    uint32_t length = source->length;
    uint8_t *to = large_alloc(length, 1);
    if (!to)
        return STATUS_NO_MEMORY;
    *bwt = (struct bwt_symbols){.bytes = to, .length = length + 1};
    *to++ = text[length - 1];
    for (uint32_t i = 0; i < length; i++) {
        __builtin_prefetch(text + suffixes[MIN(i + PREFETCH_ROWS, length - 1)]);
        if (suffixes[i] > 0)
            *to++ = text[suffixes[i] - 1];
        else
            bwt->end_at = i + 1;
    }
    return STATUS_OK;
}

uint32_t bwt_count_runs(const struct bwt_symbols *bwt)
{
    uint32_t runs = 1;
    for (uint32_t row = 1; row < bwt->length; row++)
        runs += bwt_symbol(bwt, row) != bwt_symbol(bwt, row - 1);
    return runs;
}

void bwt_count_firsts(const uint8_t *bytes, uint32_t count, uint32_t firsts[static 257])
{
    /* Four tables, since increments of one counter in a run of equal bytes cannot overlap. */
    uint32_t counts[4][256] = {{0}};
    for (uint32_t i = 0; i < count; i++)
        counts[i % 4][bytes[i]]++;
    firsts[0] = 1;
    for (size_t byte = 0; byte < 256; byte++)
        firsts[byte + 1] =
            firsts[byte] + counts[0][byte] + counts[1][byte] + counts[2][byte] + counts[3][byte];
}

void bwt_map_symbols(uint32_t *symbols, uint32_t rows, uint32_t firsts[static 257])
{
    uint32_t counts[4][BWT_END + 1] = {{0}};
    for (uint32_t row = 0; row < rows; row++)
        counts[row % 4][symbols[row]]++;
    uint32_t next[BWT_END + 1];
    for (uint32_t i = 0, first = 0; i <= BWT_END; i++) {
        uint32_t symbol = i ? i - 1 : BWT_END;
        next[symbol] = first;
        first += counts[0][symbol] + counts[1][symbol] + counts[2][symbol] + counts[3][symbol];
    }
    memcpy(firsts, next, BWT_END * sizeof *next);
    firsts[BWT_END] = rows;
    for (uint32_t row = 0; row < rows; row++)
        symbols[row] = next[symbols[row]]++;
}

static uint32_t symbol_in_row(const struct index_source *source, uint32_t row)
{
    uint32_t position = suffix_in_row(source, row);
    return position ? source->text[position - 1] : BWT_END;
}

uint64_t estimate_runs(const struct index_source *source)
{
    uint64_t length = source->length;
    uint64_t pairs = MIN(length, SAMPLED_PAIRS);
    uint64_t changes = 0;
    for (uint64_t i = 0; i < pairs; i++) {
        /* In k copies of a text, runs start at multiples of k, which even steps could all miss. */
        uint8_t seed[8];
        store_u64(seed, i);
        uint64_t first = i * length / pairs;
        uint64_t width = (i + 1) * length / pairs - first;
        uint32_t row = (uint32_t)(first + hash_bytes(seed, sizeof seed) % width);
        changes += symbol_in_row(source, row) != symbol_in_row(source, row + 1);
    }
    return 1 + changes * length / MAX(pairs, 1);
}
