#include "search/scan/occurrences.h"

#include "base/text/kmp.h"

enum status literal_init(struct literal *literal, const uint8_t *bytes, size_t length)
{
    struct kmp kmp;
    TRY(kmp_init(&kmp, bytes, length));
    *literal = (struct literal){bytes, length, kmp_period(&kmp)};
    kmp_free(&kmp);
    return STATUS_OK;
}

const uint8_t *next_occurrence(const struct literal *literal, struct span text, const uint8_t *last)
{
    size_t length = literal->length;
    size_t period = literal->period;
    if (last) {
        if ((size_t)(text.end - last) < length + period)
            return NULL;
        if (memcmp(last + length, literal->bytes + length - period, period) == 0)
            return last + period;
        text.begin = last + period + 1;
    }
    return memmem(text.begin, (size_t)(text.end - text.begin), literal->bytes, length);
}

/* Add those that start in an extent and end after it, which no one index can see. */
static enum status count_at_cut(struct recall *recall, const struct literal *literal,
                                const struct mapped_extent *mapped, uint64_t *count)
{
    const struct piece *piece = &mapped->extent.piece;
    uint64_t cut = mapped->begin + piece->length;
    size_t before = MIN(literal->length - 1, piece->tail);
    size_t length = before + (size_t)MIN(literal->length - 1, recall->map->length - cut);
    if (length < literal->length)
        return STATUS_OK;
    uint8_t *bytes = malloc(length);
    if (!bytes)
        return STATUS_NO_MEMORY;
    enum status status = recall_read(recall, cut - before, bytes, length);
    for (const uint8_t *at = NULL;
         status == STATUS_OK &&
         (at = next_occurrence(literal, (struct span){bytes, bytes + length}, at));)
        ++*count;
    free(bytes);
    return status;
}

enum status count_by_index(struct recall *recall, const struct literal *literal, bool insist,
                           uint64_t *count)
{
    *count = 0;
    for (size_t number = 0; number < recall->map->extents.count; number++) {
        const struct mapped_extent *mapped = &recall->map->extents.items[number];
        TRY(recall_turn_to(recall, number));
        struct index *index = recall->segment.index;
        if (mapped->extent.piece.length != index->length || !is_self_index(index->type) ||
            !(insist || index->type->counts_by_search))
            return STATUS_TOO_COSTLY;
        uint64_t here;
        TRY(index->type->count(index, literal->bytes, literal->length, &here));
        TRY(recall->in.status);
        *count += here;
        TRY(count_at_cut(recall, literal, mapped, count));
    }
    return STATUS_OK;
}
