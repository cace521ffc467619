#include "succinct/sparse_set.h"

enum {
    COUNT_BITS = 16,
    LOW_BITS = 8,
    BUCKET = 1 << LOW_BITS,
};

void sparse_write(struct bit_writer *out, const uint16_t *members, uint32_t count, uint32_t limit)
{
    assert(limit <= UINT16_MAX && (count == 0 || members[count - 1] < limit));
    bit_write(out, count, COUNT_BITS);
    uint32_t total = 0;
    for (uint32_t first = 0; first < limit; first += BUCKET) {
        while (total < count && members[total] < first + BUCKET)
            total++;
        bit_write(out, total, bit_width(count));
    }
    for (uint32_t i = 0; i < count; i++)
        bit_write(out, members[i] % BUCKET, LOW_BITS);
}

void sparse_open(struct sparse_set *set, struct bit_reader *in, uint32_t limit)
{
    set->page = in->page;
    set->count = bit_read(in, COUNT_BITS);
    set->totals = bit_skip(in, divide_up(limit, BUCKET) * bit_width(set->count));
    set->lows = bit_skip(in, (uint64_t)set->count * LOW_BITS);
}

static uint32_t total_through(const struct sparse_set *set, uint32_t bucket)
{
    unsigned width = bit_width(set->count);
    uint32_t total = bit_page_get(set->page, set->totals + bucket * width, width);
    return MIN(total, set->count);
}

static uint32_t low_byte(const struct sparse_set *set, uint32_t rank)
{
    return bit_page_get(set->page, set->lows + rank * LOW_BITS, LOW_BITS);
}

struct sparse_cursor sparse_seek(const struct sparse_set *set, uint32_t value)
{
    uint32_t bucket = value / BUCKET;
    uint32_t rank = bucket ? total_through(set, bucket - 1) : 0;
    uint32_t total = total_through(set, bucket);
    while (rank < total && low_byte(set, rank) < value % BUCKET)
        rank++;
    return (struct sparse_cursor){rank, bucket};
}

uint32_t sparse_next(const struct sparse_set *set, struct sparse_cursor *cursor, uint32_t end)
{
    for (; cursor->bucket * BUCKET < end; cursor->bucket++) {
        if (cursor->rank >= total_through(set, cursor->bucket))
            continue;
        uint32_t member = cursor->bucket * BUCKET + low_byte(set, cursor->rank);
        cursor->rank += member < end;
        return MIN(member, end);
    }
    return end;
}
