/* The text from the phrases: each is spelled backwards by climbing the LZTrie. */
#include "index/lz78/lz78.h"

#include "base/memory.h"

enum {
    UNPACKED_PER_STEP = 32 /* edges that can be unpacked in the time of one step through pages */
};

/* The edges by row. Both are NULL if they are to be read in place. */
struct unpacked {
    uint32_t *parents;
    uint8_t *labels;
};

/* Write what the phrase in `row`, which lies at `span`, has of the `wanted` part of the text. */
static enum status spell_phrase(const struct lz78_index *lz, struct unpacked unpacked, uint32_t row,
                                struct interval span, struct interval wanted, uint8_t *into)
{
    /* The prefixes of a phrase are phrases too, so they fit in the text together. */
    uint64_t length = span.end - span.begin;
    if (span.begin >= span.end || span.end > lz->tail_start || row > lz->phrase_count ||
        length * length / 2 > span.end)
        return page_damaged(lz->base.in);
    for (uint32_t at = span.end; at > MAX(span.begin, wanted.begin); at--) {
        struct lz78_edge edge =
            unpacked.parents ? (struct lz78_edge){unpacked.parents[row], unpacked.labels[row]}
                             : lz78_edge_into(&lz->edges, row);
        if (at <= wanted.end)
            into[at - 1 - wanted.begin] = edge.label;
        row = edge.parent;
    }
    return lz->base.in->status;
}

static enum status spell(const struct lz78_index *lz, struct unpacked unpacked,
                         struct interval wanted, uint8_t *into)
{
    uint32_t phrase = elias_fano_rank(&lz->ends, wanted.begin + 1);
    struct interval span = {.end = elias_fano_get(&lz->ends, phrase - 1)};
    if (span.end > wanted.begin)
        return page_damaged(lz->base.in);
    for (; span.end < wanted.end; phrase++) {
        span = (struct interval){span.end, elias_fano_get(&lz->ends, phrase)};
        TRY(spell_phrase(lz, unpacked, packed_get(&lz->row_of_phrase, phrase), span, wanted, into));
    }
    return lz->base.in->status;
}

static enum status read_range(const struct lz78_index *lz, struct unpacked unpacked, uint32_t begin,
                              uint32_t end, uint8_t *into)
{
    uint32_t middle = MIN(MAX(begin, lz->tail_start), end);
    if (begin < middle)
        TRY(spell(lz, unpacked, (struct interval){begin, middle}, into));
    if (middle == end)
        return STATUS_OK;
    uint64_t offset = lz->ending + (middle - lz78_ending_start(lz->tail_start));
    return page_read(lz->base.in, offset, into + (middle - begin), end - middle);
}

enum status lz78_extract(struct index *index, uint32_t begin, uint32_t end, uint8_t *into)
{
    const struct lz78_index *lz = (const struct lz78_index *)index;
    if (end - begin <= lz->phrase_count / UNPACKED_PER_STEP)
        return read_range(lz, (struct unpacked){0}, begin, end, into);
    struct unpacked unpacked = {large_alloc(lz->phrase_count + 1, sizeof *unpacked.parents),
                                large_alloc(lz->phrase_count + 1, sizeof *unpacked.labels)};
    enum status status = unpacked.parents && unpacked.labels
                             ? lz78_edges_unpack(&lz->edges, unpacked.parents, unpacked.labels)
                             : STATUS_NO_MEMORY;
    if (status == STATUS_OK)
        status = read_range(lz, unpacked, begin, end, into);
    large_free(unpacked.parents);
    large_free(unpacked.labels);
    return status;
}
