#include "search/scan/occurrences.h"

#include "base/text/kmp.h"
#include "os/string.h"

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
    return os_memmem(text.begin, (size_t)(text.end - text.begin), literal->bytes, length);
}

/* Add those that start in an extent and end after it, which no one index can see. */
static enum status count_at_cut(struct text_reader *reader, const struct literal *literal,
                                const struct mapped_extent *mapped, uint64_t *count)
{
    const struct piece *piece = &mapped->extent.piece;
    uint64_t cut = mapped->begin + piece->length;
    size_t before = MIN(literal->length - 1, piece->tail);
    size_t length = before + (size_t)MIN(literal->length - 1, reader->map->length - cut);
    if (length < literal->length)
        return STATUS_OK;
    uint8_t *bytes = malloc(length);
    if (!bytes)
        return STATUS_NO_MEMORY;
    enum status status = text_reader_read(reader, cut - before, bytes, length);
    for (const uint8_t *at = NULL;
         status == STATUS_OK &&
         (at = next_occurrence(literal, (struct span){bytes, bytes + length}, at));)
        ++*count;
    free(bytes);
    return status;
}

enum status count_by_index(struct text_reader *reader, const struct literal *literal, bool insist,
                           uint64_t *count)
{
    *count = 0;
    for (size_t number = 0; number < reader->map->extents.count; number++) {
        const struct mapped_extent *mapped = &reader->map->extents.items[number];
        TRY(text_reader_turn_to(reader, number));
        struct index *index = reader->segment.index;
        if (mapped->extent.piece.length != index->length || !is_self_index(index->type) ||
            !(insist || index->type->counts_by_search))
            return STATUS_TOO_COSTLY;
        uint64_t here;
        TRY(index->type->count(index, literal->bytes, literal->length, &here));
        TRY(reader->in.status);
        *count += here;
        TRY(count_at_cut(reader, literal, mapped, count));
    }
    return STATUS_OK;
}
