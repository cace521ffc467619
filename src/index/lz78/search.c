/* The occurrences of a short string in one phrase, in two, in more, and in the tail. */
#include "index/lz78/lz78.h"

struct search {
    const struct lz78_index *lz;
    const uint8_t *bytes;
    uint32_t length;
    struct meter *meter;
    struct lz78_hits *hits;
    uint64_t found;
};

static enum status add_place(struct search *search, struct lz78_place place, uint64_t count)
{
    struct page_reader *in = search->lz->base.in;
    if (count == 0)
        return in->status;
    /* This bounds the work of locating them, whatever the pages hold. */
    search->found += count;
    if (search->found > search->lz->base.length)
        return page_damaged(in);
    struct u32_array *places = &search->hits->places;
    TRY(ARRAY_RESERVE(places, LZ78_PLACE_WORDS));
    memcpy(places->items + places->count, &place, sizeof place);
    places->count += LZ78_PLACE_WORDS;
    search->hits->counts[place.kind] += count;
    return in->status;
}

static enum status add_single(struct search *search, uint32_t position)
{
    return add_place(search, (struct lz78_place){.kind = LZ78_SINGLE, .amount = position}, 1);
}

static struct subtree subtree_of_row(const struct lz78_index *lz, uint32_t row)
{
    return parentheses_subtree(&lz->shape, packed_get(&lz->node_of_row, row));
}

/* `rows` end with the string, so each phrase below one of them has it at that depth. */
static enum status search_inside(struct search *search, struct interval rows)
{
    /* Charged ahead, so that a common string is refused at once. */
    TRY(lz78_charge(search->meter, rows.end - rows.begin));
    uint64_t count = 0;
    for (uint32_t row = rows.begin; row < rows.end; row++) {
        struct subtree subtree = subtree_of_row(search->lz, row);
        count += subtree.end - subtree.begin;
        TRY(lz78_charge(search->meter, 0));
    }
    return add_place(search, (struct lz78_place){LZ78_INSIDE, search->length, rows, {0}}, count);
}

/* `rows` end with the bytes before `split`, and the phrase in row `rest` is the others. */
static enum status search_across(struct search *search, struct interval rows, uint32_t split,
                                 uint32_t rest)
{
    struct subtree subtree = subtree_of_row(search->lz, rest);
    struct interval nodes = {subtree.begin, subtree.end};
    uint32_t count = wavelet_matrix_count(&search->lz->grid, rows, nodes);
    TRY(lz78_charge(search->meter, search->lz->grid.width));
    return add_place(search, (struct lz78_place){LZ78_ACROSS, split, rows, nodes}, count);
}

/* Whether the phrase in `row`, which has end - begin bytes, is those of the string. */
static bool phrase_equals(struct search *search, uint32_t row, uint32_t begin, uint32_t end)
{
    for (; end > begin; end--, search->meter->spent += LZ78_STEP_NS) {
        struct lz78_edge edge = lz78_edge_into(&search->lz->edges, row);
        if (edge.label != search->bytes[end - 1])
            return false;
        row = edge.parent;
    }
    return true;
}

/* Whether the phrase in `row` starts with the string from `at` on. Climbing from the phrase would
 * take as long as it is, and it may be far longer than the string. */
static bool phrase_starts_with(struct search *search, uint32_t row, uint32_t at)
{
    const struct lz78_index *lz = search->lz;
    uint32_t prefix = 0;
    for (; at < search->length; at++, search->meter->spent += LZ78_STEP_NS) {
        prefix = lz78_child(&lz->edges, prefix, search->bytes[at]);
        if (prefix == 0)
            return false;
    }
    struct subtree subtree = subtree_of_row(lz, prefix);
    uint32_t node = packed_get(&lz->node_of_row, row);
    return subtree.begin <= node && node < subtree.end;
}

/* Whether the phrases after `phrase` go on with the string from `at` on. */
static bool phrases_continue(struct search *search, uint32_t phrase, uint32_t at)
{
    const struct lz78_index *lz = search->lz;
    uint32_t start = elias_fano_get(&lz->ends, phrase);
    while (phrase++ < lz->phrase_count) {
        uint32_t end = elias_fano_get(&lz->ends, phrase);
        uint32_t row = packed_get(&lz->row_of_phrase, phrase);
        if (end <= start) {
            page_damaged(lz->base.in);
            return false;
        }
        if (end - start >= search->length - at)
            return phrase_starts_with(search, row, at);
        if (!phrase_equals(search, row, at, at + (end - start)))
            return false;
        at += end - start;
        start = end;
    }
    return false;
}

/* No two phrases are equal, so at most one occurrence has the phrase in `row`, which is bytes
 * `middle` of the string, as its second. Its first is then among `rows`. */
static enum status search_around(struct search *search, struct interval rows, uint32_t row,
                                 struct interval middle)
{
    const struct lz78_index *lz = search->lz;
    uint32_t phrase = packed_get(&lz->phrase_of_node, packed_get(&lz->node_of_row, row));
    uint32_t before = packed_get(&lz->row_of_phrase, phrase - 1);
    if (rows.begin <= before && before < rows.end && phrases_continue(search, phrase, middle.end))
        TRY(add_single(search, elias_fano_get(&lz->ends, phrase) - middle.end));
    return lz78_charge(search->meter, 2);
}

/* The occurrences whose first phrase ends after `split` bytes, and so is among `rows`. */
static enum status search_split(struct search *search, struct interval rows, uint32_t split)
{
    uint32_t row = 0;
    for (uint32_t end = split + 1;; end++) {
        row = lz78_child(&search->lz->edges, row, search->bytes[end - 1]);
        if (row == 0)
            return lz78_charge(search->meter, 1);
        if (end == search->length)
            return search_across(search, rows, split, row);
        TRY(search_around(search, rows, row, (struct interval){split, end}));
    }
}

static enum status search_tail(struct search *search)
{
    const struct lz78_index *lz = search->lz;
    uint32_t start = lz78_ending_start(lz->tail_start);
    uint32_t first = lz->tail_start - MIN(lz->tail_start, search->length - 1);
    for (uint32_t at = first; at + search->length <= lz->base.length; at++) {
        const uint8_t *here = page_view(lz->base.in, lz->ending + (at - start), search->length);
        if (memcmp(here, search->bytes, search->length) == 0)
            TRY(add_single(search, at));
    }
    return lz78_charge(search->meter, 1);
}

enum status lz78_search(const struct lz78_index *lz, const uint8_t *bytes, uint32_t length,
                        struct meter *meter, struct lz78_hits *hits)
{
    assert(length >= 1 && length <= LZ78_WINDOW);
    struct search search = {lz, bytes, length, meter, hits, 0};
    struct interval rows = {0, lz->phrase_count + 1};
    for (uint32_t split = 1; split <= length; split++) {
        rows = lz78_append(&lz->edges, rows, bytes[split - 1]);
        TRY(lz78_charge(meter, 2));
        if (rows.begin == rows.end)
            break;
        TRY(split < length ? search_split(&search, rows, split) : search_inside(&search, rows));
    }
    return search_tail(&search);
}
