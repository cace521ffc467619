/* Primary occurrences by range search, and secondary ones by following copies.
 *
 * Reading the text is dear, so a rectangle is first bounded by the sampled keys alone. That leaves
 * it a little too large, but most are empty even so, and most others have a point or two that can
 * be checked against the text. Only a crowded one has its sides found exactly. */
#include "index/lz77/lz77.h"

enum {
    FEW_POINTS = 8,
    MOST_PENDING = 1 << 20,
    NO_COPY = INT32_MAX,
};

/* The search for one string. */
struct locator {
    struct lz77_search *search;
    const struct lz77_index *index;
    const uint8_t *bytes;
    uint32_t length;
    uint32_t split; /* the bytes up to the end of a phrase */
    bool is_exact;  /* whether every point of the rectangle is an occurrence */
    uint32_t hits;
    struct u32_array pending; /* occurrences whose copies are yet to be found */
};

/* The ranks on an axis whose strings start with some bytes. Each end of that range is known to be
 * from its interval's `begin` to its `end`, inclusive. */
struct side {
    enum lz77_axis axis;
    const uint8_t *bytes;
    uint32_t length;
    struct interval ends[2];
};

enum status lz77_read(struct lz77_search *search, uint32_t begin, uint32_t length, uint8_t *into)
{
    TRY(meter_charge(&search->meter, LZ77_EXTRACT_NS + length));
    return block_tree_extract(&search->index->text, begin, begin + length, into);
}

/* The bytes of the phrase that has `rank` on LZ77_AFTER. */
static enum status find_phrase(const struct lz77_index *index, uint32_t rank, struct interval *span)
{
    uint32_t phrase = packed_get(&index->phrases, rank);
    span->begin = elias_fano_get(&index->starts, phrase);
    span->end = elias_fano_get(&index->starts, phrase + 1);
    if (span->begin >= span->end || span->end > index->base.length)
        page_damaged(index->base.in);
    return index->base.in->status;
}

static void reverse(uint8_t *bytes, uint32_t length)
{
    for (uint32_t i = 0; i < length / 2; i++) {
        uint8_t byte = bytes[i];
        bytes[i] = bytes[length - 1 - i];
        bytes[length - 1 - i] = byte;
    }
}

/* 0 if the string starts with the side's bytes, and otherwise how it sorts against them. */
static int compare_string(const uint8_t *string, uint32_t length, const struct side *side)
{
    int order = memcmp(string, side->bytes, MIN(length, side->length));
    return order ? order : -(length < side->length);
}

static enum status compare_text(struct locator *locator, const struct side *side, uint32_t rank,
                                int *order)
{
    const struct lz77_index *index = locator->index;
    bool is_before = side->axis == LZ77_BEFORE;
    struct interval span;
    TRY(find_phrase(index, is_before ? wavelet_matrix_access(&index->grid, rank) : rank, &span));
    uint32_t length = is_before ? span.end - span.begin : index->base.length - span.end;
    length = MIN(length, side->length);
    uint8_t string[LZ77_MAX_WINDOW];
    TRY(lz77_read(locator->search, is_before ? span.end - length : span.end, length, string));
    if (is_before)
        reverse(string, length);
    *order = compare_string(string, length, side);
    return STATUS_OK;
}

/* Compare the `number`th key of a table; with LZ77_KEY_TABLES, the string of that rank. */
static enum status compare_entry(struct locator *locator, const struct side *side, unsigned table,
                                 uint32_t number, int *order)
{
    if (table == LZ77_KEY_TABLES)
        return compare_text(locator, side, number, order);
    uint64_t offset = locator->index->keys[side->axis][table] + (uint64_t)number * LZ77_KEY_SIZE;
    const uint8_t *key = page_view(locator->index->base.in, offset, LZ77_KEY_SIZE);
    uint32_t length = MIN(key[0], LZ77_KEY_SIZE - 1);
    if (length == LZ77_KEY_SIZE - 1 && length < side->length &&
        memcmp(key + 1, side->bytes, length) == 0)
        return compare_text(locator, side, number * lz77_key_gap(table), order);
    *order = compare_string(key + 1, length, side);
    return STATUS_OK;
}

/* Narrow where an end of the range may be, given whether `rank` is before it. */
static void narrow_end(struct interval *end, uint32_t rank, bool is_before)
{
    if (rank < end->begin || rank >= end->end)
        return;
    if (is_before)
        end->begin = rank + 1;
    else
        end->end = rank;
}

/* Narrow a side as far as a table of keys allows; with LZ77_KEY_TABLES, all the way. */
static enum status narrow(struct locator *locator, struct side *side, unsigned table)
{
    uint32_t gap = table < LZ77_KEY_TABLES ? lz77_key_gap(table) : 1;
    for (const struct interval *end = side->ends; end < side->ends + 2;) {
        uint32_t low = (uint32_t)divide_up(end->begin, gap);
        uint32_t high = (uint32_t)divide_up(end->end, gap);
        if (low >= high) {
            end++;
            continue;
        }
        uint32_t middle = low + (high - low) / 2;
        int order;
        TRY(compare_entry(locator, side, table, middle, &order));
        narrow_end(&side->ends[0], middle * gap, order < 0);
        narrow_end(&side->ends[1], middle * gap, order <= 0);
    }
    return STATUS_OK;
}

static enum status bound_by_keys(struct locator *locator, struct side *side)
{
    uint32_t count = locator->index->phrase_count;
    side->ends[0] = (struct interval){0, side->length ? count : 0};
    side->ends[1] = (struct interval){side->length ? 0 : count, count};
    for (unsigned table = 0; table < LZ77_KEY_TABLES; table++)
        TRY(narrow(locator, side, table));
    return STATUS_OK;
}

static struct interval widest(const struct side *side)
{
    return (struct interval){side->ends[0].begin, side->ends[1].end};
}

/* The last copy before number `limit` whose source extends to `end`, or NO_COPY. */
static uint32_t previous_copy(const struct lz77_index *index, uint32_t limit, uint32_t end)
{
    uint32_t tier = 0;
    for (;;) {
        if (limit == 0)
            return NO_COPY;
        if (limit % LZ77_FANOUT == 0 && tier + 1 < index->tier_count) {
            limit /= LZ77_FANOUT;
            tier++;
        } else if (packed_get(&index->reaches[tier], --limit) >= end) {
            break;
        }
    }
    while (tier-- > 0) {
        uint32_t first = limit * LZ77_FANOUT;
        limit = first + LZ77_FANOUT - 1;
        while (limit > first && packed_get(&index->reaches[tier], limit) < end)
            limit--;
    }
    return limit;
}

static enum status add_hit(struct locator *locator, uint64_t position)
{
    const struct index *base = &locator->index->base;
    TRY(meter_charge(&locator->search->meter, LZ77_HIT_NS));
    if (position + locator->length > base->length || ++locator->hits > base->length)
        return page_damaged(base->in);
    if (locator->pending.count == MOST_PENDING)
        return STATUS_DECLINED;
    TRY(ARRAY_PUSH(&locator->pending, (uint32_t)position));
    return locator->search->visit(locator->search, (uint32_t)position);
}

static enum status follow_copies(struct locator *locator)
{
    const struct lz77_index *index = locator->index;
    while (locator->pending.count > 0) {
        uint32_t position = locator->pending.items[--locator->pending.count];
        uint32_t copy = elias_fano_rank(&index->sources, position + 1);
        while ((copy = previous_copy(index, copy, position + locator->length)) != NO_COPY)
            TRY(add_hit(locator, (uint64_t)position + packed_get(&index->distances, copy)));
    }
    return index->base.in->status;
}

static enum status visit_point(void *context, uint32_t rank, uint32_t count)
{
    (void)count;
    struct locator *locator = context;
    struct interval span;
    TRY(find_phrase(locator->index, rank, &span));
    uint32_t position = span.end - locator->split;
    if (span.end - span.begin < locator->split ||
        position + locator->length > locator->index->base.length)
        return STATUS_OK;
    if (!locator->is_exact) {
        uint8_t found[LZ77_MAX_WINDOW];
        TRY(lz77_read(locator->search, position, locator->length, found));
        if (memcmp(found, locator->bytes, locator->length) != 0)
            return STATUS_OK;
    }
    TRY(add_hit(locator, position));
    return follow_copies(locator);
}

/* The occurrences in which the first end of a phrase comes after locator->split bytes. */
static enum status try_split(struct locator *locator, const uint8_t *reversed)
{
    const struct wavelet_matrix *grid = &locator->index->grid;
    uint32_t rest = locator->length - locator->split;
    struct side before = {.axis = LZ77_BEFORE, .bytes = reversed + rest, .length = locator->split};
    struct side after = {
        .axis = LZ77_AFTER, .bytes = locator->bytes + locator->split, .length = rest};
    struct meter *meter = &locator->search->meter;
    TRY(meter_charge(meter, LZ77_SPLIT_NS));
    TRY(bound_by_keys(locator, &before));
    TRY(bound_by_keys(locator, &after));
    uint32_t points = wavelet_matrix_count(grid, widest(&before), widest(&after));
    if (points == 0)
        return grid->in->status;
    locator->is_exact = points > FEW_POINTS;
    if (locator->is_exact) {
        if (meter_total(meter) + (uint64_t)points * (LZ77_HIT_NS + PAGE_READ_NS) > meter->budget)
            return STATUS_TOO_COSTLY;
        TRY(narrow(locator, &before, LZ77_KEY_TABLES));
        TRY(narrow(locator, &after, LZ77_KEY_TABLES));
    }
    return wavelet_matrix_report(grid, widest(&before), widest(&after), visit_point, locator);
}

enum status lz77_locate(struct lz77_search *search, const uint8_t *bytes, uint32_t length)
{
    assert(length >= 1 && length <= LZ77_MAX_WINDOW);
    struct locator locator = {
        .search = search, .index = search->index, .bytes = bytes, .length = length};
    uint8_t reversed[LZ77_MAX_WINDOW];
    memcpy(reversed, bytes, length);
    reverse(reversed, length);
    enum status status = STATUS_OK;
    for (locator.split = length; locator.split > 0 && status == STATUS_OK; locator.split--)
        status = try_split(&locator, reversed);
    ARRAY_FREE(&locator.pending);
    return status;
}
